// The rim, the patches and the lines that cross the hole propose shifts, and graph cuts give each pixel one
// of them. The pieces are joined by their gradients, and patches mend the seams at the finer levels.

#include "core/solve/removal/montage.h"

#include <map>
#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/poisson/membrane.h"
#include "core/solve/removal/rim_shifts.h"
#include "core/solve/removal/shift_map.h"

namespace edgewise {
namespace {

/// A montage is made where the hole is at most this deep, and its box this large, in pixels. Its time grows
/// with the fourth power of the depth.
constexpr double kMontageDepth = 24, kMontageArea = 12'000;

/// How many of the patches' offsets are offered as shifts.
constexpr std::size_t kCommonOffsets = 20;

/// The roles for blending, in which the lines are absent, so that each side of one takes its tone from its
/// own rim. What they cut off from every rim is absent too.
Image partedRoles(const Image& roles, const std::vector<CrossingLine>& lines) {
    cv::Mat1b open(asMat(roles) == Membrane::kFree);
    for (const CrossingLine& line : lines) cv::line(open, line.entry, line.exit, 0);
    const cv::Mat1b known(asMat(roles) == Membrane::kFixed);
    cv::Mat1i parts;
    std::vector<bool> hasRim(cv::connectedComponents(open | known, parts, 4));
    for (int y = 0; y < parts.rows; ++y) {
        for (int x = 0; x < parts.cols; ++x) hasRim[parts(y, x)] = hasRim[parts(y, x)] || known(y, x) != 0;
    }
    return computeImage(roles, 1, [&](int, int x, int y) {
        return hasRim[parts(y - roles.bounds().top, x - roles.bounds().left)] ? roles(0, x, y)
                                                                              : Membrane::kAbsent;
    });
}

/// The hole with the gradients of its shifted pieces, and the photo's colours at its rim.
Image joinedPieces(const Image& photo, const Image& roles, Rect box, const cv::Mat2i& shifts,
                   const std::stop_token& stop) {
    const Rect bounds = roles.bounds();
    const auto shiftAt = [&](int x, int y) { return cv::Point(shifts(y - bounds.top, x - bounds.left)); };
    const auto copied = [&](int c, int x, int y, cv::Point shift) {
        return photo(c, std::clamp(x + shift.x, bounds.left, bounds.right - 1),
                     std::clamp(y + shift.y, bounds.top, bounds.bottom - 1));
    };
    Image change = filledImage(box, photo.frame(), 3, 0);
    forEachPixel(box, [&](int x, int y) {
        if (roles(0, x, y) != Membrane::kFree) return;
        for (const auto& [u, v] : {std::pair{x - 1, y}, {x + 1, y}, {x, y - 1}, {x, y + 1}}) {
            if (!box.contains(u, v) || roles(0, u, v) == Membrane::kAbsent) continue;
            const cv::Point own = shiftAt(x, y), next = shiftAt(u, v),
                            other = next == cv::Point() ? own : next;
            for (int c = 0; c < 3; ++c) {
                const auto step = [&](cv::Point shift) {
                    return copied(c, x, y, shift) - copied(c, u, v, shift);
                };
                change(c, x, y) +=
                    (step(own) + step(other)) / 2 - (copied(c, x, y, own) - copied(c, u, v, next));
            }
        }
    });
    Membrane membrane(roles.copy(box));
    for (int c = 0; c < 3; ++c) membrane.solve(change, c, stop);
    return computeImage(change, 3, [&](int c, int x, int y) {
        if (shiftAt(x, y) == cv::Point()) return photo(c, x, y);
        if (roles(0, x, y) == Membrane::kFree) return copied(c, x, y, shiftAt(x, y)) + change(c, x, y);
        // A pixel on a line takes the mean change of those beside it.
        float sum = 0, count = 0;
        for (const auto& [u, v] : {std::pair{x - 1, y}, {x + 1, y}, {x, y - 1}, {x, y + 1}}) {
            if (!box.contains(u, v) || roles(0, u, v) != Membrane::kFree) continue;
            sum += change(c, u, v);
            ++count;
        }
        return copied(c, x, y, shiftAt(x, y)) + sum / greater(count, 1);
    });
}

/// The offsets that most patches have.
std::vector<cv::Point> commonestOf(const Offsets& offsets) {
    std::map<std::pair<int, int>, int> counts;
    for (const cv::Vec2i& offset : offsets.toSource) ++counts[{offset[0], offset[1]}];
    counts.erase({0, 0});
    std::vector<cv::Point> commonest;
    while (!counts.empty() && commonest.size() < kCommonOffsets) {
        const auto most = std::ranges::max_element(counts, {}, [](const auto& each) { return each.second; });
        commonest.emplace_back(most->first.first, most->first.second);
        counts.erase(most);
    }
    return commonest;
}

/// The offsets of patches that follow the shift at their centres. One that is centred beside the hole takes
/// the shift of a pixel near it.
Offsets offsetsFrom(cv::Mat2i shifts, Rect bounds) {
    constexpr int kHalfPatch = FillLevel::kPatch / 2;
    const cv::Rect all({}, shifts.size());
    for (int round = 0; round < kHalfPatch; ++round) {
        const cv::Mat2i before = shifts.clone();
        forEachPixel(fromCv(all), [&](int x, int y) {
            for (const cv::Point next : {cv::Point(x - 1, y), {x + 1, y}, {x, y - 1}, {x, y + 1}}) {
                if (shifts(y, x) == cv::Vec2i() && all.contains(next)) shifts(y, x) = before(next);
            }
        });
    }
    return {bounds.shifted(-kHalfPatch, -kHalfPatch), 1, shifts};
}

}  // namespace

int montageHalvings(double depth, Size box) {
    if (depth <= FillLevel::kPatch) return 0;
    const double factor = std::max({2., depth / kMontageDepth, std::sqrt(double(box.area()) / kMontageArea)});
    return int(std::ceil(std::log2(factor)));
}

Fill montageOf(const Image& photo, const Image& roles, Rect box, Fill patches, double depth, int variation,
               const std::stop_token& stop) {
    if (patches.offsets.toSource.empty()) return patches;
    const FillLevel level(photo, roles, patches.colour);
    cv::Mat1b sources;
    cv::erode(level.known, sources, cv::Mat(), {-1, -1}, kSourceMargin);
    const ColourSlopes slopes(level);
    const std::vector<CrossingLine> lines = crossingLines(level, slopes, sources, depth);

    std::vector<cv::Point> offered;
    const auto offer = [&](const std::vector<cv::Point>& more) {
        for (const cv::Point shift : more) {
            if (std::ranges::find(offered, shift) == offered.end()) offered.push_back(shift);
        }
    };
    offer(rimShifts(level, sources, depth, variation, stop));
    offer(commonestOf(patches.offsets));
    for (const CrossingLine& line : lines) offer(shiftsAlong(line, variation));
    const cv::Mat2i shifts = shiftMap(level, sources, offered, slopes, lines, stop);

    cv::Mat1b unshifted;
    cv::inRange(shifts, cv::Scalar(), cv::Scalar(), unshifted);
    if (cv::countNonZero(unshifted & level.hole) > 0) return patches;
    Fill montage{joinedPieces(photo, partedRoles(roles, lines), box, shifts, stop),
                 offsetsFrom(shifts, roles.bounds()),
                 {lines}};
    const cv::Point2f origin = cv::Point(roles.bounds().left, roles.bounds().top);
    for (CrossingLine& line : montage.edges.lines) {
        line.entry += origin;
        line.exit += origin;
    }
    return montage;
}

}  // namespace edgewise
