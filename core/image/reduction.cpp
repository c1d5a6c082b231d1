// Separable Lanczos-3 resampling in tiles: down the columns, then along the rows. Against ringing, each pass
// clamps its result to the range of the pixels under the kernel's main lobe.

#include "core/image/reduction.h"

#include <numbers>
#include <vector>

#include "core/image/encoding.h"
#include "core/image/rows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/image/reduction.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

/// The kernel's radius, in reduced pixels.
constexpr int kLobes = 3;

double lanczos(double distance) {
    const double x = std::numbers::pi * distance;
    return std::abs(x) < 1e-9 ? 1 : kLobes * std::sin(x) * std::sin(x / kLobes) / (x * x);
}

/// The source pixels [first, second) along one axis that lie within `reach` reduced pixels of the centre of
/// the reduced pixel `i`. `from` and `to` are the axis's lengths before and after reduction.
std::pair<int, int> pixelsNear(int i, int reach, int from, int to) {
    const double step = double(from) / to, centre = (i + 0.5) * step - 0.5;
    return {std::max(int(std::floor(centre - reach * step)) + 1, 0),
            std::min(int(std::ceil(centre + reach * step)), from)};
}

/// The weights that make one reduced pixel along one axis. The negative lobes would put a halo on every edge,
/// so the sum is clamped to the range of the values under the main lobe, [firstMain, endMain).
struct Taps {
    int first, end, firstMain, endMain;
    std::vector<float> weights;

    Taps(int i, int from, int to) {
        std::tie(first, end) = pixelsNear(i, kLobes, from, to);
        std::tie(firstMain, endMain) = pixelsNear(i, 1, from, to);
        double total = 0;
        for (int k = first; k < end; ++k)
            total += weights.emplace_back(float(lanczos((k + 0.5) * to / from - (i + 0.5))));
        for (float& weight : weights) weight = float(weight / total);
    }

    /// Sets `out`, a whole row of an Image, to the weighted sum of the source rows. `values` points into the
    /// row `first`, and rows are `stride` floats apart.
    HWY_INLINE void combine(const float* values, std::ptrdiff_t stride, std::span<float> out) const {
        constexpr int kVectors = Image::kSlack / kLanes;
        for (std::size_t x = 0; x < out.size(); x += Image::kSlack) {
            // Two sums, so that each addition need not wait for the last.
            VF outer[kVectors], main[kVectors], least[kVectors], most[kVectors];
            const auto at = [&](int k, int v)
                                HWY_ATTR { return load(values + (k - first) * stride + x + v * kLanes); };
            for (int v = 0; v < kVectors; ++v) {
                outer[v] = main[v] = hn::Zero(kF);
                least[v] = most[v] = at(firstMain, v);
            }
            const auto addOuter = [&](int from, int to) HWY_ATTR {
                for (int k = from; k < to; ++k) {
                    for (int v = 0; v < kVectors; ++v)
                        outer[v] = hn::MulAdd(at(k, v), splat(weights[k - first]), outer[v]);
                }
            };
            addOuter(first, firstMain);
            for (int k = firstMain; k < endMain; ++k) {
                for (int v = 0; v < kVectors; ++v) {
                    main[v] = hn::MulAdd(at(k, v), splat(weights[k - first]), main[v]);
                    least[v] = hn::Min(least[v], at(k, v));
                    most[v] = hn::Max(most[v], at(k, v));
                }
            }
            addOuter(endMain, end);
            for (int v = 0; v < kVectors; ++v)
                store(hn::Clamp(outer[v] + main[v], least[v], most[v]), &out[x] + v * kLanes);
        }
    }
};

/// As `decoded`, in under half the time, and good to 5 parts in a million. 2.4 is 2 + 0.8 / 2, and the power
/// 0.8 is nearly straight, so a short polynomial serves for ordinary tones.
HWY_INLINE VF decodedQuickly(VF encoded) {
    // The polynomial's coefficients from the highest power down, kFirstTerm leading. Encoded values below
    // -kToe or above kHighest go through `decoded` instead.
    constexpr std::array kTerms{0.42303937F, -0.91540195F, 1.1330508F, -0.96045729F, 1.370782F, 0.032742101F};
    constexpr float kFirstTerm = -0.083755701F, kToe = 0.04045F, kHighest = 1.25F;
    const VF size = hn::Abs(encoded), base = hn::MulAdd(size, splat(1 / 1.055F), splat(0.055F / 1.055F));
    const VF root = hn::Sqrt(base);
    VF sum = splat(kFirstTerm);
    for (const float term : kTerms) sum = hn::MulAdd(sum, root, splat(term));
    const VF light = hn::IfThenElse(size <= splat(kToe), encoded * splat(1 / 12.92F), base * base * sum);
    const auto unusual = hn::Or(encoded<splat(-kToe), encoded> splat(kHighest));
    return HWY_LIKELY(hn::AllFalse(kF, unusual)) ? light : hn::IfThenElse(unusual, decoded(encoded), light);
}

