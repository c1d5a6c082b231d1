#include "core/image/mixing.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/image/mixing.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

void mixAll(const float* before, const float* after, float amount, const float* mask, std::span<float> out) {
    const auto mixed = [&](std::size_t x) HWY_ATTR {
        const VF from = load(before + x), fraction = mask ? load(mask + x) * splat(amount) : splat(amount);
        return hn::MulAdd(load(after + x) - from, fraction, from);
    };
    std::size_t x = 0;
    for (; x + kLanes <= out.size(); x += kLanes) store(mixed(x), &out[x]);
    if (x == out.size()) return;
    float rest[kLanes];
    store(mixed(x), rest);
    std::copy_n(rest, out.size() - x, &out[x]);
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(mixAll);

void mixRows(const float* before, const float* after, float amount, const float* mask, std::span<float> out) {
    HWY_DYNAMIC_DISPATCH(mixAll)(before, after, amount, mask, out);
}

}  // namespace edgewise
#endif
