// Short names for Highway's vectors, and the vector maths that kernels share. Included once for each target,
// after <hwy/highway.h>.
#if defined(EDGEWISE_VECTOR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef EDGEWISE_VECTOR_INL_H
#undef EDGEWISE_VECTOR_INL_H
#else
#define EDGEWISE_VECTOR_INL_H
#endif

#include <hwy/aligned_allocator.h>
#include <hwy/contrib/math/math-inl.h>

#include "core/image/image.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Highway's tags for full vectors of floats and of 32-bit integers. VF and VI are the vectors themselves.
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

/// Adding this to a float rounds it to a whole number, which then stands in the low bits. Highway's
/// conversions cost several instructions more, to guard against overflow.
constexpr float kRounder = 0x1.8p23F;

/// Rounds to the nearest integers, which must be less than 2^22 in size.
HWY_INLINE VI wholeNumbers(VF value) {
    return hn::BitCast(kI, value + splat(kRounder)) - hn::BitCast(kI, splat(kRounder));
}

/// Clamps to [least, most], and turns NaN into `least`.
HWY_INLINE VF clampedTo(VF value, float least, float most) {
#if HWY_ARCH_X86 && HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128
    return hn::Min(hn::Max(value, splat(least)), splat(most));  // Here NaN gives the second operand.
#else
    return hn::Min(hn::IfThenElse(value > splat(least), value, splat(least)), splat(most));
#endif
}

/// An array of `count` zeros, aligned for vector loads. Throws std::bad_alloc.
template <class T>
hwy::AlignedFreeUniquePtr<T[]> zeros(std::size_t count) {
    auto block = hwy::AllocateAligned<T>(count);
    if (!block) throw std::bad_alloc();
    std::fill_n(block.get(), count, T{});
    return block;
}

/// base^exponent, for a positive `base`.
HWY_INLINE VF power(VF base, float exponent) {
    return hn::Exp(kF, hn::Log(kF, base) * splat(exponent));
}

/// `power` to within about 1%, for weights. A float's bits are nearly its logarithm to base 2, and a parabola
/// corrects most of the error.
HWY_INLINE VF roughPower(VF base, float exponent) {
    const auto correction = [](VF value) HWY_ATTR {
        const VF part = value - hn::Floor(value);
        return splat(0.345F) * hn::NegMulAdd(part, part, part);
    };
    const VF crude = hn::MulSub(hn::ConvertTo(kF, hn::BitCast(kI, base)), splat(0x1p-23F), splat(127));
    const VF stops = hn::Max((crude + correction(crude)) * splat(exponent), splat(-120));
    return hn::BitCast(kF, hn::ConvertTo(kI, (stops - correction(stops) + splat(127)) * splat(0x1p23F)));
}

/// Converts the working encoding to linear light. 2.4 is 12 / 5, so square roots and a few Newton steps do
/// the work of a logarithm and an exponential.
HWY_INLINE VF decoded(VF encoded) {
    constexpr float kBrightest = 1e6F;  // About 10^14 as light, so that gain upon gain stays finite.
    const VF v = hn::Min(hn::Abs(encoded), splat(kBrightest));
    const VF base = (v + splat(0.055F)) * splat(1 / 1.055F);
    // Newton's method refines root = base^(-1/5), and then (base * root)^3 = base^2.4.
    VF root = roughPower(base, -0.2F);
    for (int i = 0; i < 2; ++i)
        root = root * hn::NegMulAdd(base * splat(0.2F) * root, (root * root) * (root * root), splat(1.2F));
    const VF part = base * root;
    return hn::CopySignToAbs(hn::IfThenElse(v <= splat(0.04045F), v * splat(1 / 12.92F), part * part * part),
                             encoded);
}

/// Converts linear light to the working encoding: the inverse of `decoded`, by the same method.
HWY_INLINE VF encodedFrom(VF linear) {
    const VF v = hn::Abs(linear);
    const VF toe = splat(0.0031308F);
    const VF fourth = hn::Sqrt(hn::Sqrt(hn::Max(v, toe)));
    // Newton's method refines root = fourth^(-1/3), and then fourth^2 * root = v^(1/2.4).
    VF root = roughPower(fourth, -1.F / 3);
    for (int i = 0; i < 2; ++i)
        root = root * hn::NegMulAdd(fourth * splat(1.F / 3) * root, root * root, splat(4.F / 3));
    const VF curved = hn::MulSub(fourth * fourth * root, splat(1.055F), splat(0.055F));
    return hn::CopySignToAbs(hn::IfThenElse(v <= toe, v * splat(12.92F), curved), linear);
}

/// Prefetches row `y` of a tile, if it has one. Rows lie too far apart for the hardware prefetcher.
HWY_INLINE void prefetchRow(const Image& image, int channel, Rect tile, int y) {
    if (y < tile.top || y >= tile.bottom) return;
    const float* row = image.at(channel, tile.left, y);
    for (int x = 0; x < tile.width(); x += Image::kSlack) __builtin_prefetch(row + x);
}

/// The least and the greatest value in a part of one channel.
HWY_INLINE std::pair<float, float> rangeOf(const Image& image, int channel, Rect part) {
    VF low = splat(image(channel, part.left, part.top));
    VF high = low;
    for (int y = part.top; y < part.bottom; ++y) {
        const float* row = image.at(channel, part.left, y);
        const float* ahead = image.at(channel, part.left, std::min(y + 2, part.bottom - 1));
        for (int x = 0; x < part.width(); x += kLanes) {
            __builtin_prefetch(ahead + x);
            VF value = load(row + x);
            if (x + kLanes > part.width())
                value = hn::IfThenElse(hn::FirstN(kF, part.width() - x), value, low);
            low = hn::Min(low, value);
            high = hn::Max(high, value);
        }
    }
    const float least = hn::GetLane(hn::MinOfLanes(kF, low)), most = hn::GetLane(hn::MaxOfLanes(kF, high));
    return least <= most ? std::pair(least, most) : std::pair(0.F, 0.F);  // NaN must not size a table.
}

/// Interleaves the lower or the upper halves of `a` and `b` by `Unit`s, within each block of 128 bits.
template <class Unit, bool kUpper, class Vector>
HWY_INLINE Vector interleaved(Vector a, Vector b) {
#if HWY_TARGET == HWY_SCALAR
    return kUpper ? b : a;  // Never reached with one lane, but it must compile.
#else
    const hn::DFromV<Vector> tag;
    const hn::Repartition<Unit, decltype(tag)> units;
    return hn::BitCast(tag, kUpper
                                ? hn::InterleaveUpper(units, hn::BitCast(units, a), hn::BitCast(units, b))
                                : hn::InterleaveLower(units, hn::BitCast(units, a), hn::BitCast(units, b)));
#endif
}

/// In each lane, the product of the low 16-bit halves plus that of the high ones.
HWY_INLINE VI dotOfHalves(VI a, VI b) {
#if HWY_TARGET == HWY_SCALAR
    const auto low = [](VI both) { return hn::ShiftRight<16>(hn::ShiftLeft<16>(both)); };
    return low(a) * low(b) + hn::ShiftRight<16>(a) * hn::ShiftRight<16>(b);
#else
    const hn::Repartition<std::int16_t, decltype(kI)> halves;
    VI odd = hn::Zero(kI);
    const VI even =
        hn::ReorderWidenMulAccumulate(kI, hn::BitCast(halves, a), hn::BitCast(halves, b), hn::Zero(kI), odd);
    return hn::RearrangeToOddPlusEven(even, odd);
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
