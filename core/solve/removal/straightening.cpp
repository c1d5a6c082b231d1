// The edge is located at each step along a line. Where that is not on the chord between its places outside
// the hole, the pixels near the line are slid across it by the difference.

#include "core/solve/removal/straightening.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/poisson/membrane.h"

namespace edgewise {
namespace {

// Lengths are in the pixels of the level at which the lines were found.

/// How far to each side of a line its edge is looked for, and how far from it pixels are slid.
constexpr float kEdgeSearch = 2, kSlideReach = 4;
/// The edge's place outside the hole is its mean between these distances from the rim.
constexpr int kOutsideFrom = 1, kOutsideTo = 5;
/// An edge whose place has a greater deviation there is not straight, and is left alone.
constexpr double kMostEdgeDeviation = 0.2;

/// For each of `length` steps from `start` along a line: how far towards its normal the edge lies, and how
/// steep it is.
std::pair<cv::Mat1f, cv::Mat1f> traceEdge(const cv::Mat& colours, const CrossingLine& line, cv::Point2f start,
                                          cv::Point2f along, int length, int reach) {
    const cv::Point2f corner = start - line.normal * reach;
    const cv::Matx23f fromStrip(along.x, line.normal.x, corner.x, along.y, line.normal.y, corner.y);
    cv::Mat strip;
    cv::Mat1f slopes;
    cv::warpAffine(colours, strip, fromStrip, {length, 2 * reach + 1},
                   cv::INTER_LINEAR | cv::WARP_INVERSE_MAP, cv::BORDER_REPLICATE);
    cv::transform(strip, strip, cv::normalize(line.slope).t());
    cv::Sobel(strip, slopes, CV_32F, 0, 1, 5);
    cv::Mat1f places(1, length), steepest;
    cv::reduce(slopes, steepest, 0, cv::REDUCE_MAX);
    for (int step = 0; step < length; ++step) {
        float sum = 0, total = 1e-9F;
        for (int side = -reach; side <= reach; ++side) {
            const float weight = greater(slopes(side + reach, step) - steepest(step) / 2, 0);
            sum += weight * float(side);
            total += weight;
        }
        places(step) = sum / total;
    }
    return {places, steepest};
}

/// Straightens one line, which is in the pixels of `colours`. Only those in `hole` change.
void straightenLine(cv::Mat& colours, const cv::Mat& hole, const CrossingLine& line, int scale) {
    const auto span = float(cv::norm(line.exit - line.entry));
    if (span == 0) return;
    const int margin = kOutsideTo * scale, outside = margin - kOutsideFrom * scale,
              length = int(span) + 2 * margin;
    const cv::Point2f along = (line.exit - line.entry) / span, start = line.entry - along * margin;
    const auto [places, steepness] =
        traceEdge(colours, line, start, along, length, int(kEdgeSearch * float(scale)));

    const cv::Range before(0, outside), after(length - outside, length);
    cv::Scalar first, last, firstDeviation, lastDeviation;
    cv::meanStdDev(places.colRange(before), first, firstDeviation);
    cv::meanStdDev(places.colRange(after), last, lastDeviation);
    const auto usual =
        float(std::min(cv::mean(steepness.colRange(before))[0], cv::mean(steepness.colRange(after))[0]));
    const cv::Rect all({}, hole.size());
    if (usual <= 0 || std::max(firstDeviation[0], lastDeviation[0]) > kMostEdgeDeviation * scale ||
        !all.contains(start) || !all.contains(start + along * length))
        return;

    std::vector<float> slides(length);
    for (int step = 0; step < length; ++step) {
        const double wanted = std::lerp(first[0], last[0], (step - outside / 2.) / (length - outside));
        // Where the edge is faint, something else has been put in its place.
        slides[step] = (places(step) - float(wanted)) * smoothStep(0.2F, 0.5F, steepness(step) / usual);
    }
    cv::Mat2f sources(hole.size());
    sources.forEach([&](cv::Vec2f& source, const int* at) {
        cv::Point2f place = cv::Point(at[1], at[0]);
        const int step = cvRound(along.dot(place - start));
        const float distance = std::abs(line.normal.dot(place - start)) / float(scale);
        if (step >= 0 && step < length)
            place += line.normal * (slides[step] * (1 - smoothStep(kEdgeSearch / 2, kSlideReach, distance)));
        source = {place.x, place.y};
    });
    cv::Mat slid;
    cv::remap(colours, slid, sources, {}, cv::INTER_CUBIC, cv::BORDER_REPLICATE);
    slid.copyTo(colours, hole);
}

}  // namespace

void straighten(Image& fill, const Image& photo, const Image& roles, const CoarseLines& edges) {
    const int scale = edges.coarseness;
    for (CrossingLine line : edges.lines) {
        const auto enlarged = [&](cv::Point2f at) { return Point{at.x + 0.5, at.y + 0.5} * scale; };
        const Point entry = enlarged(line.entry), exit = enlarged(line.exit);
        const Rect around = Rect{int(std::min(entry.x, exit.x)), int(std::min(entry.y, exit.y)),
                                 int(std::max(entry.x, exit.x)) + 1, int(std::max(entry.y, exit.y)) + 1}
                                .grown((kOutsideTo + 1) * scale) &
                            roles.bounds();
        Image picture = photo.copy(around);
        picture.paste(fill);
        std::vector<cv::Mat> planes{asMat(picture, 0), asMat(picture, 1), asMat(picture, 2)};
        cv::Mat colours;
        cv::merge(planes, colours);
        line.entry = cv::Point2d(entry.x - around.left - 0.5, entry.y - around.top - 0.5);
        line.exit = cv::Point2d(exit.x - around.left - 0.5, exit.y - around.top - 0.5);
        straightenLine(colours, asMat(roles)(placeIn(roles, around)) == Membrane::kFree, line, scale);
        cv::split(colours, planes);
        fill.paste(picture);
    }
}

}  // namespace edgewise
