// Short names for Highway's vectors. Included once for each target, after <hwy/highway.h>.
#if defined(EDGEWISE_VECTOR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef EDGEWISE_VECTOR_INL_H
#undef EDGEWISE_VECTOR_INL_H
#else
#define EDGEWISE_VECTOR_INL_H
#endif

#include <hwy/contrib/math/math-inl.h>

#include "core/image/image.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<float> kF;
constexpr hn::ScalableTag<std::int32_t> kI;
using VF = hn::Vec<decltype(kF)>;
using VI = hn::Vec<decltype(kI)>;
constexpr int kLanes = int(hn::MaxLanes(kF));
static_assert(kLanes <= Image::kSlack);

HWY_INLINE VF splat(float value) {
    return hn::Set(kF, value);
}
HWY_INLINE VI splatInt(std::int32_t value) {
    return hn::Set(kI, value);
}
HWY_INLINE VF load(const float* from) {
    return hn::LoadU(kF, from);
}
HWY_INLINE void store(VF value, float* to) {
    hn::StoreU(value, kF, to);
}

/// `base` must be positive.
HWY_INLINE VF power(VF base, float exponent) {
    return hn::Exp(kF, hn::Log(kF, base) * splat(exponent));
}

/// The sums of neighbouring lanes: those of `a`, then those of `b`.
HWY_INLINE VF addPairs(VF a, VF b) {
#if HWY_TARGET == HWY_SCALAR
    return a + b;  // Never reached with one lane, but it must compile.
#else
    return hn::ConcatEven(kF, b, a) + hn::ConcatOdd(kF, b, a);
#endif
}

/// Replaces each value by `function` of it. The last few go through the same vector code as the rest,
/// so a value's result does not depend on where it stands.
template <class Function>
HWY_INLINE void transformInPlace(std::span<float> values, const Function& function) {
    std::size_t i = 0;
    for (; i + kLanes <= values.size(); i += kLanes) store(function(load(&values[i])), &values[i]);
    if (i == values.size()) return;
    float rest[kLanes] = {};
    std::copy(values.begin() + std::ptrdiff_t(i), values.end(), rest);
    store(function(load(rest)), rest);
    std::copy_n(rest, values.size() - i, &values[i]);
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
