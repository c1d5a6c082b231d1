// A wide disc is applied to a shrunk copy of the light, so the cost does not grow with the radius. Where the
// radius varies, each pixel fades between the two nearest of a series of discs. The picture is made in tiles,
// and each takes only the discs that its pixels need.

#include "core/solve/blur/lens_blur.h"

#include <map>

#include "core/base/vectors.h"
#include "core/image/encoding.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/image/runs.h"
#include "core/solve/blur/disc.h"

namespace edgewise {
namespace {

/// The light is halved until a disc's radius is at most `kWidestDisc` of its pixels. The rim is about two of
/// them wide. Near full size, where there are most pixels, the limit is `kDiscPerFactor` times the factor.
constexpr float kWidestDisc = 32, kDiscPerFactor = 10;
/// The next disc is smaller by this share, or by so many pixels if that is more. A fade between two so alike
/// looks like one disc.
constexpr float kDiscStepShare = 0.1F, kLeastDiscStep = 1.5F;
/// A disc of this radius is one pixel.
constexpr float kSharpRadius = 0.5F;
/// The encoded values of its brightest channel between which a pixel becomes a highlight.
constexpr float kHighlightFrom = 0.75F, kHighlightTo = 1;
/// The weight of a pixel's own light in its mean, which counts only where nothing around lends any.
constexpr float kOwnWeight = 1e-12F;
/// A tile's sums fit the processor's second cache. Where the radius varies, a smaller tile needs fewer discs.
constexpr Size kEvenTile{256, 96}, kFadingTile{64, 48};

/// The part of a picture shrunk by `factor` from which `tile` is enlarged.
Rect shrunkTile(Rect tile, Size frame, int factor) {
    return factor == 1 ? tile
                       : shrunkTile(tile, frame, factor / 2).shrunk(2).grown(1) & frame.shrunk(factor).rect();
}

/// One of the series of discs.
struct Aperture {
    float less, defocus, more;  ///< Its share is 1 at `defocus`, and falls to 0 at the other two.
    int factor;                 ///< How far the light is shrunk for it.
    Disc disc;

