// However low p is, the foot of a soft edge differs too little from its plateau to be told from texture, and
// neither can noise. Both end up in the detail layer. Shape tells the first apart: texture has peaks, and an
// edge only rises. Strength tells the second.

#include "core/solve/noise/detail_limits.h"

#include "core/image/rows.h"

namespace edgewise {
namespace {

constexpr int kEnergyLevels = 2;
constexpr float kFineDoubt = 2.5F, kCoarseDoubt = 5.5F;  // Times the variance, which chance often exceeds.
constexpr float kCompression = 0.7F / 255;         // What a JPEG adds everywhere but in the flattest places.
constexpr std::array kTaps{0.15, 0.35, 0.7, 1.4};  // In radii.

int tapAt(double radii, int radius) {
    return int(std::ceil(radii * radius));
}

/// Of `smoothed`.
int reachOf(int levels) {
    return 2 * ((1 << levels) - 1);
}

/// How often to smooth, to part the finest detail from the rest. Pores are about half of the radius wide.
int splitLevels(const DetailLimits& restraint) {
    if (restraint.pores > 0) return std::clamp(int(std::lround(std::log2(restraint.radius / 3.))), 1, 3);
    return restraint.shrink == 1 ? 2 : 1;
}

/// One channel over `bounds`. Beyond the frame its edge repeats.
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

/// By binomial filters with ever wider holes, so that the standard deviation is 1, 2.2 or 4.6 pixels. The
/// result is smaller by its reach.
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

/// `change(x, y, row)` is called for each row of a copy of `region`.
template <class Change>
Image changedRows(const Image& image, Rect region, const Change& change) {
    Image result = image.copy(region);
    parallelRows(region.top, region.bottom, [&](int y) { change(region.left, y, result.row(0, y)); });
    return result;
}

/// Fine detail counts by its energy nearby, as in a Wiener filter, and coarser detail by its own size.
Image aboveNoise(const Image& detail, const Image& tones, Rect region, bool isLuma,
                 const DetailLimits& restraint) {
    const int levels = splitLevels(restraint);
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
            return restraint.noise->variance(c, lowest / float(restraint.shrink),
                                             highest / float(restraint.shrink));
        };
        return square(restraint.noiseScale) * (of(0) + colour * (of(1) + of(2))) / 3;
    };
    const float split = 0.33F / float(1 << levels);  // Cycles a pixel.
    const float fineNoise = kFineDoubt * (variance(split, 0.7F) + square(kCompression * restraint.noiseScale /
                                                                         float(restraint.shrink))),
                coarseNoise = kCoarseDoubt * variance(0, split);
    return changedRows(detail, region, [&](int x, int y, std::span<float> row) {
        const float *low = coarse.at(0, x, y), *near = energy.at(0, x, y), *tone = tones.at(0, x, y);
        std::vector<float> gains(row.size());
        for (float& gain : gains) gain = restraint.noise->gain(0, *tone++);
        for (std::size_t i = 0; i < row.size(); ++i) {
            const auto share = [gain = gains[i]](float signal, float noise) {
                return greater(1 - noise * gain / (signal + 1e-12F), 0);
            };
            row[i] =
                low[i] * share(square(low[i]), coarseNoise) + (row[i] - low[i]) * share(near[i], fineNoise);
        }
    });
}

/// A pixel may gain about as much as it stands above both sides of some line through it, or else part of the
/// way to its highest neighbour, which steepens an edge. On a plateau both are zero. The same holds for
/// losing.
void holdRims(Image& detail, const Image& photo, int radius) {
    constexpr float kDiagonal = 0.71F, kSteepening = 0.7F, kPeak = 1.3F;
    constexpr float kLopsided = 0.12F;  // So a faint glow beside a dark edge is no peak.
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
                const auto standing = [](float one, float other) {
                    return lesser(one, other) - kLopsided * greater(one, other);
                };
                const float peak = standing(*here - along(1, lesser), *here - along(-1, lesser)),
                            dip = standing(along(1, greater) - *here, along(-1, greater) - *here);
                rise[x] = greater(
                    rise[x],
                    greater(kPeak * peak, kSteepening * (greater(here[taps[0]], here[-taps[0]]) - *here)));
                fall[x] = greater(
                    fall[x],
                    greater(kPeak * dip, kSteepening * (*here - lesser(here[taps[0]], here[-taps[0]]))));
            }
        }
        // Nor is it driven into black or white.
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

Image restrainedBase(const Image& photo, const Image& base, Rect region, const DetailLimits& restraint) {
    Image result = base.blank(region, base.channels());
    for (int c = 0; c < base.channels(); ++c) {
        const Image plane = padded(photo, c, region.grown(restraint.photoMargin())),
                    smooth = padded(base, c, region.grown(restraint.baseMargin()));
        const Image whole = changedRows(plane, smooth.bounds(), [&](int x, int y, std::span<float> row) {
            const float* low = smooth.at(0, x, y);
            for (float& value : row) value -= *low++;
        });
        Image detail = restraint.noise ? aboveNoise(whole, smooth, region, base.channels() == 1, restraint)
                                       : whole.copy(region);
        if (restraint.pores > 0) {
            const Image coarse = smoothed(whole, splitLevels(restraint));
            detail = computeImage(detail, 1, [&](int, int x, int y) {
                return detail(0, x, y) + restraint.pores * (coarse(0, x, y) - detail(0, x, y));
            });
        }
        if (restraint.rims) holdRims(detail, plane, restraint.radius);
        parallelRows(region.top, region.bottom, [&](int y) {
            std::transform(detail.row(0, y).begin(), detail.row(0, y).end(), plane.at(0, region.left, y),
                           result.row(c, y).begin(), [](float part, float value) { return value - part; });
        });
    }
    return result;
}

}  // namespace edgewise
