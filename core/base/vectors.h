#pragma once

/// Which SIMD instruction set the Highway kernels and plain loops run on.
namespace edgewise {

/// With EDGEWISE_VECTORS=avx2 in the environment, leaves wider instructions unused, to measure what most
/// processors would do. A program calls it once, at the start.
void applyVectorLimit();

/// The name of the instruction set in use, such as "AVX2". Highway calls AVX-512 "AVX3".
const char* vectorsInUse();

#ifdef __x86_64__
template <class Body>
[[gnu::target("avx2"), gnu::flatten]] void withAvx2(const Body& body) {
    body();
}
#endif

/// Runs `body`, whose plain loops are compiled a second time for AVX2. Fused multiply-add is left out, so the
/// result is the same to the bit on any processor, and wherever a loop's last vector ends.
template <class Body>
void vectorised(const Body& body) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) return withAvx2(body);
#endif
    body();
}

}  // namespace edgewise
