// The quantised sparse norm filter gives each pixel a "typical" value, which outliers do not affect. A pixel
// is a speck if it differs enough from that, stands clear of the whole border of its window, and lacks the
// soft profile of a star. A speck is replaced by a weighted mean of the nearest pixels that are not specks.

#include "core/solve/noise/specks.h"

#include <vector>

#include "core/filter/quantized.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

// How far `liesOnPureLine` looks each way, in pixels.
constexpr int kLineReach = 6;
// A value this close to 0 or 1 is pure black or white. It is less than one level of 8 bits.
constexpr float kPureWithin = 0.003F;
// Encoded values this close count as the same along a line.
constexpr float kSameOnLine = 0.01F;

// How far a speck must differ from the typical value at the middle sensitivity, encoded.
constexpr float kLeastContrast = 0.12F;
// How often that contrast halves over the range of the sensitivity.
constexpr float kSensitivityStops = 3;
// The contrast that salt and pepper needs. It is lower, because a pure value is evidence already.
constexpr float kLeastImpulseContrast = 0.05F;
// In `impulseShare`, a neighbour is far from a pure value if it differs by this much.
constexpr float kLoneImpulseContrast = 0.3F;
// The required contrast is multiplied by 1 plus this times the range of values on the window's border,
// because in texture chance makes larger peaks.
constexpr float kUnevenBorderPenalty = 8;

// How far a neighbour lies below the speck, as a share of the speck's contrast. Between the first two it is a
// shoulder, as a star has. Short of the third it is the speck's fringe, and is replaced too.
constexpr float kShoulderFrom = 0.1F, kShoulderTo = 0.75F, kFringeTo = 0.8F;
// A bright spot with this many shoulders among its eight neighbours is taken for a star.
constexpr int kShouldersOfAStar = 3;
constexpr float kSparesStarsUpTo = 0.6F;  // Above this sensitivity, stars are removed too.

// The filter's threshold when a speck is replaced. It is wide, because the typical value is coarsely
// quantised.
constexpr float kRepairThreshold = 0.1F;

bool isBlackOrWhite(float value) {
    return std::abs(value) < kPureWithin || std::abs(value - 1) < kPureWithin;
}

/// The weight of a neighbour at the offset (across, down): the filter's, over the distance to the fourth
/// power.
float repairWeight(float difference, int across, int down, const SpeckOptions& options) {
    return sparseNormWeight(difference, options.filter.p, kRepairThreshold) /
           square(float(across * across + down * down));
}

/// Finds and replaces the specks of one channel in one tile.
class SpeckRepairer {
public:
    SpeckRepairer(const Image& input, int channel, Rect tile, const SpeckOptions& options)
        : input_(input),
          channel_(channel),
          tile_(tile),
          options_(options),
          radius_(options.filter.radius),
          frame_(input.frame().rect()),
          examined_(tile.grown(2 * radius_) & frame_),
          isMarked_(examined_.area()) {}

    /// Writes the replacements to `output`, and leaves its other values alone.
    void run(const Image& typical, Image& output) {
        const float least = kLeastContrast * std::exp2(kSensitivityStops * (0.5F - options_.sensitivity));
        const float candidateContrast = options_.impulses ? kLeastImpulseContrast : least;
        for (int y = examined_.top; y < examined_.bottom; ++y) {
            const float* values = input_.at(channel_, examined_.left, y);
            const float* typicalRow = typical.at(channel_, examined_.left, y);
            for (int i = 0, width = examined_.width(); i < width; ++i) {
                const float excess = values[i] - typicalRow[i];
                if (std::abs(excess) <= candidateContrast || !(excess > 0 ? options_.bright : options_.dark))
                    continue;
                const int x = examined_.left + i;
                if (options_.impulses && isBlackOrWhite(values[i])) {
                    if (!liesOnPureLine(x, y)) mark(x, y);
                } else if (std::abs(excess) > least && isIsolated(x, y, excess, least) &&
                           !looksOptical(x, y, excess)) {
                    markWithFringe(x, y, excess);
                }
            }
        }
        for (const auto& [x, y] : marked_) {
            if (tile_.contains(x, y)) output(channel_, x, y) = repaired(x, y, typical(channel_, x, y));
        }
    }

private:
    float at(int x, int y) const { return input_(channel_, x, y); }
    std::size_t index(int x, int y) const {
        return std::size_t(y - examined_.top) * examined_.width() + (x - examined_.left);
    }
    void mark(int x, int y) {
        if (!isMarked_[index(x, y)]) marked_.emplace_back(x, y);
        isMarked_[index(x, y)] = true;
    }
    template <class Visit>
    void forEachInWindow(int x, int y, int reach, const Visit& visit) const {
        const Rect window = Rect{x, y, x + 1, y + 1}.grown(reach) & frame_;
        for (int v = window.top; v < window.bottom; ++v) {
            for (int u = window.left; u < window.right; ++u) visit(u, v);
        }
    }

