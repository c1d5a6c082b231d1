# The filter as a library for other programs. This folder also builds alone: cmake -S core/sparsenorm -B FOLDER
cmake_minimum_required(VERSION 3.25)
project(SparseNorm VERSION 1.0.0 DESCRIPTION "The sparse norm filter: edge-preserving, without halos" LANGUAGES CXX)
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)
find_package(TBB REQUIRED)
pkg_check_modules(HWY REQUIRED IMPORTED_TARGET GLOBAL libhwy)
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
endif()

# The filter and all that it needs. Edgewise links this too.
add_library(edgewise_filter STATIC
    ../base/parallel.cpp
    ../image/image.cpp
    ../image/pixel_memory.cpp
    ../filter/box_kernel.cpp
    ../filter/direct_kernel.cpp
    ../filter/grid.cpp
    ../filter/grid_kernel.cpp
    ../filter/joint_kernel.cpp
    ../filter/quantized.cpp
    ../filter/sparse_norm.cpp
    ../filter/weight_matrix.cpp
)
cmake_path(SET root NORMALIZE ${PROJECT_SOURCE_DIR}/../..)
target_include_directories(edgewise_filter PUBLIC ${root})
target_compile_features(edgewise_filter PUBLIC cxx_std_20)
target_compile_options(edgewise_filter PRIVATE -fno-math-errno -fno-trapping-math)
# The kernels keep vectors in arrays, which Arm's and RISC-V's scalable vectors do not allow.
target_compile_definitions(edgewise_filter PUBLIC
    "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV|HWY_SSSE3)")
target_link_libraries(edgewise_filter PUBLIC PkgConfig::HWY PRIVATE TBB::tbb)

add_library(sparsenorm SHARED sparsenorm.cpp)
target_link_libraries(sparsenorm PRIVATE edgewise_filter)
target_compile_features(sparsenorm INTERFACE cxx_std_14)
target_include_directories(sparsenorm INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(sparsenorm edgewise_filter PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
set_target_properties(sparsenorm PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 1 PUBLIC_HEADER sparsenorm.h)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME sparsenorm)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/SparseNorm)
install(TARGETS sparsenorm EXPORT SparseNormConfig)
install(EXPORT SparseNormConfig NAMESPACE SparseNorm:: DESTINATION ${package})
write_basic_package_version_file(SparseNormConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/SparseNormConfigVersion.cmake DESTINATION ${package})
# Paths count from the file's own folder, so the library can be installed under any prefix.
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
    OUTPUT_VARIABLE includes)
file(CONFIGURE OUTPUT sparsenorm.pc @ONLY CONTENT [[Name: sparsenorm
Description: @PROJECT_DESCRIPTION@
Version: @PROJECT_VERSION@
Cflags: -I${pcfiledir}/@includes@
Libs: -L${pcfiledir}/.. -lsparsenorm
]])
install(FILES ${PROJECT_BINARY_DIR}/sparsenorm.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
