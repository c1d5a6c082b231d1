#include "core/colorize/colour_sources.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The sources of all marks, in a form that can be memoized.
struct SourceList {
    std::vector<ColourSource> all;

    std::size_t bytes() const {
        std::size_t sum = 0;
        for (const ColourSource& each : all) sum += each.connectedCost ? each.connectedCost->bytes() : 0;
        return sum;
    }
};

/// A soft count of the other colours around a mark. Each counts most if it is near, and about as long.
float coloursAround(const Mark& mark, const std::vector<Mark>& marks) {
    // Marks do not count beyond a gap of this many times the sum of their lengths.
    constexpr float kFarApart = 4;
    std::vector<std::pair<Hash, float>> paints;
    for (const Mark& other : marks) {
        if (other.paint == mark.paint || other.keepsColour) continue;
        const Rect both = mark.bounds | other.bounds;
        const double gap =
            std::hypot(std::max(both.width() - mark.bounds.width() - other.bounds.width(), 0),
                       std::max(both.height() - mark.bounds.height() - other.bounds.height(), 0));
        const auto weight =
            float(std::min(other.length / mark.length, std::sqrt(mark.length / other.length)) *
                  smoothStep(kFarApart, 0, float(gap / (mark.length + other.length))));
        if (weight == 0) continue;
        const auto known = std::ranges::find(paints, other.paint, &std::pair<Hash, float>::first);
        float& most = (known == paints.end() ? paints.emplace_back(other.paint, 0) : *known).second;
        most = greater(most, square(weight));
    }
    float count = 0;
    for (const auto& [paint, weight] : paints) count += weight;
    return count;
}

/// Makes each mark's source, and chooses the cost at which it fades out. A lone stroke stops at the first
/// clear edge. On a grey photo, a stroke among other colours goes further: they bound it, and a gap between
/// them would look like a mistake.
std::vector<ColourSource> sourcesWithLimits(const std::vector<Mark>& marks, MarkCostSolver& solver,
                                            float reach) {
    // The first guess at the limit for each metric, and the stops (doublings) that the Reach control spans.
    constexpr float kLimitByGrey = 0.33F, kLimitByColour = 0.16F, kReachStops = 5;
    // Each neighbouring colour doubles the guess, up to this many times.
    constexpr float kMostColoursAround = 10;
    // The length of a typical stroke: in source pixels, and in its own widths.
    constexpr double kUsualLength = 100, kUsualWidths = 10;
    // The powers of a stroke's relative length by which its strength and its limit grow.
    constexpr double kStrengthExponent = 0.05, kLimitExponent = 0.1;
    // The tail's share rises to kMostTail between these two lengths, in widths. A long stroke is meant for a
    // large area, in which a patch of shade that stayed grey would look like a bruise.
    constexpr float kMostTail = 0.5F, kShort = 3, kLong = 10;
    const bool byGrey = solver.metric() == MarkCostSolver::Metric::ByGrey;
    std::vector<ColourSource> sources;
    for (const Mark& mark : marks) {
        const auto pyramid = solver.costsOf(mark);
        if (pyramid->fills) {
            sources.push_back({.costs = pyramid, .within = mark.within});
            continue;
        }
        const float usual =
            byGrey ? kLimitByGrey * std::exp2(lesser(coloursAround(mark, marks), kMostColoursAround))
                   : kLimitByColour;
        const float limit = pyramid->plateauNear(
            usual * float(std::pow(mark.length / mark.width / kUsualWidths, kLimitExponent)));
        sources.push_back(
            {.costs = pyramid,
             .strength = float(std::pow(mark.length / kUsualLength, kStrengthExponent)),
             .limit = lesser(limit * std::exp2(kReachStops * (reach - 0.5F)),
                             CostField::kInfiniteCost / 2 / ColourSource::kTailTo),
             .tail = byGrey ? kMostTail * smoothStep(kShort, kLong, float(mark.length / mark.width)) : 0,
             .within = mark.within});
    }
    return sources;
}