    /// A scan's border or a ruled line is pure black or white too, but chance does not line pixels up.
    bool liesOnPureLine(int x, int y) const {
        const auto alike = [&](int u, int v) {
            return int(frame_.contains(u, v) && std::abs(at(u, v) - at(x, y)) < kSameOnLine);
        };
        int across = 0, down = 0;
        for (int i = -kLineReach; i <= kLineReach; ++i) {
            across += alike(x + i, y);
            down += alike(x, y + i);
        }
        return std::max(across, down) > 3 * kLineReach / 2;
    }

    /// A line or a corner continues through the border of the window. A speck stands clear of all of that
    /// border, and by more where it is uneven. `excess` is the pixel less its typical value.
    bool isIsolated(int x, int y, float excess, float least) const {
        const float sign = std::copysign(1.F, excess);
        float nearest = INFINITY, farthest = -INFINITY;
        const auto compareWith = [&](int u, int v) {
            if (!frame_.contains(u, v) ||
                (options_.impulses && isBlackOrWhite(at(u, v)) && !isBlackOrWhite(at(x, y) - excess)))
                return;
            nearest = lesser(nearest, sign * (at(x, y) - at(u, v)));
            farthest = greater(farthest, sign * (at(x, y) - at(u, v)));
        };
        for (int i = -radius_; i < radius_ && nearest > least; ++i) {
            compareWith(x + i, y - radius_);
            compareWith(x + radius_, y + i);
            compareWith(x - i, y + radius_);
            compareWith(x - radius_, y - i);
        }
        return farthest >= nearest && nearest > least * (1 + kUnevenBorderPenalty * (farthest - nearest));
    }

    /// Stars and catchlights have passed through the lens, and so have shoulders. A hot pixel has none.
    bool looksOptical(int x, int y, float excess) const {
        if (excess < 0 || options_.sensitivity > kSparesStarsUpTo) return false;
        int shoulders = 0;
        forEachInWindow(x, y, 1, [&](int u, int v) {
            const float fall = (at(x, y) - at(u, v)) / excess;
            shoulders += int(std::abs(fall) > kShoulderFrom && fall < kShoulderTo);
        });
        return shoulders >= kShouldersOfAStar;
    }

    /// Marks a speck, and the pixels near it that share enough of its `excess`.
    void markWithFringe(int x, int y, float excess) {
        forEachInWindow(x, y, radius_ - 1, [&](int u, int v) {
            if (examined_.contains(u, v) && (at(x, y) - at(u, v)) / excess < kFringeTo) mark(u, v);
        });
    }

    /// The filter's weighted mean of the nearest good values, weighed by how near each is to the typical one.
    float repaired(int x, int y, float typical) const {
        for (int reach = 1; reach <= radius_; ++reach) {
            float sum = 0, total = 0;
            forEachInWindow(x, y, reach, [&](int u, int v) {
                const float mass = isMarked_[index(u, v)] ? 0
                                   : options_.filter.mass ? (*options_.filter.mass)(0, u, v)
                                                          : 1;
                if (mass == 0) return;
                const float weight = mass * repairWeight(at(u, v) - typical, u - x, v - y, options_);
                sum += weight * at(u, v);
                total += weight;
            });
            if (total > 0) return sum / total;
        }
        return typical;
    }

