// The rim is cut into cells. Each is compared with the surroundings at every shift, and the sum of
// neighbouring cells' errors is the error of a stretch of the rim.

#include "core/solve/removal/rim_shifts.h"

#include <opencv2/imgproc.hpp>

#include "core/base/vectors.h"
#include "core/image/opencv_view.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The width of the rim, and the side of a cell, in pixels.
constexpr int kRimBand = 4, kRimCell = 12;
/// The inside of the hole is sampled at this spacing.
constexpr int kInsideSpacing = 4;
/// The longest shift, in depths of the hole: across it, and as far again.
constexpr double kLongestShift = 4.5;
/// A stretch is the rim within this many cells of a cell. It must fill the hole within this many depths.
constexpr double kStretchReach = 1.5;
/// The share of the squared difference in mean colour that is forgiven, since blending will remove it.
constexpr float kMeanDiscount = 0.6F;
/// An error is multiplied by 1 plus this times the share of the hole nearby that the shift cannot fill.
constexpr float kUnfilledPenalty = 4;
/// How many shifts each stretch proposes, how many the whole rim does, and how far apart they must be.
constexpr int kShiftsPerStretch = 2, kShiftsOfWhole = 8, kShiftSpacing = 4;
/// A variation rules out shifts in blocks of this side, and leaves one block in so many.
constexpr int kRuledOutBlock = 8, kBlocksPerKept = 3;

/// A square of the level, and what it finds at each shift. A matrix has no shift in its middle.
struct RimCell {
    cv::Point centre;
    std::vector<cv::Point> rim, inside;
    cv::Mat1f errors;    ///< The squared error of the rim's samples, summed.
    cv::Mat1f matched;   ///< How many of them have a source.
    cv::Mat1f unfilled;  ///< How many of the samples inside have none.
};

std::vector<RimCell> rimCellsOf(const FillLevel& level) {
    cv::Mat1b near;
    cv::dilate(level.hole, near, cv::Mat(), {-1, -1}, kRimBand);
    const cv::Rect box = cv::boundingRect(near);
    std::vector<RimCell> cells;
    for (const Rect tile :
         cutIntoTiles(fromCv(box), divideUp(box.width, kRimCell), divideUp(box.height, kRimCell))) {
        RimCell cell{{(tile.left + tile.right) / 2, (tile.top + tile.bottom) / 2}};
        for (int y = tile.top; y < tile.bottom; ++y) {
            for (int x = tile.left; x < tile.right; ++x) {
                if (near(y, x) != 0 && level.known(y, x) != 0 && (x + y) % 2 == 0)
                    cell.rim.emplace_back(x, y);
                if (level.hole(y, x) != 0 && x % kInsideSpacing == 0 && y % kInsideSpacing == 0)
                    cell.inside.emplace_back(x, y);
            }
        }
        if (!cell.rim.empty() || !cell.inside.empty()) cells.push_back(std::move(cell));
    }
    return cells;
}

/// Fills a cell's matrices. `planes` are the level's four channels and 1 where there is a source, each with a
/// border of `reach`, which is the longest shift.
void compareAtAllShifts(RimCell& cell, const std::array<cv::Mat1f, 5>& planes, cv::Point reach) {
    const int width = 2 * reach.x + 1, height = 2 * reach.y + 1;
    for (cv::Mat1f* each : {&cell.errors, &cell.matched, &cell.unfilled})
        *each = cv::Mat1f(height, width, 0.F);
    std::vector<float> sums(3 * std::size_t(width));

    for (int y = 0; y < height; ++y) {
        float *errors = cell.errors[y], *matched = cell.matched[y], *unfilled = cell.unfilled[y];
        float *redSum = sums.data(), *greenSum = redSum + width, *blueSum = greenSum + width;
        std::ranges::fill(sums, 0);
        for (const cv::Point at : cell.rim) {
            const auto row = [&](int c) { return &planes[c](at.y + y, at.x); };
            const float *red = row(0), *green = row(1), *blue = row(2), *rough = row(3), *isSource = row(4);
            const cv::Vec4f own(planes[0](at + reach), planes[1](at + reach), planes[2](at + reach),
                                planes[3](at + reach));
#pragma GCC ivdep
            for (int x = 0; x < width; ++x) {
                const float r = red[x] - own[0], g = green[x] - own[1], b = blue[x] - own[2];
                errors[x] += isSource[x] * (r * r + g * g + b * b + square(rough[x] - own[3]));
                matched[x] += isSource[x];
                redSum[x] += isSource[x] * r;
                greenSum[x] += isSource[x] * g;
                blueSum[x] += isSource[x] * b;
            }
        }

        for (int x = 0; x < width; ++x)
            errors[x] -= kMeanDiscount * (square(redSum[x]) + square(greenSum[x]) + square(blueSum[x])) /
                         greater(matched[x], 1);
        for (const cv::Point at : cell.inside) {
            const float* isSource = &planes[4](at.y + y, at.x);
            for (int x = 0; x < width; ++x) unfilled[x] += 1 - isSource[x];
        }
    }
}

