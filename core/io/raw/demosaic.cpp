// Gradient-based threshold-free demosaicing (Pekkucuksen and Altunbasak 2010). Differences between green and
// the other colours vary slowly, so they are what is interpolated: from the north, south, east and west, each
// weighted by how little they change in that direction.
//
// It works on fourth roots of the light. There a difference stays nearly constant across an edge between
// light and shade.

#include "core/base/vectors.h"
#include "core/image/rows.h"
#include "core/io/raw/bayer_mosaic.h"
#include "core/io/raw/highlights.h"

namespace edgewise {
namespace {

/// How many sites around a pixel decide it.
constexpr int kDemosaicReach = 14;
/// A tile's greatest size with that margin. Its planes then fit the L2 cache.
constexpr int kPitch = 192, kTileRows = 120;

/// The fourth root of light plus a floor, continued below black as a straight line. Averaging noisy roots
/// darkens a colour by about its variance over the floor, so the floor grows with that, or shadows would turn
/// green.
class SoftRoot {
public:
    /// `noise` is the standard deviation of the noisiest colour.
    explicit SoftRoot(float noise)
        : floor_(kLeastFloor + kFloorPerVariance * square(noise)),
          black_(std::sqrt(std::sqrt(floor_))),
          slope_(black_ / floor_ / 4),
          inverseSlope_(1 / slope_) {}

    float operator()(float light) const {
        return std::sqrt(std::sqrt(greater(light, 0) + floor_)) + lesser(light, 0) * slope_;
    }
    float undone(float root) const {
        const float above = square(square(root)) - floor_, below = (root - black_) * inverseSlope_;
        return root > black_ ? above : below;
    }

    /// About how much a root changes when its light does, for each share of that light.
    float changeForShare(float root) const { return lesser(root / 4, greater(root - black_, 0)); }

private:
    static constexpr float kFloorPerVariance = 600, kLeastFloor = 1.5e-3F;

    float floor_, black_, slope_, inverseSlope_;
};

/// Demosaics one tile. Its planes are flat arrays, so a site's neighbours lie at +-1 and +-kPitch. Each pass
/// leaves a little more of the margin meaningless.
class DemosaicTile {
public:
    /// `sites` is the tile within the mosaic, without its margin.
    DemosaicTile(const BayerMosaic& mosaic, Rect sites)
        : mosaic_(mosaic),
          area_(sites.grown(kDemosaicReach)),
          root_(mosaic.noise * std::ranges::max(mosaic.gains) / mosaic.gains[1]) {
        for (int x = 0; x < std::ssize(alternating_); ++x) alternating_[x] = float(x % 2);
    }

    /// Writes the tile into `result`, whose origin lies at the corner of `crop`.
    void run(Rect crop, Image& result) {
        // A row to spare before and after each plane.
        thread_local std::vector<float> planes(std::size_t(6) * kPitch * (kTileRows + 2));
        const auto plane = [&](int index) {
            return &planes[std::size_t(index * (kTileRows + 2) + 1) * kPitch];
        };
        float *const roots = plane(0), *const across = plane(1), *const down = plane(2),
                     *const acrossWeights = plane(3), *const downWeights = plane(4),
                     *const scratch = plane(5);

        const bool isClipped = read(scratch);
        if (isClipped) raiseClippedSites(scratch, across);
        fill(down, 1,
             [root = root_, light = isClipped ? across : scratch](int i, float) { return root(light[i]); });
        evenOutGreens(down, roots);
        findDifferences<1>(roots, across);
        findDifferences<kPitch>(roots, down);
        findWeights<1>(across, scratch, acrossWeights);
        findWeights<kPitch>(down, scratch, downWeights);

        // At red and blue sites: green less the site's own colour, and then green less the opposite colour.
        float *const own = scratch, *const opposite = across;
        fill(own, 10, [=](int i, float) {
            const auto side = [i](const float* differences, int step) {
                return 2 * (differences[i] + differences[i + 2 * step]) +
                       (3 * differences[i + step] + differences[i + 3 * step]);
            };
            const float west = acrossWeights[i - 2], east = acrossWeights[i + 2],
                        north = downWeights[i - 2 * kPitch], south = downWeights[i + 2 * kPitch];
            return (west * side(across, -1) + east * side(across, 1) +
                    (north * side(down, -kPitch) + south * side(down, kPitch))) /
                   (8 * (west + east + (north + south)));
        });
        fill(opposite, 13, [=](int i, float) {
            const auto corners = [=](int x, int y) {
                return own[i - y * kPitch - x] + own[i - y * kPitch + x] +
                       (own[i + y * kPitch - x] + own[i + y * kPitch + x]);
            };
            return (10 * corners(1, 1) - corners(1, 3) - corners(3, 1)) / 32;
        });
        for (int y = kDemosaicReach; y < area_.height() - kDemosaicReach; ++y) {
            const RgbRows rows = rowsIn(result, crop, y);
            write(roots + y * kPitch, own + y * kPitch, opposite + y * kPitch, y, rows);
            if (isClipped) estimateClipped(rows, mosaic_.clip);
        }
    }

private:
    /// For each site of the tile's row `y`: 1 if it is green, and else 0.
    const float* greensOf(int y) const {
        return &alternating_[mosaic_.colourAt(area_.left, area_.top + y) == 1];
    }
    /// The colour that the row has besides green.
    int rowColour(int y) const { return ((area_.top + y) ^ mosaic_.redY) & 1 ? 2 : 0; }

