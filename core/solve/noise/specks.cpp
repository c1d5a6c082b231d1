#include "core/solve/noise/specks.h"

#include <vector>

#include "core/filter/quantized.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

constexpr int kLineReach = 6;
constexpr float kPureWithin = 0.003F;  // Less than one level of 8 bits.
constexpr float kSameOnLine = 0.01F;

// How far a speck stands out from the typical value, encoded.
constexpr float kLeastContrast = 0.12F;         // At the middle sensitivity,
constexpr float kSensitivityStops = 3;          // which spans this many doublings.
constexpr float kLeastImpulseContrast = 0.05F;  // Purity is evidence already.
constexpr float kLoneImpulseContrast = 0.3F;
constexpr float kUnevenRimPenalty = 8;  // In texture, chance makes larger peaks.

// How far a neighbour has fallen from the speck, as a share of its contrast.
constexpr float kShoulderFrom = 0.1F, kShoulderTo = 0.75F, kFringeTo = 0.8F;
constexpr int kShouldersOfAStar = 3;
constexpr float kSparesStarsUpTo = 0.6F;  // Sensitivity.

constexpr float kMendThreshold = 0.1F;  // The filter's. It is wide, because the typical value is coarse.

bool isPure(float value) {
    return std::abs(value) < kPureWithin || std::abs(value - 1) < kPureWithin;
}

float mendingWeight(float difference, int across, int down, const SpeckOptions& options) {
    return sparseNormWeight(difference, options.filter.p, kMendThreshold) /
           square(float(across * across + down * down));
}

/// Finds and mends the specks of one channel in one tile.
class SpeckMender {
public:
    SpeckMender(const Image& input, int channel, Rect tile, const SpeckOptions& options)
        : input_(input),
          channel_(channel),
          tile_(tile),
          options_(options),
          radius_(options.filter.radius),
          frame_(input.frame().rect()),
          judged_(tile.grown(2 * radius_) & frame_),
          bad_(judged_.area()) {}

