// However low the filter's p is, it cannot separate texture from noise, or from the foot of a soft edge,
// which differs too little from its plateau. Both end up in the detail layer. Edges are recognised by shape:
// texture has peaks, and an edge only rises. At small radii that is judged for each pixel. At wide ones that
// would leave stains, so a smooth gate from a TextureMap takes over. Noise is recognised by strength, in two
// frequency bands.

#include "core/solve/noise/detail_limits.h"

#include <optional>

#include "core/base/vectors.h"
#include "core/image/colour_models.h"
#include "core/image/gather.h"
#include "core/image/rows.h"
#include "core/image/runs.h"
#include "core/solve/noise/texture_map.h"

namespace edgewise {
namespace {

// The levels of `smoothed` over which the fine band's energy is averaged.
constexpr int kEnergyLevels = 2;
// Each band's threshold is this many times the noise's variance, which chance alone often exceeds.
constexpr float kFineNoiseFactor = 2.5F, kCoarseNoiseFactor = 5.5F;
// The standard deviation of the error that a JPEG adds everywhere but in the flattest places, encoded.
constexpr float kJpegError = 0.7F / 255;
// The distances at which `limitOvershoot` samples each side of a pixel, in filter radii.
constexpr std::array kTaps{0.15, 0.35, 0.7, 1.4};

int tapAt(double radii, int radius) {
    return int(std::ceil(radii * radius));
}

/// How many pixels `smoothed` reads on each side.
int reachOf(int levels) {
    return 2 * ((1 << levels) - 1);
}

/// The levels of `smoothed` that split the fine band from the coarse. Pores are about half of the radius
/// wide.
int splitLevels(const DetailLimits& limits) {
    if (limits.pores > 0) return std::clamp(int(std::lround(std::log2(limits.radius / 3.))), 1, 3);
    return limits.shrink == 1 ? 2 : 1;
}

/// Fills `out` with a row of one channel, from `left` on. Beyond the frame its edge repeats.
void readPadded(const Image& image, int channel, int left, int y, std::span<float> out) {
    const int first = std::max(left, 0), end = std::min(left + int(out.size()), image.frame().width);
    const float* from = image.at(channel, first, std::clamp(y, 0, image.frame().height - 1));
    std::fill(std::copy_n(from, end - first, std::fill_n(out.begin(), first - left, from[0])), out.end(),
              from[end - first - 1]);
}

/// Blurs by 1, 2 or 3 levels of the a trous (dilated) binomial filter, so that the standard deviation is 1,
/// 2.2 or 4.6 pixels. The result is smaller on each side by `reachOf(levels)`.
Image smoothed(const Image& image, int levels) {
    const Image finer = levels > 1 ? smoothed(image, levels - 1) : Image();
    const Image& from = finer ? finer : image;
    const int gap = 1 << (levels - 1);
    Image result = from.blank(from.bounds().grown(-2 * gap), 1);
    const auto filter = [](const float* middle, std::ptrdiff_t step, std::span<float> out) {
#pragma GCC ivdep
        for (float& value : out) {
            value =
                (middle[-2 * step] + middle[2 * step] + 4 * (middle[-step] + middle[step]) + 6 * *middle) *
                (1.F / 16);
            ++middle;
        }
    };
    vectorised([&] {
        RunValues columns;
        for (int y = result.bounds().top; y < result.bounds().bottom; ++y) {
            filter(from.row(0, y).data(), gap * from.stride(), columns.first(from.width()));
            filter(&columns[2 * std::size_t(gap)], gap, result.row(0, y));
        }
    });
    return result;
}

/// Suppresses the noise in a detail layer. The fine band is scaled by a Wiener gain from its local energy,
/// and the coarse band by one from its own square.
class NoiseGate {
public:
    NoiseGate(const DetailLimits& limits, bool isLuma) {
        // Luma has little of the colour's noise.
        const auto variance = [&, colour = isLuma ? 0.1F : 1](float lowest, float highest) {
            const auto of = [&](int c) {
                return limits.noise->variance(c, lowest / float(limits.shrink),
                                              highest / float(limits.shrink));
            };
            return square(limits.noiseScale) * (of(0) + colour * (of(1) + of(2))) / 3;
        };
        const float split = 0.33F / float(1 << splitLevels(limits));  // Cycles a pixel.
        fineNoise_ = kFineNoiseFactor *
                     (variance(split, 0.7F) + square(kJpegError * limits.noiseScale / float(limits.shrink)));
        coarseNoise_ = kCoarseNoiseFactor * variance(0, split);
        std::ranges::copy(limits.noise->gains[0], gains_.begin());
    }

