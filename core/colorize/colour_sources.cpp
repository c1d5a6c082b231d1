#include "core/colorize/colour_sources.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

struct Contenders {
    std::vector<ColourSource> all;

    std::size_t bytes() const {
        std::size_t sum = 0;
        for (const ColourSource& each : all) sum += each.home ? each.home->bytes() : 0;
        return sum;
    }
};

/// How many other colours lie around a mark, in strokes about as long as its own.
float crowdAround(const Mark& mark, const std::vector<Mark>& marks) {
    constexpr float kFarApart = 4;  // Times their lengths together.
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
    float crowd = 0;
    for (const auto& [paint, weight] : paints) crowd += weight;
    return crowd;
}

/// A lone stroke stops at the first clear edge. Among other colours on a grey photo, they do the stopping,
/// and a gap between them would look like a mistake.
std::vector<ColourSource> withLimits(const std::vector<Mark>& marks, MarkCostSolver& solver, float reach) {
    constexpr float kLimitByGrey = 0.33F, kLimitByColour = 0.16F, kReachStops = 5;
    constexpr float kLargestCrowd = 10;  // Each of a crowd adds a stop.
    constexpr double kUsualLength = 100, kUsualWidths = 10;
    constexpr double kLongerIsStronger = 0.05, kLongerGoesFurther = 0.1;  // Exponents.
    // A long stroke is about a large area, in which a grey patch of shade would look like a bruise.
    constexpr float kTrace = 0.5F, kShort = 3, kLong = 10;  // The last two are in widths.
    const bool byGrey = solver.going() == MarkCostSolver::Going::ByGrey;
    std::vector<ColourSource> contenders;
    for (const Mark& mark : marks) {
        const auto claims = solver.claimsOf(mark);
        const float usual = byGrey ? kLimitByGrey * std::exp2(lesser(crowdAround(mark, marks), kLargestCrowd))
                                   : kLimitByColour;
        const float limit = claims->naturalLimit(
            usual * float(std::pow(mark.length / mark.width / kUsualWidths, kLongerGoesFurther)));
        contenders.push_back(
            {.claims = claims,
             .strength = float(std::pow(mark.length / kUsualLength, kLongerIsStronger)),
             .limit = lesser(limit * std::exp2(kReachStops * (reach - 0.5F)),
                             CostField::kHopeless / 2 / ColourSource::kTraceTo),
             .trace = byGrey ? kTrace * smoothStep(kShort, kLong, float(mark.length / mark.width)) : 0,
             .within = mark.within});
    }
    return contenders;
}

/// The lowest cost at which any mark that is free to go anywhere holds each pixel of the coarsest scale.
Image firmestHolds(const std::vector<ColourSource>& contenders, Size frame, int shrink) {
    Image firmest = filledImage(frame.rect(), frame, 1, CostField::kHopeless);
    for (const ColourSource& contender : contenders) {
        if (contender.within != 0) continue;
        for (const CostField& claim : contender.claims->parts) {
            const Rect part = claim.cost.bounds().enlarged(claim.shrink).shrunk(shrink) & frame.rect();
            const Image reduced = claim.shrink == shrink
                                      ? Image()
                                      : enlargeImage(claim.cost, double(claim.shrink) / shrink, part, frame);
            parallelRows(part.top, part.bottom, [&, limit = contender.limit](int y) {
                const float* cost = (reduced ? reduced : claim.cost).at(0, part.left, y);
                float* least = firmest.at(0, part.left, y);
                for (int x = 0; x < part.width(); ++x)
                    least[x] = lesser(least[x], cost[x] < limit ? cost[x] : CostField::kHopeless);
            });
        }
    }
    return firmest;
}

/// Each stroke finds its ways alone, so they may lead right through another's area: from the wall across the
/// hair to a shadow on the forehead. Home hangs together with the stroke, and is not far cheaper for another.
Image homeOf(const CostPyramid& claims, const Image& firmest) {
    constexpr float kOutbid = 2;        // Times the firmest hold.
    constexpr float kAtStart = 0.005F;  // A cost that only the stroke itself and what is just like it have.
    const CostField& last = claims.parts.back();
    constexpr uchar kOpen = 255, kHome = 1;
    cv::Mat1b ground(last.cost.height(), last.cost.width());
    cv::compare(asMat(last.cost), kOutbid * asMat(firmest) + kAtStart, ground, cv::CMP_LT);
    Rect finer;
    if (claims.parts.size() > 1) {
        const CostField& before = claims.parts.end()[-2];
        finer = before.cost.bounds().enlarged(before.shrink).shrunk(last.shrink);
    }
    Rect box;
    for (int y = 0; y < ground.rows; ++y) {
        const uchar* row = ground[y];
        for (int x = 0; x < ground.cols; ++x) {
            if (row[x] != kOpen || (last.cost(0, x, y) >= kAtStart && !finer.contains(x, y))) continue;
            cv::Rect filled;
            cv::floodFill(ground, {x, y}, kHome, &filled, 0, 0, 8);
            box = box | fromCv(filled);
        }
    }
    if (box.empty()) return filledImage({0, 0, 1, 1}, firmest.frame(), 1, CostField::kHopeless);
    Image home = last.cost.copy(box);
    for (int y = box.top; y < box.bottom; ++y) {
        for (int x = box.left; x < box.right; ++x) {
            if (ground(y, x) != kHome) home(0, x, y) = CostField::kHopeless;
        }
    }
    return home;
}

}  // namespace

Rect ColourSource::extent() const {
    Rect all;
    for (const auto& [cost, shrink] : claims->parts) {
        const Rect box = fromCv(cv::boundingRect(asMat(cost) < kFadeTo * limit));
        all = all | box.shifted(cost.bounds().left, cost.bounds().top).enlarged(shrink);
    }
    return all;
}

std::vector<ColourSource> colourSourcesOf(const std::vector<Mark>& marks, const Step& step,
                                          const StepInput& input, MarkCostSolver& solver) {
    const auto make = [&] {
        std::vector<ColourSource> all = withLimits(marks, solver, step.number("reach"));
        const int shrink = solvedScales(input.size()).front();
        const Image firmest = firmestHolds(all, input.size().shrunk(shrink), shrink);
        const auto findHome = [&](int i) {
            const std::vector<CostField>& parts = all[i].claims->parts;
            if (all[i].within == 0 && !parts.empty() && parts.back().shrink == shrink)
                all[i].home = share(homeOf(*all[i].claims, firmest));
        };
        parallelFor(int(all.size()), findHome, input.stop());
        return Contenders{std::move(all)};
    };
    return input.memoize(solver.keyOf(marks).add(step["reach"]), make)->all;
}

}  // namespace edgewise
