#include "core/solve/removal/fill.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/solve/poisson/seamless.h"

namespace edgewise {
namespace {

/// For a hole of fewer pixels than `area`. A large one has had its search at the coarser scales, and where
/// few patches overlap, a choosy vote would show their sides.
struct Effort {
    int area, stride, rounds, choosiness;
};
constexpr std::array<Effort, 3> kEfforts{{{20'000, 1, 4, 3}, {200'000, 2, 3, 2}, {INT_MAX, 4, 1, 0}}};
constexpr int kFirstRounds = 8;
/// In a hole deeper than this, colours would drift from patch to patch, and one texture would flood the
/// others. What lies at the same height in a photo is mostly of the same kind, so that is preferred.
constexpr double kShallow = 30;
constexpr float kDeepHeightCost = 60;
/// Across a hole as thin as a scratch, the rim knows nearly as much as any one patch. So there the votes are
/// more even, and this much comes from the smooth guess.
constexpr float kSmoothShare = 0.15F;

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

Fill fillHole(const Image& photo, const Image& roles, Rect box, double depth, const Fill* coarser,
              const std::stop_token& stop) {
    if (cv::countNonZero(asMat(roles)(placeIn(roles, box)) == Membrane::kFixed) == 0) return {};
    const Image guess = coarser && coarser->colour
                            ? enlargeImage(coarser->colour, 2, box, photo.frame())
                            : withoutSeam(filledImage(box, photo.frame(), 3, 0), photo, roles, stop);
    FillLevel scene(photo, roles, guess);
    if (cv::countNonZero(scene.whole) == 0) return {withoutSeam(guess, photo, roles, stop)};

    const int area = cv::countNonZero(scene.hole);
    const Effort effort =
        *std::ranges::find_if(kEfforts, [&](const Effort& each) { return area < each.area; });
    const bool searchesAfar = effort.stride == 1, isFirst = !coarser || coarser->offsets.toSource.empty();
    if (depth > kShallow) {
        scene.mostBias *= float(std::max(kShallow / depth, 0.2));
        scene.heightCost = isFirst ? kDeepHeightCost : kDeepHeightCost / 4;
    }
    if (searchesAfar) scene.shunStrangers();
    const int reach = searchesAfar ? roles.bounds().size().longSide() / 2 : 2 * FillLevel::kPatch;
    PatchField field(std::move(scene), box, effort.stride, coarser ? coarser->offsets : Offsets(), stop);
    for (int round = isFirst ? kFirstRounds : effort.rounds; round > 0; --round) field.improve(reach);
    Image filling = withoutSeam(field.votes(photo, isFirst ? 1 : effort.choosiness), photo, roles, stop);
    if (isFirst) {
        filling = computeImage(filling, 3, [&](int c, int x, int y) {
            return std::lerp(filling(c, x, y), guess(c, x, y), kSmoothShare);
        });
    }
    return {std::move(filling), field.offsets()};
}

}  // namespace edgewise