    /// The local energy of the fine band, which is `detail` less `coarse`.
    static Image energyOf(const Image& detail, const Image& coarse) {
        Image squares = coarse.blank(1);
        for (int y = coarse.bounds().top; y < coarse.bounds().bottom; ++y) {
            const float *low = coarse.row(0, y).data(), *all = detail.at(0, coarse.bounds().left, y);
            for (float& value : squares.row(0, y)) value = square(*all++ - *low++);
        }
        return smoothed(squares, kEnergyLevels);
    }

    /// `tones` gives the tone for the noise's gain.
    void apply(std::span<float> detail, const float* coarse, const float* energy, const float* tones) const {
        const auto placeOf = [&](std::size_t x) {
            return within(tones[x], 0, 0.999F) * (NoiseProfile::kTones - 1);
        };
        RunValues<int> indices;
        RunValues below, above;
        for (std::size_t x = 0; x < detail.size(); ++x) indices[x] = int(placeOf(x));
        gather(gains_.data(), indices.first(detail.size()), {below.data(), above.data()});
        const float fineNoise = fineNoise_, coarseNoise = coarseNoise_;
#pragma GCC ivdep
        for (std::size_t x = 0; x < detail.size(); ++x) {
            const float gain = below[x] + (placeOf(x) - float(indices[x])) * (above[x] - below[x]);
            const auto wienerGain = [gain](float signal, float noise) {
                return greater(1 - noise * gain / (signal + 1e-12F), 0);
            };
            detail[x] = coarse[x] * wienerGain(square(coarse[x]), coarseNoise) +
                        (detail[x] - coarse[x]) * wienerGain(energy[x], fineNoise);
        }
    }

private:
    float fineNoise_, coarseNoise_;
    std::array<float, NoiseProfile::kTones + kGathered> gains_{};
};

/// Clamps `detail` so that it cannot overshoot an edge. A pixel may gain about as much as it stands above
/// both sides of some line through it, or else part of the way to its highest neighbour, which steepens an
/// edge. On a plateau both are zero. The same holds for losing. `middle` is the photo at the row's first
/// pixel.
void limitOvershoot(std::span<float> row, const float* middle, std::ptrdiff_t stride, int radius) {
    // These scale a diagonal tap's offsets, the rise to a neighbour, and the height of a peak.
    constexpr float kDiagonal = 0.71F, kSteepening = 0.7F, kPeak = 1.3F;
    // This share of a peak's height over its lower side is subtracted, so that a faint glow beside a dark
    // edge is no peak.
    constexpr float kAsymmetryPenalty = 0.12F;
    RunValues rise, fall;
    rise.fill(0);
    fall.fill(0);
    for (const auto& [across, down] : {std::pair{1, 0}, {0, 1}, {1, 1}, {1, -1}}) {
        std::array<std::ptrdiff_t, kTaps.size()> taps{};
        for (std::size_t k = 0; k < taps.size(); ++k)
            taps[k] =
                tapAt(kTaps[k] * (across * down == 0 ? 1 : kDiagonal), radius) * (across + down * stride);
#pragma GCC ivdep
        for (std::size_t x = 0; x < row.size(); ++x) {
            const float* here = middle + x;
            const auto along = [&](int side, const auto& pick) {
                return pick(pick(here[side * taps[0]], here[side * taps[1]]),
                            pick(here[side * taps[2]], here[side * taps[3]]));
            };
            const auto prominence = [](float one, float other) {
                return lesser(one, other) - kAsymmetryPenalty * greater(one, other);
            };
            const float peak = prominence(*here - along(1, lesser), *here - along(-1, lesser)),
                        dip = prominence(along(1, greater) - *here, along(-1, greater) - *here);
            rise[x] = greater(
                rise[x],
                greater(kPeak * peak, kSteepening * (greater(here[taps[0]], here[-taps[0]]) - *here)));
            fall[x] = greater(
                fall[x], greater(kPeak * dip, kSteepening * (*here - lesser(here[taps[0]], here[-taps[0]]))));
        }
    }
    for (std::size_t x = 0; x < row.size(); ++x) row[x] = within(row[x], -fall[x], rise[x]);
}

/// Rises smoothly from 0 to 1, and is a half where texture is at its level.
float gateAt(float levels) {
    return 1 - 1 / (1 + square(levels) * std::abs(levels));
}

bool needsTextureMap(const DetailLimits& limits) {
    return (limits.rims && limits.gated > 0) || limits.features > 0;
}

/// The texture above which detail is strengthened, or is spared from smoothing.
float textureLevelOf(const DetailLimits& limits) {
    // In encoded values. The first is about what a clean sky has, and the second the roughest skin.
    constexpr float kLeastTexture = 0.0024F, kLeastFeature = 0.0032F;
    // The level also lies this many times above the noise's standard deviation.
    constexpr float kAboveNoise = 1.6F;
    if (!limits.rims) return kLeastFeature;
    if (!limits.noise) return kLeastTexture;
    const float highest = 0.5F / float(limits.shrink * TextureMap::shrinkFor(limits.radius));
    return std::hypot(kLeastTexture, kAboveNoise * limits.noiseScale *
                                         std::sqrt(limits.noise->variance(0, highest / 4, highest) / 3));
}

/// Does the work of `limitBase`, a tile of one channel at a time.
class DetailLimiter {
public:
    DetailLimiter(const Image& photo, Rect region, const DetailLimits& limits)
        : limits_(limits), photo_(photo) {
        if (limits.noise) noiseGate_.emplace(limits, photo.channels() == 1);
        if (!needsTextureMap(limits)) return;
        perLevel_ = 1 / textureLevelOf(limits);
        // One map serves all channels, or colours would shift.
        if (photo.channels() > 1) grey_ = greyImage(photo);
        textureMap_.emplace(tones(), region, TextureMap::Options{limits.radius, !limits.rims});
    }

