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

#include <array>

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

template <int kExponent>
HWY_INLINE VF raised(VF base) {
    if constexpr (kExponent == 1) {
        return base;
    } else {
        const VF half = raised<kExponent / 2>(base);
        return kExponent % 2 == 0 ? half * half : half * half * base;
    }
}

/// base^(-kPower / kRoot) for a positive `base`, to about a part in a million, without a logarithm or a
/// division. The float's bits give r, near base^(-1 / kRoot). With e = 1 - base r^kRoot, the result is
/// r^kPower times (1 - e)^(-kPower / kRoot), whose binomial series is summed to `kTerms` terms.
template <int kPower, int kRoot, int kTerms>
HWY_INLINE VF inverseRoot(VF base) {
    constexpr auto kSeries = [] {
        std::array<float, kTerms> series{1};
        for (int i = 1; i < kTerms; ++i)
            series[i] = series[i - 1] * (float(kPower) / kRoot + float(i - 1)) / float(i);
        return series;
    }();
    // The bits are counted in units of 2^8 and added to 2^23, so that a shift puts them in place.
    constexpr float kOffset = 0x1p15F * (127 - 0.05F) * (1 + 1.F / kRoot) + 0x1p23F;
    const VF bits =
        hn::MulAdd(hn::ConvertTo(kF, hn::BitCast(kI, base)), splat(-1.F / 256 / kRoot), splat(kOffset));
    const VF root = hn::BitCast(kF, hn::ShiftLeft<8>(hn::BitCast(kI, bits)));
    const VF error = hn::NegMulAdd(base, raised<kRoot>(root), splat(1));
    VF sum = splat(kSeries.back());
#pragma GCC unroll 8
    for (int i = kTerms - 2; i >= 0; --i) sum = hn::MulAdd(sum, error, splat(kSeries[i]));
    return raised<kPower>(root) * sum;
}

/// Converts the working encoding to linear light. Its power of 2.4 is 3 - 3 / 5.
HWY_INLINE VF decoded(VF encoded) {
    constexpr float kBrightest = 1e6F;  // About 10^14 as light, so that gain upon gain stays finite.
    const VF v = hn::Min(hn::Abs(encoded), splat(kBrightest));
    const VF base = hn::MulAdd(v, splat(1 / 1.055F), splat(0.055F / 1.055F));
    const VF curved = raised<3>(base) * inverseRoot<3, 5, 8>(base);
    return hn::CopySignToAbs(hn::IfThenElse(v <= splat(0.04045F), v * splat(1 / 12.92F), curved), encoded);
}

/// Converts linear light to the working encoding: the inverse of `decoded`. Its power of 1 / 2.4 is half of
/// 1 - 1 / 6.
HWY_INLINE VF encodedFrom(VF linear) {
    const VF v = hn::Abs(linear), toe = splat(0.0031308F), root = hn::Sqrt(hn::Max(v, toe));
    const VF curved = hn::MulSub(root * inverseRoot<1, 6, 8>(root), splat(1.055F), splat(0.055F));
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

/// Fills each 128-bit block of a vector from `table`, at every fourth of the indices.
template <class Tag, class Word>
HWY_INLINE hn::Vec<Tag> loadBlocks(Tag tag, const Word* table, const std::int32_t* indices) {
    if constexpr (hn::MaxLanes(Tag()) <= 4) {
        return hn::LoadU(tag, table + *indices);
    } else {
        const hn::Half<Tag> half;
        return Combine(tag, loadBlocks(half, table, indices + hn::MaxLanes(half)),
                       loadBlocks(half, table, indices));
    }
}

/// For a vector of indices, loads table[index + k] into `words[k]`. Loading blocks and transposing them takes
/// less time than one gather instruction does on most processors.
template <class Word, class Vector>
HWY_INLINE void loadFours(const Word* table, const std::int32_t* indices, Vector (&words)[4]) {
    const hn::DFromV<Vector> tag;
    for (int k = 0; k < 4; ++k)
        words[k] = kLanes == 1 ? hn::Set(tag, table[*indices + k]) : loadBlocks(tag, table, indices + k);
    if constexpr (kLanes > 1) {
        const Vector a = interleaved<Word, false>(words[0], words[1]),
                     b = interleaved<Word, true>(words[0], words[1]),
                     c = interleaved<Word, false>(words[2], words[3]),
                     d = interleaved<Word, true>(words[2], words[3]);
        words[0] = interleaved<std::int64_t, false>(a, c);
        words[1] = interleaved<std::int64_t, true>(a, c);
        words[2] = interleaved<std::int64_t, false>(b, d);
        words[3] = interleaved<std::int64_t, true>(b, d);
    }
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
