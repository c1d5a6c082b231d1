find_package(Qt6 REQUIRED COMPONENTS Test)
set(CMAKE_AUTOMOC ON)

add_library(edgewise_fixtures STATIC
    fixtures/editor.cpp
    fixtures/input.cpp
    fixtures/model.cpp
    fixtures/pictures.cpp
    fixtures/random_edits.cpp
    fixtures/raw_file.cpp
    fixtures/sandbox.cpp
    fixtures/shown_values.cpp
    fixtures/tiff_file.cpp
)
target_link_libraries(edgewise_fixtures PUBLIC edgewise_ui Qt6::Test)
target_compile_definitions(edgewise_fixtures PUBLIC
    EDGEWISE_PROGRAM="$<TARGET_FILE:edgewise>" EDGEWISE_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")

# One program, because linking is slow; a CTest test for each file.
set(suites
    core/image_test
    core/vector_code_test
    core/io_test
    core/streaming_test
    core/decoding_test
    core/metadata_test
    core/xmp_sidecar_test
    core/raw_test
    core/delivery_test
    core/demosaic_test
    core/cameras_test
    core/lens_test
    core/perspective_test
    core/merge_test
    core/filter_test
    core/library_test
    core/paper_test
    core/pasted_object_test
    core/registry_test
    core/versions_test
    core/released_test
    core/steps_test
    core/stages_test
    core/change_test
    core/gesture_test
    core/colorize_test
    core/composite_test
    core/transparency_test
    core/selection_test
    core/matte_test
    core/layers_test
    core/download_test
    core/object_shape_test
    core/object_finder_test
    core/heal_test
    core/brushwork_test
    core/remove_test
    core/blur_test
    core/restoration_test
    core/sharpening_test
    core/denoise_test
    core/deblur_test
    core/light_test
    core/finishing_test
    core/curves_test
    core/document_test
    core/step_order_test
    core/transfer_test
    core/saved_edits_test
    core/read_only_test
    core/batch_test
    core/shoot_model_test
    core/fuzz_test
    core/frozen_files_test
    core/frozen_looks_test
    core/render_test
    core/sky_test
    ui/basics_test
    ui/colours_test
    ui/compositing_test
    ui/crop_test
    ui/culling_test
    ui/desktop_test
    ui/editing_test
    ui/files_test
    ui/autosave_test
    ui/memory_test
    ui/model_offer_test
    ui/objects_test
    ui/panel_test
    ui/pasting_test
    ui/preview_test
    ui/recovery_test
    ui/retouching_test
    ui/safety_test
    ui/session_test
    ui/shoot_test
    ui/step_list_test
    ui/tools_test
    ui/random_use_test
    app/command_line_test
    app/manual_test
)
add_executable(edgewise_tests main.cpp)
target_link_libraries(edgewise_tests PRIVATE edgewise_fixtures sparsenorm)
add_dependencies(edgewise_tests edgewise)
if(NOT EDGEWISE_SANITIZE)  # The example would need the sanitizer too.
    add_test(NAME library/example COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/library/check ${PROJECT_BINARY_DIR})
endif()
# That test builds the example against an installed copy. This target only tells clang-tidy how to compile it.
add_library(library_example OBJECT EXCLUDE_FROM_ALL library/example.cpp)
target_include_directories(library_example PRIVATE ${PROJECT_SOURCE_DIR}/core/sparsenorm)
set_target_properties(library_example PROPERTIES AUTOMOC OFF)
foreach(suite IN LISTS suites)
    target_sources(edgewise_tests PRIVATE ${suite}.cpp)
    cmake_path(GET suite FILENAME name)
    add_test(NAME ${suite} COMMAND edgewise_tests ${name})
    # ThreadSanitizer cannot see the locks of GLib and Qt, so it must not watch what libraries allocate and copy.
    # No sanitizer can see GLib reuse its own small blocks.
    set_tests_properties(${suite} PROPERTIES TIMEOUT 900
        ENVIRONMENT "TSAN_OPTIONS=ignore_interceptors_accesses=1;G_SLICE=always-malloc")
endforeach()
# These two need the model throughout.
set_tests_properties(core/object_finder_test ui/objects_test PROPERTIES SKIP_REGULAR_EXPRESSION "model is not there")
foreach(target IN ITEMS edgewise_fixtures edgewise_tests)
    edgewise_compile_by_folder(${target})
    # The tests' own code takes longer to optimise than to run. At this level GCC raises false alarms about
    # std::stop_source.
    target_compile_options(${target} PRIVATE -Og $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
endforeach()

if(EDGEWISE_BENCHMARKS)
    find_package(Eigen3 REQUIRED)
    add_subdirectory(bench)
endif()
