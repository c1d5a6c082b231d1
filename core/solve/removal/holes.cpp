#include "core/solve/removal/holes.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// A hole's context extends kLeastContext pixels beyond its box, plus kContextDepths times its depth.
constexpr double kLeastContext = 64, kContextDepths = 2.5;

/// A box around each connected part of the mask, with a pixel to spare. Boxes are joined until none overlap.
std::vector<Rect> separateBoxes(const cv::Mat& marked) {
    std::vector<std::vector<cv::Point>> outlines;
    cv::findContours(marked, outlines, cv::RETR_EXTERNAL, cv::CHAIN_APPROX_SIMPLE);
    std::vector<Rect> boxes;
    for (const auto& outline : outlines) {
        Rect box = fromCv(cv::boundingRect(outline)).grown(1) & Rect{0, 0, marked.cols, marked.rows};
        const auto absorb = [&](Rect other) {
            const bool overlaps = !(box & other).empty();
            if (overlaps) box = box | other;
            return overlaps;
        };
        while (std::erase_if(boxes, absorb) > 0) {
        }
        boxes.push_back(box);
    }
    return boxes;
}

}  // namespace

float Hole::shareAt(Point point) const {
    // The ramp is 0 at the box's side, a half at the core's, and 1 as far again inside the core.
    const auto ramp = [](double at, int outer, int inner) {
        return outer == inner ? 1.F : within(float((at - outer) / (2 * (inner - outer))), 0, 1);
    };
    return ramp(point.x, box.left, core.left) * ramp(point.x, box.right, core.right) *
           ramp(point.y, box.top, core.top) * ramp(point.y, box.bottom, core.bottom);
}

std::vector<Hole> findHoles(const Image& coverage, int shrink, Size photo) {
    const cv::Mat marked = asMat(coverage) > 0;
    cv::Mat1f depths;
    cv::distanceTransform(marked, depths, cv::DIST_L2, cv::DIST_MASK_5);
    const auto depthIn = [&](Rect part) {
        const double deepest = cv::norm(depths(placeIn(coverage, part)), cv::NORM_INF);
        return std::min(deepest * shrink, photo.longSide() / 2.);
    };
    std::vector<Hole> holes;
    for (const Rect whole : separateBoxes(marked)) {
        // A wire or a scratch may cross the photo, but need not be solved with all of it.
        const double depth = depthIn(whole);
        const int side = divideUp(std::max(512, int(16 * depth)), shrink),
                  overlap = divideUp(8 + int(depth), shrink);
        for (const Rect core :
             cutIntoTiles(whole, std::max(whole.width() / side, 1), std::max(whole.height() / side, 1))) {
            const Rect box = core.grown(overlap) & whole;
            if (cv::countNonZero(marked(placeIn(coverage, box))) == 0) continue;
            const auto inPhoto = [&](Rect part) { return part.enlarged(shrink) & photo.rect(); };
            const double boxDepth = depthIn(box);
            holes.push_back(
                {inPhoto(core), inPhoto(box),
                 inPhoto(box).grown(int(kLeastContext + kContextDepths * boxDepth)) & photo.rect(),
                 boxDepth});
        }
    }
    return holes;
}

std::optional<float> uniformValueAround(const Image& hole, const Image& plane) {
    const cv::Mat marked = asMat(hole) > 0;
    cv::Mat rim;
    cv::dilate(marked, rim, cv::Mat());
    rim &= ~marked;
    double least = 0, most = 0;
    cv::minMaxLoc(asMat(plane)(placeIn(plane, hole.bounds())), &least, &most, nullptr, nullptr, rim);
    if (cv::countNonZero(rim) == 0 || most - least > 1. / 255) return std::nullopt;
    return float(least < 0.5 ? least : most);
}

}  // namespace edgewise