/// The cost of each shift for the rim within `rimReach` of a point, and the hole within `holeReach`.
cv::Mat1f costsAround(const std::vector<RimCell>& cells, cv::Point centre, double rimReach,
                      double holeReach) {
    constexpr float kLeastError = 20;  // In squared bytes: the noise of a perfect match.
    cv::Mat1f errors(cells.front().errors.size(), 0.F), matched = errors.clone(), unfilled = errors.clone();
    float rim = 0, inside = 1;
    for (const RimCell& cell : cells) {
        const double distance = cv::norm(cell.centre - centre);
        if (distance <= rimReach && !cell.rim.empty()) {
            errors += cell.errors;
            matched += cell.matched;
            rim += float(cell.rim.size());
        }
        if (distance <= holeReach && !cell.inside.empty()) {
            unfilled += cell.unfilled;
            inside += float(cell.inside.size());
        }
    }

    for (int y = 0; y < errors.rows; ++y) {
        float* costs = errors[y];
        const float *count = matched[y], *missing = unfilled[y];
        for (int x = 0, width = errors.cols; x < width; ++x) {
            const float cost = (costs[x] / count[x] + kLeastError) * square(rim / count[x]) *
                               (1 + kUnfilledPenalty * missing[x] / inside);
            costs[x] = 2 * count[x] > rim ? cost : FLT_MAX;
        }
    }
    return errors;
}

/// Not 0 for the shifts that a variation rules out.
cv::Mat1b ruledOutBy(int variation, cv::Size size) {
    cv::Mat1b ruledOut(size, 0);
    for (int y = 0; variation != 0 && y < size.height; ++y) {
        for (int x = 0; x < size.width; ++x) {
            const std::uint64_t block =
                (std::uint64_t(variation) << 32) + (y / kRuledOutBlock << 16) + x / kRuledOutBlock;
            ruledOut(y, x) = (splitMix64(block * kGoldenGamma) >> 32) % kBlocksPerKept != 0 ? 1 : 0;
        }
    }
    return ruledOut;
}

/// The places of the `count` least costs that lie well apart.
std::vector<cv::Point> cheapestIn(cv::Mat1f costs, int count, const cv::Mat1b& ruledOut) {
    costs.setTo(FLT_MAX, ruledOut);
    std::vector<cv::Point> places;
    for (double least = 0; count > 0; --count) {
        cv::Point place;
        cv::minMaxLoc(costs, &least, nullptr, &place);
        if (least >= FLT_MAX) break;
        places.push_back(place);
        cv::circle(costs, place, kShiftSpacing, FLT_MAX, cv::FILLED);
    }
    return places;
}

}  // namespace

std::vector<cv::Point> rimShifts(const FillLevel& level, const cv::Mat1b& sources, double depth,
                                 int variation, const std::stop_token& stop) {
    std::vector<RimCell> cells = rimCellsOf(level);
    if (cells.empty()) return {};
    const int longest = int(kLongestShift * depth) + kRimCell;
    const cv::Point reach(std::min(longest, sources.cols), std::min(longest, sources.rows));
    std::array<cv::Mat1f, 5> planes;
    for (int c = 0; c < 5; ++c) {
        cv::Mat plane = sources & 1;
        if (c < 4) cv::extractChannel(level.pixels, plane, c);
        cv::copyMakeBorder(cv::Mat1f(plane), planes[c], reach.y, reach.y, reach.x, reach.x,
                           cv::BORDER_CONSTANT);
    }
    parallelFor(
        int(cells.size()), [&](int i) { vectorised([&] { compareAtAllShifts(cells[i], planes, reach); }); },
        stop);

    const cv::Mat1b ruledOut = ruledOutBy(variation, cells.front().errors.size());
    std::vector<std::vector<cv::Point>> proposals(cells.size() + 1);
    proposals[0] = cheapestIn(costsAround(cells, {}, INFINITY, INFINITY), kShiftsOfWhole, ruledOut);
    const auto propose = [&](int i) {
        if (cells[i].rim.size() < kRimCell) return;
        proposals[i + 1] =
            cheapestIn(costsAround(cells, cells[i].centre, kStretchReach * kRimCell, kStretchReach * depth),
                       kShiftsPerStretch, ruledOut);
    };
    parallelFor(int(cells.size()), propose, stop);
    std::vector<cv::Point> shifts;
    for (const auto& places : proposals) {
        for (const cv::Point place : places) {
            if (std::ranges::find(shifts, place - reach) == shifts.end()) shifts.push_back(place - reach);
        }
    }
    return shifts;
}

}  // namespace edgewise
