#include "core/image/samples.h"

#include <bit>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/image/samples.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

template <class T>
HWY_INLINE void split(const T* pixels, std::size_t count, std::array<T*, 3> planes) {
    constexpr hn::CappedTag<T, 16 / sizeof(T)> kBlock;
    std::size_t x = 0;
    for (; x + hn::Lanes(kBlock) <= count; x += hn::Lanes(kBlock)) {
        hn::Vec<decltype(kBlock)> red, green, blue;
        hn::LoadInterleaved3(kBlock, pixels + 3 * x, red, green, blue);
        hn::StoreU(red, kBlock, planes[0] + x);
        hn::StoreU(green, kBlock, planes[1] + x);
        hn::StoreU(blue, kBlock, planes[2] + x);
    }
    for (; x < count; ++x) {
        for (int c = 0; c < 3; ++c) planes[c][x] = pixels[3 * x + c];
    }
}

template <class T>
HWY_INLINE void divide(const T* samples, float full, std::span<float> out) {
    constexpr hn::Rebind<T, decltype(kF)> kSamples;
    std::size_t x = 0;
    for (; x + kLanes <= out.size(); x += kLanes)
        store(hn::ConvertTo(kF, hn::PromoteTo(kI, hn::LoadU(kSamples, samples + x))) / splat(full), &out[x]);
    for (; x < out.size(); ++x) out[x] = float(samples[x]) / full;
}

/// Packs each pixel into a 32-bit word, with its first byte lowest, and writes the low `kBytes` bytes of it.
template <int kColours, int kBytes>
HWY_INLINE void ditherPixels(const ByteRow& row, std::uint8_t* pixels) {
    // Roberts's R2 sequence leaves no coarse pattern. These are 2^32 over powers of the plastic number.
    constexpr std::uint32_t kAcross = 0xc13fa9a9, kDown = 0x91e10da5;
    // How far the dither stops short of half an 8-bit level on either side, in levels.
    constexpr float kMargin = 0.02F;
    const std::uint32_t start = std::uint32_t(row.left) * kAcross + std::uint32_t(row.y) * kDown;
    VI phase = hn::Iota(kI, 0) * splatInt(int(kAcross)) + splatInt(int(start));
    const auto level = [](const float* values, VF offset) HWY_ATTR {
        const VF scaled = clampedTo(hn::MulAdd(load(values), splat(255), offset), 0, 255);
        return hn::And(hn::BitCast(kI, scaled + splat(kRounder)), splatInt(255));
    };
    const auto [first, second, third] =
        std::array{row.colours.front(), row.colours[kColours / 2], row.colours.back()};
    const float* alpha = row.alpha;
    constexpr int kRun = 256;
    HWY_ALIGN std::int32_t words[kRun];
    for (int left = 0; left < row.count; left += kRun) {
        const int count = std::min(kRun, row.count - left);
        for (int i = 0, x = left; i < count; i += kLanes, x += kLanes) {
            const VF dither = hn::ConvertTo(kF, phase) * splat((1 - 2 * kMargin) / 0x1p32F);
            phase = phase + splatInt(int(kAcross * kLanes));
            VI word = level(first + x, dither);
            if constexpr (kColours == 3)
                word = word + hn::ShiftLeft<8>(level(second + x, dither)) +
                       hn::ShiftLeft<16>(level(third + x, dither));
            if constexpr (kBytes > kColours)
                word = hn::Or(word, hn::ShiftLeft<8 * kColours>(alpha ? level(alpha + x, hn::Zero(kF))
                                                                      : splatInt(255)));
            hn::Store(word, kI, words + i);
        }
        std::uint8_t* out = pixels + std::ptrdiff_t(left) * kBytes;
        // Where a pixel has three bytes, the next overwrites the fourth.
        constexpr auto kCopied = std::bit_ceil(unsigned(kBytes));
#pragma GCC unroll 4
        for (std::ptrdiff_t i = 0; i < count - 1; ++i) std::memcpy(out + i * kBytes, words + i, kCopied);
        std::memcpy(out + std::ptrdiff_t(count - 1) * kBytes, words + count - 1, kBytes);
    }
}

}  // namespace

void splitBytes(const std::uint8_t* pixels, int count, const std::array<std::uint8_t*, 3>& planes) {
    split(pixels, count, planes);
}

void splitWords(const std::uint16_t* pixels, int count, const std::array<std::uint16_t*, 3>& planes) {
    split(pixels, count, planes);
}

void divideBytes(const std::uint8_t* samples, float full, std::span<float> out) {
    divide(samples, full, out);
}

void divideWords(const std::uint16_t* samples, float full, std::span<float> out) {
    divide(samples, full, out);
}

void ditherRow(const ByteRow& row, std::uint8_t* pixels) {
    if (row.colours.size() == 1)
        return row.alpha ? ditherPixels<1, 2>(row, pixels) : ditherPixels<1, 1>(row, pixels);
    row.alpha || row.padded ? ditherPixels<3, 4>(row, pixels) : ditherPixels<3, 3>(row, pixels);
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(splitBytes);
HWY_EXPORT(splitWords);
HWY_EXPORT(divideBytes);
HWY_EXPORT(divideWords);
HWY_EXPORT(ditherRow);

void splitIntoPlanes(const std::uint8_t* pixels, int count, const std::array<std::uint8_t*, 3>& planes) {
    HWY_DYNAMIC_DISPATCH(splitBytes)(pixels, count, planes);
}

void splitIntoPlanes(const std::uint16_t* pixels, int count, const std::array<std::uint16_t*, 3>& planes) {
    HWY_DYNAMIC_DISPATCH(splitWords)(pixels, count, planes);
}

void divideSamples(const std::uint8_t* samples, float full, std::span<float> out) {
    HWY_DYNAMIC_DISPATCH(divideBytes)(samples, full, out);
}

void divideSamples(const std::uint16_t* samples, float full, std::span<float> out) {
    HWY_DYNAMIC_DISPATCH(divideWords)(samples, full, out);
}

void ditherToBytes(const ByteRow& row, std::uint8_t* pixels) {
    HWY_DYNAMIC_DISPATCH(ditherRow)(row, pixels);
}

}  // namespace edgewise
#endif