    void run(const Image& typical, Image& output) {
        const float least = kLeastContrast * std::exp2(kSensitivityStops * (0.5F - options_.sensitivity));
        const float suspect = options_.impulses ? kLeastImpulseContrast : least;
        for (int y = judged_.top; y < judged_.bottom; ++y) {
            const float* values = input_.at(channel_, judged_.left, y);
            const float* usual = typical.at(channel_, judged_.left, y);
            for (int i = 0, width = judged_.width(); i < width; ++i) {
                const float excess = values[i] - usual[i];
                if (std::abs(excess) <= suspect || !(excess > 0 ? options_.bright : options_.dark)) continue;
                const int x = judged_.left + i;
                if (options_.impulses && isPure(values[i])) {
                    if (!liesOnPureLine(x, y)) mark(x, y);
                } else if (std::abs(excess) > least && standsAlone(x, y, excess, least) &&
                           !looksOptical(x, y, excess)) {
                    markWithFringe(x, y, excess);
                }
            }
        }
        for (const auto& [x, y] : marked_) {
            if (tile_.contains(x, y)) output(channel_, x, y) = mended(x, y, typical(channel_, x, y));
        }
    }

private:
    float at(int x, int y) const { return input_(channel_, x, y); }
    std::size_t index(int x, int y) const {
        return std::size_t(y - judged_.top) * judged_.width() + (x - judged_.left);
    }
    void mark(int x, int y) {
        if (!bad_[index(x, y)]) marked_.emplace_back(x, y);
        bad_[index(x, y)] = true;
    }
    template <class Visit>
    void around(int x, int y, int reach, const Visit& visit) const {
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

    /// A line or a corner continues through the rim of the window; a speck stands clear of all of it, and by
    /// more where the rim is itself uneven.
    bool standsAlone(int x, int y, float excess, float least) const {
        const float sign = std::copysign(1.F, excess);
        float nearest = INFINITY, farthest = -INFINITY;
        const auto meet = [&](int u, int v) {
            if (!frame_.contains(u, v) ||
                (options_.impulses && isPure(at(u, v)) && !isPure(at(x, y) - excess)))
                return;
            nearest = lesser(nearest, sign * (at(x, y) - at(u, v)));
            farthest = greater(farthest, sign * (at(x, y) - at(u, v)));
        };
        for (int i = -radius_; i < radius_ && nearest > least; ++i) {
            meet(x + i, y - radius_);
            meet(x + radius_, y + i);
            meet(x - i, y + radius_);
            meet(x - radius_, y - i);
        }
        return farthest >= nearest && nearest > least * (1 + kUnevenRimPenalty * (farthest - nearest));
    }

    /// Stars and catchlights have passed through the lens, and so have shoulders. A hot pixel has none.
    bool looksOptical(int x, int y, float excess) const {
        if (excess < 0 || options_.sensitivity > kSparesStarsUpTo) return false;
        int shoulders = 0;
        around(x, y, 1, [&](int u, int v) {
            const float fall = (at(x, y) - at(u, v)) / excess;
            shoulders += int(std::abs(fall) > kShoulderFrom && fall < kShoulderTo);
        });
        return shoulders >= kShouldersOfAStar;
    }

    void markWithFringe(int x, int y, float excess) {
        around(x, y, radius_ - 1, [&](int u, int v) {
            if (judged_.contains(u, v) && (at(x, y) - at(u, v)) / excess < kFringeTo) mark(u, v);
        });
    }

    /// The filter's weighted mean of the nearest good values, weighed by how near each is to the typical one.
    float mended(int x, int y, float typical) const {
        for (int reach = 1; reach <= radius_; ++reach) {
            float sum = 0, total = 0;
            around(x, y, reach, [&](int u, int v) {
                const float mass = bad_[index(u, v)]      ? 0
                                   : options_.filter.mass ? (*options_.filter.mass)(0, u, v)
                                                          : 1;
                if (mass == 0) return;
                const float weight = mass * mendingWeight(at(u, v) - typical, u - x, v - y, options_);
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
    Rect frame_, judged_;
    std::vector<bool> bad_;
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
        [&](int i) { SpeckMender(input, i % 3, tiles[i / 3], options).run(typical, output); },
        options.filter.stop);
    return output;
}

Image removeWholeSpecks(const Image& input, Rect region, const SpeckOptions& options) {
    const int radius = options.filter.radius;
    const Image apart = removeSpecks(input, region.grown(radius) & input.frame().rect(), options);
    const auto isSpeck = [&](int c, int x, int y) {
        return apart(c, x, y) != input(c, x, y) && !(options.impulses && isPure(input(c, x, y)));
    };
    const auto isBad = [&](int x, int y) { return isSpeck(0, x, y) || isSpeck(1, x, y) || isSpeck(2, x, y); };
    Image output = apart.copy(region);
    const auto mend = [&](int x, int y) {
        const int channel = isSpeck(1, x, y) ? 1 : isSpeck(0, x, y) ? 0 : 2;
        for (int reach = 1; reach <= radius; ++reach) {
            std::array<float, 3> sums{};
            float total = 0;
            const Rect window = Rect{x, y, x + 1, y + 1}.grown(reach) & apart.bounds();
            for (int v = window.top; v < window.bottom; ++v) {
                for (int u = window.left; u < window.right; ++u) {
                    if (isBad(u, v)) continue;
                    const float weight =
                        mendingWeight(apart(channel, u, v) - apart(channel, x, y), u - x, v - y, options) *
                        (options.filter.mass ? (*options.filter.mass)(0, u, v) : 1);
                    for (int c = 0; c < 3; ++c) sums[c] += weight * apart(c, u, v);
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
            if (isBad(x, y)) mend(x, y);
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
                if (!isPure(input(c, x, y))) continue;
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