    RgbRows rowsIn(Image& result, Rect crop, int y) const {
        const auto row = [&](int c) {
            return std::span(result.at(c, area_.left + kDemosaicReach - crop.left, area_.top + y - crop.top),
                             area_.width() - 2 * kDemosaicReach);
        };
        return {row(0), row(1), row(2)};
    }

    /// Sets each site to `value(index, isGreen)`, except in the first and the last `inset` rows.
    template <class Value>
    void fill(float* plane, int inset, const Value value) const {
        const int width = area_.width();
        for (int y = inset; y < area_.height() - inset; ++y) {
            const float* greens = greensOf(y);
#pragma GCC ivdep
            for (int x = 0; x < width; ++x) plane[y * kPitch + x] = value(y * kPitch + x, greens[x]);
        }
    }

    /// Reads the white-balanced light, mirrored at the mosaic's edges. Returns whether any is nearly clipped.
    bool read(float* light) const {
        const auto mirrored = [](int at, int length) { return std::min(std::abs(at), 2 * length - 2 - at); };
        const Rect inside = area_ & mosaic_.size().rect();
        const int first = inside.left - area_.left, end = inside.right - area_.left, black = mosaic_.black;
        std::uint16_t peak = 0;
        for (int y = 0; y < area_.height(); ++y, light += kPitch) {
            const std::uint16_t* row = mosaic_.row(mirrored(area_.top + y, mosaic_.size().height));
            const float* greens = greensOf(y);
            const float greenGain = mosaic_.gains[1], otherGain = mosaic_.gains[rowColour(y)];
            const auto convert = [&](int x, int site) {
                peak = std::max(peak, row[site]);
                light[x] = float(row[site] - black) * (greens[x] > 0 ? greenGain : otherGain);
            };
            for (int x = 0; x < first; ++x) convert(x, -area_.left - x);
#pragma GCC ivdep
            for (int x = first, left = area_.left; x < end; ++x) convert(x, left + x);
            for (int x = end; x < area_.width(); ++x)
                convert(x, mirrored(area_.left + x, mosaic_.size().width));
        }
        return isNearClip(float(peak - black) * mosaic_.gains[1], 0.99F * mosaic_.clip[1]);
    }

    /// Estimates clipped sites, with the other two colours taken from the brightest neighbours. Demosaicing
    /// would otherwise carry the magenta of a blown sky into the branches in front of it.
    void raiseClippedSites(const float* light, float* raised) const {
        RunBuffer buffer;
        const int width = area_.width();
        const RgbRows rows = buffer.blank({0, 0, width, 1}).rgb;
        for (int y = 1; y < area_.height() - 1; ++y) {
            const float *at = light + y * kPitch, *greens = greensOf(y);
            float *const green = rows[1].data(), *const same = rows[rowColour(y)].data(),
                         *const other = rows[2 - rowColour(y)].data();
#pragma GCC ivdep
            for (int x = 0; x < width; ++x) {
                const auto around = [&](int step) { return greater(at[x - step], at[x + step]); };
                const float site = at[x], beside = around(1), above = around(kPitch),
                            diagonal = greater(around(kPitch - 1), around(kPitch + 1));
                green[x] = greens[x] > 0 ? site : greater(beside, above);
                same[x] = greens[x] > 0 ? beside : site;
                other[x] = greens[x] > 0 ? above : diagonal;
            }
            estimateClipped(rows, mosaic_.clip);
            for (int x = 0; x < width; ++x) raised[y * kPitch + x] = greens[x] > 0 ? +green[x] : +same[x];
        }
    }