    /// `plane` is the photo's channel, padded.
    void limitTile(const Image& plane, const Image& base, int channel, Rect tile, const RowHook& take) const {
        Image detail = plane.blank(tile.grown(limits_.baseMargin()), 1);
        for (int y = detail.bounds().top; y < detail.bounds().bottom; ++y) {
            readPadded(base, channel, detail.bounds().left, y, detail.row(0, y));
            const float* photo = plane.at(0, detail.bounds().left, y);
            for (float& value : detail.row(0, y)) value = *photo++ - value;
        }
        const Image coarse = limits_.baseMargin() > 0 ? smoothed(detail, splitLevels(limits_)) : Image();
        const Image energy = noiseGate_ ? NoiseGate::energyOf(detail, coarse) : Image();
        for (int y = tile.top; y < tile.bottom; ++y) {
            const std::span row(detail.at(0, tile.left, y), tile.width());
            const float *photo = plane.at(0, tile.left, y),
                        *low = coarse ? coarse.at(0, tile.left, y) : nullptr;
            if (noiseGate_)
                noiseGate_->apply(row, low, energy.at(0, tile.left, y), base.at(channel, tile.left, y));
            if (const float pores = limits_.pores; pores > 0) {
                for (float& value : row) value += pores * (*low++ - value);
            }
            RunValues texture;
            if (textureMap_)
                textureMap_->read(tones().at(0, tile.left, y), tile.left, y, texture.first(row.size()));
            if (const float features = limits_.features, perLevel = perLevel_; features > 0) {
                for (std::size_t x = 0; x < row.size(); ++x)
                    row[x] *= 1 - features * gateAt(texture[x] * perLevel);
            }
            if (limits_.rims) holdBackRims(row, photo, plane.stride(), texture);
            for (float& value : row) value = *photo++ - value;
            take(channel, tile.left, y, row);
        }
    }

private:
    const Image& tones() const { return grey_ ? grey_ : photo_; }