/// For each pixel of the coarsest scale, the lowest cost of any source that reaches it within its limit.
/// Sources that are confined to a selection are left out.
Image lowestCosts(const std::vector<ColourSource>& sources, Size frame, int shrink) {
    Image lowest = filledImage(frame.rect(), frame, 1, CostField::kInfiniteCost);
    for (const ColourSource& source : sources) {
        if (source.within != 0) continue;
        for (const CostField& level : source.costs->levels) {
            const Rect part = level.cost.bounds().enlarged(level.shrink).shrunk(shrink) & frame.rect();
            const Image reduced = level.shrink == shrink
                                      ? Image()
                                      : enlargeImage(level.cost, double(level.shrink) / shrink, part, frame);
            parallelRows(part.top, part.bottom, [&, limit = source.limit](int y) {
                const float* cost = (reduced ? reduced : level.cost).at(0, part.left, y);
                float* least = lowest.at(0, part.left, y);
                for (int x = 0; x < part.width(); ++x)
                    least[x] = lesser(least[x], cost[x] < limit ? cost[x] : CostField::kInfiniteCost);
            });
        }
    }
    return lowest;
}

/// Computes ColourSource::connectedCost, by a flood fill from the stroke over the pixels that are not far
/// cheaper for another source. Each stroke's paths are found alone, so they may lead right through another's
/// area: from the wall across the hair to a shadow on the forehead.
Image connectedCostOf(const CostPyramid& pyramid, const Image& lowest) {
    // The fill stops where the cost exceeds this many times the lowest.
    constexpr float kMostCostRatio = 2;
    // Only the stroke itself, and what is just like it, has a lower cost than this.
    constexpr float kSeedCost = 0.005F;
    const CostField& last = pyramid.levels.back();
    constexpr uchar kPassable = 255, kConnected = 1;
    cv::Mat1b states(last.cost.height(), last.cost.width());
    cv::compare(asMat(last.cost), kMostCostRatio * asMat(lowest) + kSeedCost, states, cv::CMP_LT);
    Rect finer;
    if (pyramid.levels.size() > 1) {
        const CostField& before = pyramid.levels.end()[-2];
        finer = before.cost.bounds().enlarged(before.shrink).shrunk(last.shrink);
    }
    Rect box;
    for (int y = 0; y < states.rows; ++y) {
        const uchar* row = states[y];
        for (int x = 0; x < states.cols; ++x) {
            if (row[x] != kPassable || (last.cost(0, x, y) >= kSeedCost && !finer.contains(x, y))) continue;
            cv::Rect filled;
            cv::floodFill(states, {x, y}, kConnected, &filled, 0, 0, 8);
            box = box | fromCv(filled);
        }
    }
    if (box.empty()) return filledImage({0, 0, 1, 1}, lowest.frame(), 1, CostField::kInfiniteCost);
    Image connectedCost = last.cost.copy(box);
    for (int y = box.top; y < box.bottom; ++y) {
        for (int x = box.left; x < box.right; ++x) {
            if (states(y, x) != kConnected) connectedCost(0, x, y) = CostField::kInfiniteCost;
        }
    }
    return connectedCost;
}

}  // namespace

Rect ColourSource::extent() const {
    Rect all;
    for (const auto& [cost, shrink] : costs->levels) {
        const Rect box = fromCv(cv::boundingRect(asMat(cost) < kFadeTo * limit));
        all = all | box.shifted(cost.bounds().left, cost.bounds().top).enlarged(shrink);
    }
    return all;
}

std::vector<ColourSource> colourSourcesOf(const std::vector<Mark>& marks, const Step& step,
                                          const StepInput& input, MarkCostSolver& solver) {
    const auto make = [&] {
        std::vector<ColourSource> all = sourcesWithLimits(marks, solver, step.number("reach"));
        const int shrink = solvedScales(input.size()).front();
        const Image lowest = lowestCosts(all, input.size().shrunk(shrink), shrink);
        const auto findConnected = [&](int i) {
            const std::vector<CostField>& levels = all[i].costs->levels;
            if (all[i].within == 0 && !levels.empty() && levels.back().shrink == shrink)
                all[i].connectedCost = share(connectedCostOf(*all[i].costs, lowest));
        };
        parallelFor(int(all.size()), findConnected, input.stop());
        return SourceList{std::move(all)};
    };
    return input.memoize(solver.keyOf(marks).add(step["reach"]), make)->all;
}

}  // namespace edgewise
