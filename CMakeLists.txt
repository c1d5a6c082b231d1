cmake_minimum_required(VERSION 3.25)
project(Edgewise VERSION 1.2.0 DESCRIPTION "Photo editor for detail, colour strokes and composites" LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

option(EDGEWISE_BENCHMARKS "Build the benchmarks, which need OpenCV's photo and contrib modules" OFF)
option(EDGEWISE_STRICT "Treat warnings as errors, as CI does" OFF)
set(EDGEWISE_SANITIZE OFF CACHE STRING "address (with UBSan), thread, or OFF")

find_program(CCACHE ccache)
if(CCACHE)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wold-style-cast
    -Wnon-virtual-dtor -Woverloaded-virtual -Wno-missing-field-initializers
    -fno-math-errno -fno-trapping-math)  # These two let plain loops vectorise; results stay IEEE.
if(EDGEWISE_STRICT)
    add_compile_options(-Werror)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    add_compile_options(-Wno-restrict)  # GCC bug 105329: false alarms inside std::string.
endif()
add_link_options(LINKER:--as-needed)
add_compile_definitions($<$<CONFIG:Debug>:_GLIBCXX_ASSERTIONS>)
if(EDGEWISE_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    add_compile_options(-Wno-maybe-uninitialized)  # Sanitizers raise false alarms inside std::variant.
endif()
if(EDGEWISE_SANITIZE STREQUAL thread)
    add_compile_options(-fsanitize=thread)
    add_link_options(-fsanitize=thread)
elseif(EDGEWISE_SANITIZE)
    add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
    add_link_options(-fsanitize=address,undefined)
endif()

find_package(PkgConfig REQUIRED)
find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Svg)

# Links single OpenCV modules. Debian's CMake files for OpenCV come only with all of them.
function(edgewise_link_opencv target scope)
    find_path(OPENCV_INCLUDE opencv2/core.hpp PATH_SUFFIXES opencv4 REQUIRED)
    target_include_directories(${target} SYSTEM ${scope} ${OPENCV_INCLUDE})
    foreach(module IN LISTS ARGN)
        find_library(OPENCV_${module} opencv_${module} REQUIRED)
        target_link_libraries(${target} ${scope} ${OPENCV_${module}})
    endforeach()
endfunction()

# Adds files to a target, each of which defines one function named after it: with the suffix Step, steps/crop.cpp
# defines cropStep(). listOfStep() is then written to return what they all do, so that no second list is needed.
function(edgewise_register target suffix type header)
    foreach(file IN LISTS ARGN)
        target_sources(${target} PRIVATE ${file}.cpp)
        cmake_path(GET file FILENAME name)
        list(APPEND calls "${name}${suffix}()")
    endforeach()
    list(JOIN calls ", " calls)
    file(CONFIGURE OUTPUT list_of_${suffix}.cpp CONTENT "#include \"${header}\"
namespace edgewise {
${type} ${calls};
std::vector<${type}> listOf${suffix}() { return {${calls}}; }
}
")
    target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/list_of_${suffix}.cpp)
endfunction()

# Compiles a target's files a folder at a time (a unity build), up to 16 at once. Most of a file's compile time
# goes on the headers of the standard library, OpenCV and Qt, and on their templates; this pays for them once.
# So a name must be unique within its folder, even in an anonymous namespace. A vector kernel includes itself once
# for each instruction set, and is compiled alone.
function(edgewise_compile_by_folder target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    get_target_property(files ${target} SOURCES)
    list(FILTER files INCLUDE REGEX "\\.cpp$")
    foreach(file IN LISTS files)
        cmake_path(ABSOLUTE_PATH file)
        cmake_path(IS_PREFIX PROJECT_BINARY_DIR ${file} generated)
        if(generated)
            continue()
        endif()
        file(STRINGS ${file} kernel REGEX HWY_TARGET_INCLUDE)
        if(NOT kernel)
            cmake_path(GET file PARENT_PATH folder)
            cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
            string(MAKE_C_IDENTIFIER ${folder} folder)
            list(LENGTH ${folder} earlier)
            list(APPEND ${folder} ${file})
            math(EXPR part "${earlier} / 16 + 1")
            set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${folder}_${part})
        endif()
    endforeach()
endfunction()

add_subdirectory(core)
add_subdirectory(ui)
add_subdirectory(app)
add_subdirectory(resources)
enable_testing()
add_subdirectory(tests)
