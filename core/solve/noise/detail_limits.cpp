// However low the filter's p is, it cannot separate texture from noise, or from the foot of a soft edge,
// which differs too little from its plateau. Both end up in the detail layer. Edges are recognised by shape:
// texture has peaks, and an edge only rises. Noise is recognised by strength, in two frequency bands.

#include "core/solve/noise/detail_limits.h"

#include "core/image/rows.h"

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

/// Copies one channel over `bounds`. Beyond the frame its edge repeats.
Image padded(const Image& image, int channel, Rect bounds) {
    Image result = image.blank(bounds, 1);
    const Rect known = bounds & image.frame().rect();
    parallelRows(bounds.top, bounds.bottom, [&](int y) {
        const float* from = image.at(channel, known.left, std::clamp(y, known.top, known.bottom - 1));
        float* out = std::fill_n(result.row(0, y).data(), known.left - bounds.left, from[0]);
        std::fill_n(std::copy_n(from, known.width(), out), bounds.right - known.right,
                    from[known.width() - 1]);
    });
    return result;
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
    parallelRows(result.bounds().top, result.bounds().bottom, [&](int y) {
        std::vector<float> columns(from.width());
        filter(from.row(0, y).data(), gap * from.stride(), columns);
        filter(&columns[2 * std::size_t(gap)], gap, result.row(0, y));
    });
    return result;
}

/// Copies `region`, and lets `change(x, y, row)` alter each row of the copy.
template <class Change>
Image changedRows(const Image& image, Rect region, const Change& change) {
    Image result = image.copy(region);
    parallelRows(region.top, region.bottom, [&](int y) { change(region.left, y, result.row(0, y)); });
    return result;
}

/// Returns `detail` with its noise suppressed. The fine band is scaled by a Wiener gain from its local
/// energy, and the coarse band by one from its own square. `tones` gives the tone for the noise's gain.
Image detailAboveNoise(const Image& detail, const Image& tones, Rect region, bool isLuma,
                       const DetailLimits& limits) {
    const int levels = splitLevels(limits);
    const Image coarse = smoothed(detail, levels);
    const Image energy = smoothed(changedRows(detail, coarse.bounds(),
                                              [&](int x, int y, std::span<float> row) {
                                                  const float* low = coarse.at(0, x, y);
                                                  for (float& value : row) value = square(value - *low++);
                                              }),
                                  kEnergyLevels);

    // Luma has little of the colour's noise.
    const auto variance = [&, colour = isLuma ? 0.1F : 1](float lowest, float highest) {
        const auto of = [&](int c) {
            return limits.noise->variance(c, lowest / float(limits.shrink), highest / float(limits.shrink));
        };
        return square(limits.noiseScale) * (of(0) + colour * (of(1) + of(2))) / 3;
    };
    const float split = 0.33F / float(1 << levels);  // Cycles a pixel.
    const float fineNoise =
                    kFineNoiseFactor *
                    (variance(split, 0.7F) + square(kJpegError * limits.noiseScale / float(limits.shrink))),
                coarseNoise = kCoarseNoiseFactor * variance(0, split);
    return changedRows(detail, region, [&](int x, int y, std::span<float> row) {
        const float *low = coarse.at(0, x, y), *localEnergy = energy.at(0, x, y), *tone = tones.at(0, x, y);
        std::vector<float> gains(row.size());
        for (float& gain : gains) gain = limits.noise->gain(0, *tone++);
        for (std::size_t i = 0; i < row.size(); ++i) {
            const auto wienerGain = [gain = gains[i]](float signal, float noise) {
                return greater(1 - noise * gain / (signal + 1e-12F), 0);
            };
            row[i] = low[i] * wienerGain(square(low[i]), coarseNoise) +
                     (row[i] - low[i]) * wienerGain(localEnergy[i], fineNoise);
        }
    });
}

/// Clamps `detail` so that it cannot overshoot an edge. A pixel may gain about as much as it stands above
/// both sides of some line through it, or else part of the way to its highest neighbour, which steepens an
/// edge. On a plateau both are zero. The same holds for losing.
void limitOvershoot(Image& detail, const Image& photo, int radius) {
    // These scale a diagonal tap's offsets, the rise to a neighbour, and the height of a peak.
    constexpr float kDiagonal = 0.71F, kSteepening = 0.7F, kPeak = 1.3F;
    // This share of a peak's height over its lower side is subtracted, so that a faint glow beside a dark
    // edge is no peak.
    constexpr float kAsymmetryPenalty = 0.12F;
    const Rect region = detail.bounds();
    parallelRows(region.top, region.bottom, [&](int y) {
        const std::span<float> row = detail.row(0, y);
        const float* middle = photo.at(0, region.left, y);
        std::vector<float> rise(row.size()), fall(row.size());
        for (const auto& [across, down] : {std::pair{1, 0}, {0, 1}, {1, 1}, {1, -1}}) {
            std::array<std::ptrdiff_t, kTaps.size()> taps{};
            for (std::size_t k = 0; k < taps.size(); ++k)
                taps[k] = tapAt(kTaps[k] * (across * down == 0 ? 1 : kDiagonal), radius) *
                          (across + down * photo.stride());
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
                    fall[x],
                    greater(kPeak * dip, kSteepening * (*here - lesser(here[taps[0]], here[-taps[0]]))));
            }
        }
        // Detail is also limited to a third of the way to black or white.
        for (std::size_t x = 0; x < row.size(); ++x)
            row[x] = within(row[x], -lesser(fall[x], std::abs(middle[x]) / 3),
                            lesser(rise[x], std::abs(1 - middle[x]) / 3));
    });
}

}  // namespace

int DetailLimits::baseMargin() const {
    return noise || pores > 0 ? reachOf(splitLevels(*this)) + (noise ? reachOf(kEnergyLevels) : 0) : 0;
}

int DetailLimits::photoMargin() const {
    return std::max(baseMargin(), rims ? tapAt(kTaps.back(), radius) : 0);
}

Image limitedBase(const Image& photo, const Image& base, Rect region, const DetailLimits& limits) {
    Image result = base.blank(region, base.channels());
    for (int c = 0; c < base.channels(); ++c) {
        const Image plane = padded(photo, c, region.grown(limits.photoMargin())),
                    smooth = padded(base, c, region.grown(limits.baseMargin()));
        const Image fullDetail = changedRows(plane, smooth.bounds(), [&](int x, int y, std::span<float> row) {
            const float* low = smooth.at(0, x, y);
            for (float& value : row) value -= *low++;
        });
        Image detail = limits.noise
                           ? detailAboveNoise(fullDetail, smooth, region, base.channels() == 1, limits)
                           : fullDetail.copy(region);
        if (limits.pores > 0) {
            const Image coarse = smoothed(fullDetail, splitLevels(limits));
            detail = computeImage(detail, 1, [&](int, int x, int y) {
                return detail(0, x, y) + limits.pores * (coarse(0, x, y) - detail(0, x, y));
            });
        }
        if (limits.rims) limitOvershoot(detail, plane, limits.radius);
        parallelRows(region.top, region.bottom, [&](int y) {
            std::transform(detail.row(0, y).begin(), detail.row(0, y).end(), plane.at(0, region.left, y),
                           result.row(c, y).begin(), [](float part, float value) { return value - part; });
        });
    }
    return result;
}

}  // namespace edgewise