    void holdBackRims(std::span<float> row, const float* photo, std::ptrdiff_t stride,
                      const RunValues<>& texture) const {
        // Detail far larger than the texture around it is a glow or a hot spot. It levels off at this
        // multiple.
        constexpr float kMostOverTexture = 14;
        const float gated = limits_.gated, perLevel = perLevel_;
        const std::size_t gatedCount = gated > 0 ? row.size() : 0;
        RunValues passed;
        for (std::size_t x = 0; x < gatedCount; ++x) {
            const float most = kMostOverTexture * texture[x];
            passed[x] = gateAt(texture[x] * perLevel) * row[x] * most /
                        std::sqrt(square(most) + square(row[x]) + 1e-12F);
        }
        if (gated < 1) limitOvershoot(row, photo, stride, limits_.radius);
        for (std::size_t x = 0; x < gatedCount; ++x) row[x] += gated * (passed[x] - row[x]);
        // Detail is also limited to a third of the way to black or white.
        for (std::size_t x = 0; x < row.size(); ++x)
            row[x] = within(row[x], -std::abs(photo[x]) / 3, std::abs(1 - photo[x]) / 3);
    }

    const DetailLimits& limits_;
    const Image& photo_;
    Image grey_;
    float perLevel_ = 0;
    std::optional<NoiseGate> noiseGate_;
    std::optional<TextureMap> textureMap_;
};

/// How far `limitTile` reads its plane around a tile.
int planeMargin(const DetailLimits& limits) {
    return std::max(limits.baseMargin(),
                    limits.rims && limits.gated < 1 ? tapAt(kTaps.back(), limits.radius) : 0);
}

}  // namespace

int DetailLimits::baseMargin() const {
    return noise || pores > 0 ? reachOf(splitLevels(*this)) + (noise ? reachOf(kEnergyLevels) : 0) : 0;
}

int DetailLimits::photoMargin() const {
    return std::max(planeMargin(*this), needsTextureMap(*this) ? TextureMap::marginOf(radius) : 0);
}

void limitBase(const Image& photo, const Image& base, Rect region, const DetailLimits& limits,
               const RowHook& take) {
    // With its margins, a tile is no wider than a run, and its few planes stay in the L2 cache.
    constexpr int kTileHeight = 128;
    const std::vector<Rect> tiles =
        cutIntoTiles(region, divideUp(region.width(), kRunLength - 2 * limits.baseMargin()),
                     divideUp(region.height(), kTileHeight));
    const DetailLimiter limiter(photo, region, limits);
    Image plane = photo.blank(region.grown(planeMargin(limits)), 1);
    for (int c = 0; c < base.channels(); ++c) {
        parallelRows(plane.bounds().top, plane.bounds().bottom,
                     [&](int y) { readPadded(photo, c, plane.bounds().left, y, plane.row(0, y)); });
        parallelFor(int(tiles.size()),
                    [&](int i) { vectorised([&] { limiter.limitTile(plane, base, c, tiles[i], take); }); });
    }
}

}  // namespace edgewise