    /// On many sensors the greens of red rows read a little more or less than those of blue rows, which would
    /// show as a fine grid. This removes a difference between the two, up to a size that no detail is lost
    /// by.
    void evenOutGreens(const float* roots, float* even) const {
        constexpr float kMostChange = 0.012F;  // A share of the light.
        fill(even, 3, [=, root = root_](int i, float isGreen) {
            const auto ring = [=](int first, int second) {
                return roots[i - first] + roots[i + first] + (roots[i - second] + roots[i + second]);
            };
            // A filter that passes nothing of a smooth picture.
            const float excess = (20 * roots[i] - 8 * ring(kPitch - 1, kPitch + 1) + 2 * ring(2, 2 * kPitch) +
                                  ring(2 * kPitch - 2, 2 * kPitch + 2)) /
                                 64,
                        limit = kMostChange * isGreen * root.changeForShare(roots[i]);
            return roots[i] - within(excess, -limit, limit);
        });
    }

    /// Green less the line's other colour, along rows or columns, by Hamilton and Adams' interpolation.
    template <int kStep>
    void findDifferences(const float* roots, float* differences) const {
        fill(differences, 5, [=](int i, float isGreen) {
            const float missingLessOwn = 0.5F * (roots[i - kStep] + roots[i + kStep] - roots[i]) -
                                         0.25F * (roots[i - 2 * kStep] + roots[i + 2 * kStep]);
            return (1 - 2 * isGreen) * missingLessOwn;
        });
    }

    /// The inverse square of how much the differences change in their direction, over 5 x 5 sites.
    template <int kStep>
    void findWeights(const float* differences, float* scratch, float* weights) const {
        constexpr float kLeastChange = 1e-4F;
        const auto sumOfFive = [](const float* at, int step) {
            return at[-2 * step] + at[-step] + at[0] + (at[step] + at[2 * step]);
        };
        fill(weights, 6,
             [=](int i, float) { return std::abs(differences[i - kStep] - differences[i + kStep]); });
        fill(scratch, 8, [=](int i, float) { return sumOfFive(weights + i, kPitch); });
        fill(weights, 8, [=](int i, float) { return 1 / square(sumOfFive(scratch + i, 1) + kLeastChange); });
    }

    /// Makes the pixels of the row `y`. A green site takes the mean differences of its four neighbours.
    void write(const float* roots, const float* own, const float* opposite, int y,
               const RgbRows& rows) const {
        const float* greens = greensOf(y);
        float *const green = rows[1].data(), *const same = rows[rowColour(y)].data(),
                     *const other = rows[2 - rowColour(y)].data();
        const SoftRoot root = root_;
#pragma GCC ivdep
        for (int x = 0; x < int(rows[1].size()); ++x) {
            const int i = x + kDemosaicReach;
            const auto difference = [&](const float* inRow, const float* inColumn) {
                const float here = inRow[i], mean = (inRow[i - 1] + inRow[i + 1] +
                                                     (inColumn[i - kPitch] + inColumn[i + kPitch])) /
                                                    4;
                return greens[i] > 0 ? mean : here;
            };
            const float site = roots[i], raised = site + own[i], greenRoot = greens[i] > 0 ? site : raised;
            green[x] = root.undone(greenRoot);
            same[x] = root.undone(greenRoot - difference(own, opposite));
            other[x] = root.undone(greenRoot - difference(opposite, own));
        }
    }

    const BayerMosaic& mosaic_;
    Rect area_;  ///< The tile with its margin, in the mosaic.
    SoftRoot root_;
    std::array<float, kPitch + 1> alternating_{};  ///< 0, 1, 0, 1...
};

}  // namespace

Image demosaic(const BayerMosaic& mosaic, Rect crop, Rect region, const std::stop_token& stop) {
    Image result(region, crop.size(), 3);
    if (region.empty()) return result;
    const std::vector<Rect> tiles = cutIntoTiles(region.shifted(crop.left, crop.top),
                                                 divideUp(region.width(), kPitch - 2 * kDemosaicReach),
                                                 divideUp(region.height(), kTileRows - 2 * kDemosaicReach));
    const auto makeTile = [&](int i) {
        vectorised([&] { DemosaicTile(mosaic, tiles[i]).run(crop, result); });
    };
    parallelFor(int(tiles.size()), makeTile, stop);
    return result;
}

}  // namespace edgewise