    const Image& input_;
    int channel_;
    Rect tile_;
    const SpeckOptions& options_;
    int radius_;
    /// The picture's bounds, and the tile with the margin in which specks are also looked for.
    Rect frame_, examined_;
    std::vector<bool> isMarked_;  ///< For each pixel of `examined_`.
    std::vector<std::pair<int, int>> marked_;
};

}  // namespace

int speckMargin(int radius) {
    return 4 * radius + kLineReach;
}

Image removeSpecks(const Image& input, Rect region, const SpeckOptions& options) {
    const Image typical =
        quantizedFilter(input, region.grown(2 * options.filter.radius) & input.frame().rect(), options.filter,
                        QuantizedLevels::Coarse);
    Image output = input.copy(region);
    const std::vector<Rect> tiles =
        cutIntoTiles(region, 1, divideUp(region.height(), 64 * options.filter.radius));
    parallelFor(
        3 * int(tiles.size()),
        [&](int i) { SpeckRepairer(input, i % 3, tiles[i / 3], options).run(typical, output); },
        options.filter.stop);
    return output;
}

Image removeWholeSpecks(const Image& input, Rect region, const SpeckOptions& options) {
    const int radius = options.filter.radius;
    const Image byChannel = removeSpecks(input, region.grown(radius) & input.frame().rect(), options);
    const auto isSpeck = [&](int c, int x, int y) {
        return byChannel(c, x, y) != input(c, x, y) && !(options.impulses && isBlackOrWhite(input(c, x, y)));
    };
    const auto hasSpeck = [&](int x, int y) {
        return isSpeck(0, x, y) || isSpeck(1, x, y) || isSpeck(2, x, y);
    };
    Image output = byChannel.copy(region);
    const auto repairPixel = [&](int x, int y) {
        const int channel = isSpeck(1, x, y) ? 1 : isSpeck(0, x, y) ? 0 : 2;
        for (int reach = 1; reach <= radius; ++reach) {
            std::array<float, 3> sums{};
            float total = 0;
            const Rect window = Rect{x, y, x + 1, y + 1}.grown(reach) & byChannel.bounds();
            for (int v = window.top; v < window.bottom; ++v) {
                for (int u = window.left; u < window.right; ++u) {
                    if (hasSpeck(u, v)) continue;
                    const float weight = repairWeight(byChannel(channel, u, v) - byChannel(channel, x, y),
                                                      u - x, v - y, options) *
                                         (options.filter.mass ? (*options.filter.mass)(0, u, v) : 1);
                    for (int c = 0; c < 3; ++c) sums[c] += weight * byChannel(c, u, v);
                    total += weight;
                }
            }
            if (total == 0) continue;
            for (int c = 0; c < 3; ++c) output(c, x, y) = sums[c] / total;
            return;
        }
    };
    parallelRows(region.top, region.bottom, [&](int y) {
        const auto isSame = [&](int c) {
            return std::ranges::equal(output.row(c, y),
                                      std::span(input.at(c, region.left, y), region.width()));
        };
        if (isSame(0) && isSame(1) && isSame(2)) return;
        for (int x = region.left; x < region.right; ++x) {
            if (hasSpeck(x, y)) repairPixel(x, y);
        }
    });
    return output;
}

double impulseShare(const Image& input, Rect region) {
    const Rect inner = region.grown(-1);
    int count = 0;
    for (int c = 0; c < 3; ++c) {
        for (int y = inner.top; y < inner.bottom; ++y) {
            for (int x = inner.left; x < inner.right; ++x) {
                if (!isBlackOrWhite(input(c, x, y))) continue;
                int alike = 0;
                for (int i = 0; i < 9; ++i)
                    alike += int(std::abs(input(c, x + i % 3 - 1, y + i / 3 - 1) - input(c, x, y)) <
                                 kLoneImpulseContrast);
                count += int(alike <= 2);
            }
        }
    }
    return count / (3. * double(inner.area()) + 1);
}

}  // namespace edgewise
