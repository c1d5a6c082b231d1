// The hole starts as the enlarged coarser fill, or else as a smooth interpolation of its rim. Rounds of patch
// search and voting improve it, and Poisson blending closes the seam.

#include "core/solve/removal/fill.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/solve/poisson/seamless.h"

namespace edgewise {
namespace {

/// The settings for a hole of fewer pixels than `area`: the spacing of patches, the rounds of search, and the
/// `selectivity` of PatchField::votes. A large hole has had its search at the coarser scales, and where few
/// patches overlap, a selective vote would show their sides.
struct Effort {
    int area, stride, rounds, selectivity;
};
constexpr std::array<Effort, 3> kEfforts{{{20'000, 1, 4, 3}, {200'000, 2, 3, 2}, {INT_MAX, 4, 1, 0}}};
/// How many pixels around its match a patch searches, once the coarser scales have placed it.
constexpr int kNearReach = 2 * FillLevel::kPatch;
/// The most rounds that mend a montage's seams. More would eat into its pieces, and repeat their neighbours.
constexpr int kMendingRounds = 2;
/// The rounds of search when there are no coarser matches to start from.
constexpr int kFirstRounds = 8;
/// In a hole deeper than this many source pixels, colours would drift from patch to patch, and one texture
/// would flood the others. So the bias is limited there, and patches from the same height are preferred: what
/// lies at the same height in a photo is mostly of the same kind.
constexpr double kDeepHole = 30;
/// FillLevel::heightCost for such a hole at the first level. Later levels use a quarter of it.
constexpr float kDeepHeightCost = 60;
/// The share of the smooth guess in the first level's result, whose votes are also more even. Across a hole
/// as thin as a scratch, the rim predicts nearly as well as any one patch.
constexpr float kSmoothShare = 0.15F;

Effort effortFor(const FillLevel& level) {
    const int area = cv::countNonZero(level.hole);
    return *std::ranges::find_if(kEfforts, [&](const Effort& each) { return area < each.area; });
}

/// Adds to the hole the smoothest field that makes `filling` meet the photo at the rim.
Image withoutSeam(const Image& filling, const Image& photo, const Image& roles, const std::stop_token& stop) {
    const Image field = seamlessOffset(filling, roles.copy(filling.bounds()), photo, false, stop);
    return computeImage(filling, 3, [&](int c, int x, int y) {
        return roles(0, x, y) == Membrane::kFree ? filling(c, x, y) + field(c, x, y) : photo(c, x, y);
    });
}

}  // namespace

int halvingsFor(double depth, Size context) {
    constexpr int kLeastPatchesAcross = 7;
    const double wanted = std::ceil(std::log2(std::max(depth, 1.) / FillLevel::kPatch));
    const double possible = std::log2(double(std::min(context.width, context.height)) /
                                      (kLeastPatchesAcross * FillLevel::kPatch));
    return std::max(int(std::min(wanted, possible)), 0);
}

Fill refineFill(const Image& photo, const Image& roles, Rect box, const Fill& coarser,
                const std::stop_token& stop) {
    const Image guess = enlargeImage(coarser.colour, 2, box, photo.frame());
    FillLevel level(photo, roles, guess);
    if (cv::countNonZero(level.validSources) == 0) return {withoutSeam(guess, photo, roles, stop)};
    const Effort effort = effortFor(level);
    PatchField field(std::move(level), box, effort.stride, coarser.offsets, stop);
    for (int round = std::min(effort.rounds, kMendingRounds); round > 0; --round) field.improve(kNearReach);
    Fill fill{withoutSeam(field.votes(photo, effort.selectivity), photo, roles, stop),
              field.offsets(),
              {coarser.edges.lines, 2 * coarser.edges.coarseness}};
    straighten(fill.colour, photo, roles, fill.edges);
    return fill;
}

Fill fillHole(const Image& photo, const Image& roles, Rect box, double depth, const Fill* coarser,
              const std::stop_token& stop, int seed) {
    if (cv::countNonZero(asMat(roles)(placeIn(roles, box)) == Membrane::kFixed) == 0) return {};
    const Image guess = coarser && coarser->colour
                            ? enlargeImage(coarser->colour, 2, box, photo.frame())
                            : withoutSeam(filledImage(box, photo.frame(), 3, 0), photo, roles, stop);
    FillLevel level(photo, roles, guess);
    if (cv::countNonZero(level.validSources) == 0) return {withoutSeam(guess, photo, roles, stop)};

    level.seed = seed;
    const Effort effort = effortFor(level);
    const bool searchesWidely = effort.stride == 1, isFirst = !coarser || coarser->offsets.toSource.empty();
    if (depth > kDeepHole) {
        level.mostBias *= float(std::max(kDeepHole / depth, 0.2));
        level.heightCost = isFirst ? kDeepHeightCost : kDeepHeightCost / 4;
    }
    if (searchesWidely) level.excludeUnlikeSources();
    const int reach = searchesWidely ? roles.bounds().size().longSide() / 2 : kNearReach;
    PatchField field(std::move(level), box, effort.stride, coarser ? coarser->offsets : Offsets(), stop);
    for (int round = isFirst ? kFirstRounds : effort.rounds; round > 0; --round) field.improve(reach);
    Image filling = withoutSeam(field.votes(photo, isFirst ? 1 : effort.selectivity), photo, roles, stop);
    if (isFirst) {
        filling = computeImage(filling, 3, [&](int c, int x, int y) {
            return std::lerp(filling(c, x, y), guess(c, x, y), kSmoothShare);
        });
    }
    return {std::move(filling), field.offsets()};
}

}  // namespace edgewise
