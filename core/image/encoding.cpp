#include "core/image/encoding.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/image/encoding.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

void decodeAll(std::span<float> values) {
    transformInPlace(values, [](VF value) HWY_ATTR { return decoded(value); });
}

void encodeAll(std::span<float> values) {
    transformInPlace(values, [](VF value) HWY_ATTR { return encodedFrom(value); });
}

void takeLogarithms(std::span<float> values) {
    transformInPlace(values, [](VF value) HWY_ATTR { return hn::Log2(kF, value); });
}

void takeCubeRoots(std::span<float> values) {
    transformInPlace(values, [](VF value) HWY_ATTR { return value * inverseRoot<2, 3, 7>(value); });
}

void raiseTwo(std::span<float> values) {
    transformInPlace(values, [](VF value) HWY_ATTR {
        return hn::Exp(kF, hn::Clamp(value, splat(-60), splat(60)) * splat(0.69314718F));
    });
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(decodeAll);
HWY_EXPORT(encodeAll);
HWY_EXPORT(takeLogarithms);
HWY_EXPORT(raiseTwo);
HWY_EXPORT(takeCubeRoots);

void toCubeRoots(std::span<float> values) {
    HWY_DYNAMIC_DISPATCH(takeCubeRoots)(values);
}

void toStops(std::span<float> values) {
    HWY_DYNAMIC_DISPATCH(takeLogarithms)(values);
}

void fromStops(std::span<float> values) {
    HWY_DYNAMIC_DISPATCH(raiseTwo)(values);
}

void toLinear(std::span<float> values) {
    HWY_DYNAMIC_DISPATCH(decodeAll)(values);
}

void toEncoded(std::span<float> values) {
    HWY_DYNAMIC_DISPATCH(encodeAll)(values);
}

}  // namespace edgewise
#endif
