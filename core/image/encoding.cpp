#include "core/image/encoding.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/image/encoding.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

void decodeAll(std::span<float> values) {
    transformInPlace(values, [](VF encoded) HWY_ATTR {
        const VF v = hn::Abs(encoded);
        const VF curved = power((v + splat(0.055F)) * splat(1 / 1.055F), 2.4F);
        return hn::CopySignToAbs(hn::IfThenElse(v <= splat(0.04045F), v * splat(1 / 12.92F), curved),
                                 encoded);
    });
}

void encodeAll(std::span<float> values) {
    transformInPlace(values, [](VF linear) HWY_ATTR {
        const VF v = hn::Abs(linear);
        const VF toe = splat(0.0031308F);
        const VF curved = hn::MulSub(power(hn::Max(v, toe), 1 / 2.4F), splat(1.055F), splat(0.055F));
        return hn::CopySignToAbs(hn::IfThenElse(v <= toe, v * splat(12.92F), curved), linear);
    });
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(decodeAll);
HWY_EXPORT(encodeAll);

void toLinear(std::span<float> values) {
    HWY_DYNAMIC_DISPATCH(decodeAll)(values);
}

void toEncoded(std::span<float> values) {
    HWY_DYNAMIC_DISPATCH(encodeAll)(values);
}

}  // namespace edgewise
#endif
