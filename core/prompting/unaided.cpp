#include "core/prompting/unaided.h"

#include <opencv2/imgproc.hpp>

#include "core/image/rows.h"
#include "core/prompting/readings.h"

namespace edgewise {
namespace {

/// Where the grids are clicked, as shares of the view's sides.
constexpr std::array kSubjectGrid{0.15, 0.32, 0.5, 0.68, 0.85};
constexpr std::array kSkyColumns{0.06, 0.28, 0.5, 0.72, 0.94};
constexpr std::array kSkyRows{0.03, 0.15, 0.3};

/// A subject's merit is the logarithm of its area, up to half the view, plus its stability, plus these times
/// its rating, its shares of the frame's top and sides, and its mean squared distance from the middle.
constexpr struct {
    double rating, top, side, offCentre;
} kSubjectWeights{0.5, -3, -1.5, -10};

/// A sky is rated at least this, is this stable, and covers this share of the top and at most as much of the
/// bottom.
constexpr float kSkyRating = 0.7F, kSkyStability = 0.8F, kSkyEdgeShare = 0.08F;
/// It is at most this many times wider anywhere than at the top, unlike a face.
constexpr double kSkyWidening = 2.5;
/// In encoded values: the most by which its median cell differs from its neighbours, by which green leads the
/// other channels, and the least by which blue leads red in a sky that is darker than the rest.
constexpr float kSkyRoughness = 0.025F, kSkyGreenness = 0.02F, kSkyBlueness = 0.04F;

/// The share of a row or a column that is inside.
double shareOf(const cv::Mat& line) {
    return cv::countNonZero(line) / double(line.total());
}

double meritAsSubject(const Reading& reading) {
    const cv::Mat inside = reading.outline.logits > 0;
    const cv::Moments moments = cv::moments(inside, true);
    const double side = inside.cols, area = moments.m00 + 1e-3;
    const double across = moments.m20 / (side * side) - moments.m10 / side + area / 4,
                 down = moments.m02 / (side * side) - moments.m01 / side + area / 4;
    return std::log(std::min(area / (side * side), 0.5)) + reading.stability() +
           kSubjectWeights.rating * reading.rating + kSubjectWeights.top * shareOf(inside.row(2)) +
           kSubjectWeights.side * (shareOf(inside.col(2)) + shareOf(inside.col(inside.cols - 3))) +
           kSubjectWeights.offCentre * (across + down / 2) / area;
}

/// Removes the parts that begin below the lowest point of those that touch the top, such as a lake's
/// reflection. Sky that shows through a tree or beyond a mast begins higher.
void removeReflections(cv::Mat1f& logits) {
    cv::Mat1i labels, boxes;
    cv::Mat centres;
    const int count = cv::connectedComponentsWithStats(logits > 0, labels, boxes, centres);
    int horizon = 0;
    for (int i = 1; i < count; ++i) {
        if (boxes(i, cv::CC_STAT_TOP) <= 2)
            horizon = std::max(horizon, boxes(i, cv::CC_STAT_TOP) + boxes(i, cv::CC_STAT_HEIGHT));
    }
    for (int i = 0; i < int(logits.total()); ++i) {
        if (labels(i) > 0 && boxes(labels(i), cv::CC_STAT_TOP) >= horizon)
            logits(i) = CoarseOutline::kOutside;
    }
}

}  // namespace

Reading readSubject(const EncodedView& view, const std::stop_token& stop) {
    std::vector<Reading> readings;
    for (const double down : kSubjectGrid) {
        for (const double across : kSubjectGrid) {
            throwIfStopped(stop);
            std::ranges::move(view.ask({{view.at(across, down)}}), std::back_inserter(readings));
        }
    }
    const Reading& best = *std::ranges::max_element(readings, {}, meritAsSubject);
    // A click's largest reading is often ragged. Its box tells the model what was meant.
    return best.outline.bounds().empty() ? best : readBox(view, best.outline.bounds(), &best);
}

bool looksLikeSky(const Reading& reading, const EncodedView& view) {
    const cv::Mat3f& colours = view.colours();
    cv::Mat1f grey, curvature;
    cv::transform(colours, grey, cv::Matx13f::all(1.F / 3));
    cv::Laplacian(grey, curvature, -1);
    const cv::Mat isRough = cv::abs(curvature) > kSkyRoughness;
    const cv::Mat inside = reading.outline.logits > 0;
    const cv::Scalar own = cv::mean(colours, inside);
    cv::Mat widths;
    cv::reduce(inside, widths, 1, cv::REDUCE_AVG, CV_32F);
    const double widest = cv::norm(widths, cv::NORM_INF) / 255, red = own[0], green = own[1], blue = own[2];
    return shareOf(inside.row(2)) > std::max<double>(kSkyEdgeShare, widest / kSkyWidening) &&
           shareOf(inside.row(inside.rows - 3)) < kSkyEdgeShare &&
           2 * cv::countNonZero(inside & isRough) < reading.area() &&
           green < std::max(red, blue) + kSkyGreenness &&
           (blue > red + kSkyBlueness || cv::sum(own)[0] > 0.95 * cv::sum(cv::mean(colours))[0]);
}

Reading readSky(const EncodedView& view, const std::stop_token& stop) {
    Reading sky{{view.bounds(), cv::Mat1f(view.colours().size(), CoarseOutline::kOutside)}};
    for (const double down : kSkyRows) {
        for (const double across : kSkyColumns) {
            throwIfStopped(stop);
            const Point at = view.at(across, down);
            for (const Reading& reading : view.ask({{at}})) {
                if (reading.rating < kSkyRating || reading.stability() < kSkyStability ||
                    !looksLikeSky(reading, view))
                    continue;
                if (sky.outline.logitAt(at) <= 0) sky.marks.push_back({at});
                sky.outline.logits = cv::max(sky.outline.logits, reading.outline.logits);
            }
        }
    }
    if (sky.marks.empty()) throw Error("no sky was found; click it instead");
    removeReflections(sky.outline.logits);
    return sky;
}

}  // namespace edgewise