    /// The mean of the light in `tile`. It is doubled in size again and again, which amounts to a quadratic
    /// spline. One bilinear step would leave a bright disc's rim jagged.
    Image meansIn(Rect tile, Size frame, const Image& light) const {
        Image means = disc.meansIn(light, shrunkTile(tile, frame, factor));
        for (int finer = factor / 2; finer > 0; finer /= 2)
            means = enlargeImage(means, 2, shrunkTile(tile, frame, finer), frame.shrunk(finer));
        return means;
    }
};

std::vector<Aperture> aperturesFor(float greatest) {
    std::vector<Aperture> series;
    for (float radius = greatest, more = 2; radius > kSharpRadius;) {
        int factor = 1;
        while (radius / float(factor) > std::min(kDiscPerFactor * float(factor), kWidestDisc)) factor *= 2;
        const float next = std::max(radius - std::max(radius * kDiscStepShare, kLeastDiscStep), 0.F);
        series.push_back({next / greatest, radius / greatest, more, factor, Disc(radius / float(factor))});
        more = std::exchange(radius, next) / greatest;
    }
    return series;
}

/// The values of a layer under a run. A layer that is missing is 1.
const float* layerUnder(const SharedImage& layer, int x, int y) {
    static const std::vector<float> kOnes(kRunLength, 1);
    return layer ? layer->at(0, x, y) : kOnes.data();
}

/// Reads the encoded colours of what is blurred.
void readUnmixed(const BlurLayers& layers, int c, int x, int y, std::span<float> to) {
    std::copy_n(layers.rgb->at(c, x, y), to.size(), to.begin());
    if (!layers.unmixing) return;
    const float* offset = layers.unmixing->at(c, x, y);
    for (float& value : to) value += *offset++;
}

/// The apertures that have a share in any pixel of the tile.
std::vector<const Aperture*> aperturesIn(Rect tile, const BlurLayers& layers,
                                         const std::vector<Aperture>& series) {
    // Floats that are not negative are in the same order as their bits, whose extremes vectorise.
    const auto bits = [](float value) { return std::bit_cast<int>(value); };
    int least = bits(1), most = 0;
    for (int y = tile.top; y < tile.bottom; ++y) {
        const float *share = layerUnder(layers.share, tile.left, y),
                    *defocus = layerUnder(layers.defocus, tile.left, y);
        for (int x = 0, width = tile.width(); x < width; ++x) {
            const int here = bits(defocus[x]) & -int(share[x] > 0);
            least = std::min(least, here > 0 ? here : INT_MAX);
            most = std::max(most, here);
        }
    }
    std::vector<const Aperture*> needed;
    for (const Aperture& each : series) {
        if (most > bits(each.less) && least < bits(each.more)) needed.push_back(&each);
    }
    return needed;
}

/// Writes a row of a tile in which one disc serves all pixels. `mean` is that of the weighted light.
void blendEvenly(const BlurLayers& layers, const Image& mean, int left, int y, const RgbRows& out) {
    const std::size_t width = out[0].size();
    const float *share = layerUnder(layers.share, left, y), *weight = mean.at(3, left, y);
    RunValues<> perWeight, part;
    for (std::size_t x = 0; x < width; ++x) {
        perWeight[x] = 1 / greater(weight[x], kOwnWeight);
        part[x] = share[x] * float(weight[x] > kOwnWeight);
    }
    for (int c = 0; c < 3; ++c) {
        const float *light = mean.at(c, left, y), *before = layers.rgb->at(c, left, y),
                    *offset = layers.unmixing ? layers.unmixing->at(c, left, y) : nullptr;
        float* row = out[c].data();
        for (std::size_t x = 0; x < width; ++x) row[x] = light[x] * perWeight[x];
        toEncoded(out[c]);
        for (std::size_t x = 0; offset && x < width; ++x) row[x] -= offset[x];
        for (std::size_t x = 0; x < width; ++x) row[x] = before[x] + part[x] * (row[x] - before[x]);
    }
}

/// Writes a row of a tile in which the radius varies. `means` holds the mean of the weighted light for each
/// of `apertures`.
void blendApertures(const BlurLayers& layers, const std::vector<const Aperture*>& apertures,
                    const std::vector<Image>& means, int left, int y, const RgbRows& out) {
    const std::size_t width = out[0].size();
    const float *share = layerUnder(layers.share, left, y), *defocus = layers.defocus->at(0, left, y);
    for (int c = 0; c < 3; ++c) {
        RunValues<> sharp, own, blurred;
        readUnmixed(layers, c, left, y, sharp.first(width));
        std::copy_n(sharp.begin(), width, own.begin());
        toLinear(own.first(width));
        std::copy_n(own.begin(), width, blurred.begin());
        for (std::size_t i = 0; i < means.size(); ++i) {
            const float *light = means[i].at(c, left, y), *weight = means[i].at(3, left, y);
            const float less = apertures[i]->less, more = apertures[i]->more,
                        rise = 1 / (apertures[i]->defocus - less), fall = 1 / (more - apertures[i]->defocus);
            for (std::size_t x = 0; x < width; ++x) {
                const float part = greater(lesser((defocus[x] - less) * rise, (more - defocus[x]) * fall), 0);
                blurred[x] += part * (light[x] - own[x] * weight[x]) / (weight[x] + kOwnWeight);
            }
        }
        for (std::size_t x = 0; x < width; ++x) own[x] = blurred[x] == own[x] ? 0 : share[x];
        toEncoded(blurred.first(width));
        const float* before = layers.rgb->at(c, left, y);
        for (std::size_t x = 0; x < width; ++x) out[c][x] = before[x] + own[x] * (blurred[x] - sharp[x]);
    }
}

}  // namespace

Image weightedLight(const BlurLayers& layers, Rect region, float highlightStops,
                    const std::stop_token& stop) {
    Image light = layers.rgb->blank(region, 4);
    const auto weighRun = [&](Rect run) {
        const auto rowOf = [&](int c) {
            return light.row(c, run.top).subspan(run.left - region.left, run.width());
        };
        const RgbRows rgb{rowOf(0), rowOf(1), rowOf(2)};
        const std::span<float> weights = rowOf(3);
        for (int c = 0; c < 3; ++c) readUnmixed(layers, c, run.left, run.top, rgb[c]);
        for (std::size_t x = 0; x < weights.size(); ++x) {
            const float brightest = greater(greater(rgb[0][x], rgb[1][x]), rgb[2][x]);
            weights[x] = highlightStops * square(smoothStep(kHighlightFrom, kHighlightTo, brightest));
        }
        fromStops(weights);
        const float *alpha = layerUnder(layers.alpha, run.left, run.top),
                    *share = layerUnder(layers.share, run.left, run.top),
                    *defocus = layerUnder(layers.defocus, run.left, run.top);
        // The colour of a mixed pixel's share is only an estimate, so pure pixels count for much more.
        for (std::size_t x = 0; x < weights.size(); ++x)
            weights[x] *= alpha[x] * square(square(share[x]) * defocus[x]);
        for (const std::span<float> channel : rgb) {
            toLinear(channel);
            for (std::size_t x = 0; x < weights.size(); ++x) channel[x] *= weights[x];
        }
    };
    forEachRun(
        region, [&](Rect run) { vectorised([&] { weighRun(run); }); }, stop);
    return light;
}

Image lensBlurred(const BlurLayers& layers, Rect region, float radius, const LightPyramid& light,
                  const std::stop_token& stop) {
    const Size frame = layers.rgb->frame();
    const std::vector<Aperture> series = aperturesFor(radius);
    const Size most = layers.defocus ? kFadingTile : kEvenTile;
    const std::vector<Rect> tiles =
        cutIntoTiles(region, divideUp(region.width(), most.width), divideUp(region.height(), most.height));
    std::vector<std::vector<const Aperture*>> needed(tiles.size());
    parallelFor(int(tiles.size()),
                [&](int i) { vectorised([&] { needed[i] = aperturesIn(tiles[i], layers, series); }); });

    std::map<int, Rect, std::greater<>> windows;
    for (std::size_t i = 0; i < tiles.size(); ++i) {
        for (const Aperture* each : needed[i])
            windows[each->factor] =
                windows[each->factor] | shrunkTile(tiles[i], frame, each->factor).grown(each->disc.reach());
    }
    std::map<int, SharedImage> lights;
    for (const auto& [factor, window] : windows)
        lights[factor] = light(window & frame.shrunk(factor).rect(), factor);

    Image result = layers.rgb->blank(region, 3);
    const auto makeTile = [&](int i) {
        const Rect tile = tiles[i];
        std::vector<Image> means;
        for (const Aperture* each : needed[i])
            means.push_back(each->meansIn(tile, frame, *lights.at(each->factor)));
        for (int y = tile.top; y < tile.bottom; ++y) {
            const PixelRun run = PixelRun{rgbRows(result, y), region.left, y}.within(tile);
            if (means.empty()) {
                for (int c = 0; c < 3; ++c)
                    std::copy_n(layers.rgb->at(c, run.x, y), run.size(), run.rgb[c].begin());
            } else if (!layers.defocus) {
                vectorised([&] { blendEvenly(layers, means.front(), run.x, y, run.rgb); });
            } else {
                vectorised([&] { blendApertures(layers, needed[i], means, run.x, y, run.rgb); });
            }
        }
    };
    parallelFor(int(tiles.size()), makeTile, stop);
    return result;
}

int lensBlurReach(double radius) {
    // The disc's rim, the shrinking and the enlarging add up to four shrunk pixels.
    return int(radius + 4 * std::max(2 * radius / kWidestDisc, 4.));
}

}  // namespace edgewise
