#include "core/solve/matting/coarse_outline.h"

#include <opencv2/imgproc.hpp>
#include <utility>

#include "core/image/opencv_view.h"

namespace edgewise {

Point CoarseOutline::toCells(Point at) const {
    return {(at.x - view.left) * logits.cols / view.width(), (at.y - view.top) * logits.rows / view.height()};
}

Point CoarseOutline::toSource(Point cells) const {
    return {view.left + cells.x * view.width() / logits.cols,
            view.top + cells.y * view.height() / logits.rows};
}

float CoarseOutline::logitAt(Point at) const {
    const Point cell = toCells(at);
    return cv::Rect2d(0, 0, logits.cols, logits.rows).contains({cell.x, cell.y})
               ? logits(int(cell.y), int(cell.x))
               : kOutside;
}

Rect CoarseOutline::bounds() const {
    const cv::Rect2d cells = cv::boundingRect(logits > 0);
    return cells.empty()
               ? Rect()
               : enclosing(toSource({cells.x, cells.y}), toSource({cells.br().x, cells.br().y})) & view;
}

CoarseOutline CoarseOutline::seenIn(Rect other, Size grid) const {
    CoarseOutline seen{other, cv::Mat1f(grid.height, grid.width)};
    const Point first = toCells(seen.toSource({0.5, 0.5})), step = toCells(seen.toSource({1.5, 1.5})) - first;
    // The edge is repeated once, so that an object which the view cuts reaches that edge.
    cv::Mat1f padded;
    cv::copyMakeBorder(logits, padded, 1, 1, 1, 1, cv::BORDER_REPLICATE);
    cv::warpAffine(padded, seen.logits, cv::Matx23d(step.x, 0, first.x + 0.5, 0, step.y, first.y + 0.5),
                   seen.logits.size(), cv::INTER_LINEAR | cv::WARP_INVERSE_MAP, cv::BORDER_CONSTANT,
                   kOutside);
    return seen;
}

std::vector<std::vector<Point>> CoarseOutline::trace() const {
    std::vector<std::vector<cv::Point>> contours;
    cv::findContours(logits > 0, contours, cv::RETR_LIST, cv::CHAIN_APPROX_NONE);
    // A contour runs through the centres of the outermost cells. One of Newton's steps moves each to the
    // zero.
    const auto at = [&](int x, int y) {
        return double(logits(std::clamp(y, 0, logits.rows - 1), std::clamp(x, 0, logits.cols - 1)));
    };
    std::vector<std::vector<Point>> loops;
    for (const auto& contour : contours) {
        std::vector<cv::Point2f> corners;
        for (const auto [x, y] : contour) {
            const Point slope = Point{at(x + 1, y) - at(x - 1, y), at(x, y + 1) - at(x, y - 1)} * 0.5;
            const double steepness = slope.length() + 1e-6;
            const Point zero =
                Point{x + 0.5, y + 0.5} - slope * (std::min(at(x, y) / steepness, 1.) / steepness);
            corners.emplace_back(zero.x, zero.y);
        }
        constexpr double kTolerance = 0.25;  // In cells.
        cv::approxPolyDP(std::exchange(corners, {}), corners, kTolerance, true);
        std::vector<Point>& loop = loops.emplace_back();
        for (const auto [x, y] : corners) loop.push_back(toSource({x, y}));
    }
    return loops;
}

}  // namespace edgewise
