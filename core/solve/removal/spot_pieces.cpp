#include "core/solve/removal/spot_pieces.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// Areas in pixels: of the largest box that is never cut, and of the mask on which a spot's depth is
/// measured.
constexpr std::int64_t kLargestWhole = 160'000, kMeasuredPixels = 1'500'000;
/// How far a piece is solved beyond its core, in multiples of the spot's depth d. In a strip that is 2 d
/// wide, the error from a cut falls by e^(-pi / 2) every d: to 1/2500 after five.
constexpr double kOverlapDepths = 5;
/// The least tile size, in source pixels, by which a spot is cut.
constexpr int kLeastSide = 128;

}  // namespace

void markStrokes(const Strokes& strokes, Image& marks, int shrink, double softness) {
    for (const SharedStroke& stroke : strokes) {
        const Image own = strokeCoverage(*stroke, marks.bounds(), marks.frame(), shrink, softness);
        forEachPixel(own.bounds(),
                     [&](int x, int y) { marks(0, x, y) = greater(marks(0, x, y), own(0, x, y)); });
    }
}

std::vector<SpotPiece> cutIntoPieces(const Strokes& strokes, Rect box, int margin, Size photo) {
    const SpotPiece whole{photo.rect(), box};
    if (box.area() <= kLargestWhole) return {whole};
    const int shrink = box.size().shrinkToFit(kMeasuredPixels);
    Image coverage = filledImage(box.shrunk(shrink), photo.shrunk(shrink), 1, 0);
    markStrokes(strokes, coverage, shrink);
    const cv::Mat marked = asMat(coverage) > 0;
    cv::Mat1f depths;
    cv::distanceTransform(marked, depths, cv::DIST_L2, cv::DIST_MASK_3);
    const double depth = std::min(shrink * cv::norm(depths, cv::NORM_INF), double(photo.longSide()));
    const int overlap = std::max(int(kOverlapDepths * depth), margin),
              side = std::max(kLeastSide, 3 * overlap);

    const auto strokesIn = [&](Rect part) {
        const Rect cells = (part & photo.rect()).shrunk(shrink) & coverage.bounds();
        const Rect found =
            cells.empty() ? Rect() : fromCv(cv::boundingRect(marked(placeIn(coverage, cells))));
        return found.empty() ? Rect() : found.shifted(cells.left, cells.top).grown(1).enlarged(shrink) & box;
    };
    const Rect all = box.grown(margin) & photo.rect();
    std::vector<SpotPiece> pieces;
    std::int64_t solved = 0;
    for (const Rect core : cutIntoTiles(all, divideUp(all.width(), side), divideUp(all.height(), side))) {
        if (strokesIn(core.grown(margin)).empty()) continue;
        pieces.push_back({core, strokesIn(core.grown(overlap))});
        solved += pieces.back().box.area();
    }
    return solved < box.area() ? pieces : std::vector{whole};
}

}  // namespace edgewise
