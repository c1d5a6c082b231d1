add_executable(edgewise_bench main.cpp bench.cpp files_bench.cpp filter_bench.cpp gesture_timing.cpp
    objects_bench.cpp shoot_bench.cpp sliders_bench.cpp steps_bench.cpp tools_bench.cpp)
set_target_properties(edgewise_bench PROPERTIES EXCLUDE_FROM_ALL ON AUTOMOC OFF)
target_link_libraries(edgewise_bench PRIVATE edgewise_fixtures Eigen3::Eigen)
edgewise_link_opencv(edgewise_bench PRIVATE photo ximgproc)
add_dependencies(edgewise_bench edgewise)
edgewise_compile_by_folder(edgewise_bench)
