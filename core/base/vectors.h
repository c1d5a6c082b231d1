#pragma once

/// Which SIMD instruction set the Highway kernels run on.
namespace edgewise {

/// With EDGEWISE_VECTORS=avx2 in the environment, leaves wider instructions unused, to measure what most
/// processors would do. A program calls it once, at the start.
void applyVectorLimit();

/// The name of the instruction set in use, such as "AVX2". Highway calls AVX-512 "AVX3".
const char* vectorsInUse();

}  // namespace edgewise