/// Writes the transpose of the one-channel image `from` into a channel of `to`.
void transpose(const Image& from, Image& to, int channel) {
    const Rect part = from.bounds();
    const std::ptrdiff_t stride = from.stride();
    for (int x = part.left; x < part.right; ++x) {
        const float* column = from.at(0, x, part.top);
        float* row = to.at(channel, part.top, x);
#pragma GCC unroll 4
        for (std::ptrdiff_t i = 0, count = part.height(); i < count; ++i) row[i] = column[i * stride];
    }
}

}  // namespace

Rect pixelsUnder(Rect region, Size from, Size to) {
    return {pixelsNear(region.left, kLobes, from.width, to.width).first,
            pixelsNear(region.top, kLobes, from.height, to.height).first,
            pixelsNear(region.right - 1, kLobes, from.width, to.width).second,
            pixelsNear(region.bottom - 1, kLobes, from.height, to.height).second};
}

/// Reduces every channel as it is or, with `asLight`, as linear light times any alpha. Both passes add whole
/// rows: between them the tile is transposed.
void reduceChannels(const Image& image, bool asLight, const Image* alpha, Image& result,
                    const std::stop_token& stop) {
    // The side of a tile in source pixels, so that it stays in the L2 cache.
    constexpr int kTileSource = 400;
    const Size from = image.frame(), to = result.frame();
    const Rect region = result.bounds();
    std::vector<Taps> across, down;
    for (int x = region.left; x < region.right; ++x) across.emplace_back(x, from.width, to.width);
    for (int y = region.top; y < region.bottom; ++y) down.emplace_back(y, from.height, to.height);
    const int side = std::max(kTileSource * to.longSide() / from.longSide(), 8 * kLobes);
    const std::vector<Rect> tiles =
        cutIntoTiles(region, divideUp(region.width(), side), divideUp(region.height(), side));

    const auto reduceTile = [&](int i) HWY_ATTR {
        const int c = i % image.channels();
        const Rect tile = tiles[i / image.channels()], source = pixelsUnder(tile, from, to);
        Image light = image.blank(source, 1);
        for (int y = source.top; y < source.bottom; ++y) {
            const float *values = image.at(c, source.left, y),
                        *opacities = alpha ? alpha->at(0, source.left, y) : nullptr;
            const float* ahead = image.at(c, source.left, std::min(y + 2, source.bottom - 1));
            float* out = light.at(0, source.left, y);
            for (std::ptrdiff_t x = 0, width = light.stride(); x < width; x += kLanes) {
                __builtin_prefetch(ahead + x);
                const VF value = asLight ? decodedQuickly(load(values + x)) : load(values + x);
                store(opacities ? value * load(opacities + x) : value, out + x);
            }
        }
        Image reducedDown({source.left, tile.top, source.right, tile.bottom}, {from.width, to.height}, 1);
        for (int y = tile.top; y < tile.bottom; ++y) {
            const Taps& taps = down[y - region.top];
            taps.combine(light.at(0, source.left, taps.first), light.stride(), reducedDown.row(0, y));
        }
        Image transposed({tile.top, source.left, tile.bottom, source.right}, {to.height, from.width}, 1);
        transpose(reducedDown, transposed, 0);
        Image reducedAcross({tile.top, tile.left, tile.bottom, tile.right}, {to.height, to.width}, 1);
        for (int x = tile.left; x < tile.right; ++x) {
            const Taps& taps = across[x - region.left];
            taps.combine(transposed.at(0, tile.top, taps.first), transposed.stride(),
                         reducedAcross.row(0, x));
        }
        transpose(reducedAcross, result, c);
    };
    parallelFor(int(tiles.size()) * image.channels(), reduceTile, stop);
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(pixelsUnder);
HWY_EXPORT(reduceChannels);

Rect reductionSource(Rect region, Size from, Size to) {
    return from == to ? region : HWY_DYNAMIC_DISPATCH(pixelsUnder)(region, from, to);
}

Image reduceAlpha(const Image& alpha, Size to, Rect region, const std::stop_token& stop) {
    if (to == alpha.frame()) return alpha.copy(region);
    Image result(region, to, 1);
    HWY_DYNAMIC_DISPATCH(reduceChannels)(alpha, false, nullptr, result, stop);
    return result;
}

Image reduceImage(const Image& image, Size to, Rect region, const Image* alpha, const std::stop_token& stop) {
    if (to == image.frame()) return image.copy(region);
    Image result(region, to, image.channels());
    HWY_DYNAMIC_DISPATCH(reduceChannels)(image, true, alpha, result, stop);
    const Image coverage = alpha ? reduceAlpha(*alpha, to, region, stop) : Image();
    parallelRows(region.top, region.bottom, [&](int y) {
        for (int c = 0; c < image.channels(); ++c) {
            const std::span<float> row = result.row(c, y);
            for (std::size_t x = 0; coverage && x < row.size(); ++x)
                row[x] /= greater(coverage.row(0, y)[x], 1e-6F);
            toEncoded(row);
        }
    });
    return result;
}

}  // namespace edgewise
#endif
