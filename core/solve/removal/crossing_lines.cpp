// From each steep pixel on the rim, lines are tried in a fan around the direction of its edge. A line counts
// if the slope across it is steady on both sides of the hole, and alike on the two.

#include "core/solve/removal/crossing_lines.h"

#include <numbers>
#include <opencv2/imgproc.hpp>
#include <optional>

#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The least slope of an edge, in bytes per pixel.
constexpr float kLeastEdgeSlope = 5;
/// Lines start from pixels within this many of the hole.
constexpr int kAnchorBand = 4;
/// The fan has so many lines on each side, this many radians apart.
constexpr int kFanLines = 24;
constexpr float kFanStep = 0.0125F;
/// The least share of the slopes' energy along a line that their mean across it must explain. A line that is
/// seen on one side only needs more.
constexpr float kLeastSteadiness = 0.4F, kLeastSteadinessAlone = 0.8F;
/// The greatest angle, in radians, between a line and the edge that it finds on either side.
constexpr float kMostTilt = 0.16F;
/// The least cosine between the colour slopes on the two sides.
constexpr float kLeastAgreement = 0.7F;
/// An edge is followed for the hole's depth, or at least so many pixels.
constexpr int kLeastSupport = 12;
/// Edges of one kind that come within so many pixels of each other are the same.
constexpr float kSameLine = 2;
constexpr std::size_t kMostLines = 10;

/// What a line finds beyond one end of the hole.
struct LineSide {
    cv::Point2f end;  ///< Its last point in the hole.
    cv::Vec3f slope;
    float steadiness = 0;
    bool isSeen = false;
};

struct LineTracer {
    const FillLevel& level;
    const ColourSlopes& slopes;
    const cv::Mat1b& sources;
    int support;

    /// Follows a line from a point in the hole, out of it and on.
    LineSide follow(cv::Point2f from, cv::Point2f step, cv::Point2f normal) const {
        LineSide side{from};
        while (isMarked(level.hole, side.end + step)) side.end += step;
        cv::Vec3f lengthwise;
        float energy = 0;
        int count = 0;
        // A line that grazes the hole takes a while to come clear of it.
        for (int i = 1; i <= 2 * support && count < support; ++i) {
            const cv::Point2f at = side.end + step * i;
            const cv::Point corner(cvFloor(at.x), cvFloor(at.y));
            if (!isMarked(sources, corner) || !isMarked(sources, corner + cv::Point(1, 1))) continue;
            const float right = at.x - float(corner.x), low = at.y - float(corner.y);
            const auto sample = [&](const cv::Mat3f& plane) {
                const cv::Vec3f *top = &plane(corner), *bottom = &plane(corner.y + 1, corner.x);
                return (top[0] * (1 - right) + top[1] * right) * (1 - low) +
                       (bottom[0] * (1 - right) + bottom[1] * right) * low;
            };
            const cv::Vec3f across = sample(slopes.across), down = sample(slopes.down);
            side.slope += across * normal.x + down * normal.y;
            lengthwise += across * step.x + down * step.y;
            energy += across.dot(across) + down.dot(down);
            ++count;
        }
        side.isSeen = 2 * count > support;
        if (!side.isSeen || std::abs(lengthwise.dot(side.slope)) > kMostTilt * side.slope.dot(side.slope))
            return side;
        side.steadiness = side.slope.dot(side.slope) / (float(count) * energy + 1);
        side.slope /= float(count);
        return side;
    }

    /// The line through a pixel of the rim, if it is an edge that crosses the hole, and how clear it is.
    std::optional<std::pair<float, CrossingLine>> trace(cv::Point2f anchor, float angle) const {
        const cv::Point2f normal(std::cos(angle), std::sin(angle));
        for (const cv::Point2f step : {cv::Point2f(normal.y, -normal.x), cv::Point2f(-normal.y, normal.x)}) {
            cv::Point2f inside = anchor;
            for (int i = 0; i < kLeastSupport && !isMarked(level.hole, inside); ++i) inside += step;
            if (!isMarked(level.hole, inside)) continue;
            const LineSide near = follow(inside, -step, normal);
            const auto nearSlope = float(cv::norm(near.slope));
            if (near.steadiness < kLeastSteadiness || nearSlope < kLeastEdgeSlope) continue;
            const LineSide far = follow(inside, step, normal);
            const auto farSlope = float(cv::norm(far.slope));
            if (!far.isSeen && near.steadiness > kLeastSteadinessAlone &&
                !cv::Rect({}, sources.size()).contains(far.end + 2 * step))
                return {{nearSlope * near.steadiness, {near.end, far.end, normal, near.slope}}};
            if (far.steadiness > kLeastSteadiness && farSlope > kLeastEdgeSlope &&
                near.slope.dot(far.slope) > kLeastAgreement * nearSlope * farSlope)
                return {{std::sqrt(nearSlope * near.steadiness * farSlope * far.steadiness),
                         {near.end, far.end, normal, (near.slope + far.slope) / 2}}};
        }
        return std::nullopt;
    }
};

}  // namespace

ColourSlopes::ColourSlopes(const FillLevel& level) {
    cv::Mat colour;
    cv::cvtColor(level.pixels, colour, cv::COLOR_RGBA2RGB);
    cv::Sobel(colour, across, CV_32F, 1, 0, 3, 1. / 8);
    cv::Sobel(colour, down, CV_32F, 0, 1, 3, 1. / 8);
}

std::vector<CrossingLine> crossingLines(const FillLevel& level, const ColourSlopes& slopes,
                                        const cv::Mat1b& sources, double depth) {
    cv::Mat near;
    cv::dilate(level.hole, near, cv::Mat(), {-1, -1}, kAnchorBand);
    std::vector<cv::Point> rim;
    cv::findNonZero(near & sources, rim);
    const LineTracer tracer{level, slopes, sources, std::max(int(depth), kLeastSupport)};
    std::vector<std::pair<float, CrossingLine>> found(rim.size());
    parallelFor(int(rim.size()), [&](int i) {
        // The direction of the steepest slope, from the structure tensor.
        const cv::Vec3f across = slopes.across(rim[i]), down = slopes.down(rim[i]);
        if (across.dot(across) + down.dot(down) < square(kLeastEdgeSlope)) return;
        const float steepest = std::atan2(2 * across.dot(down), across.dot(across) - down.dot(down)) / 2;
        for (int k = -kFanLines; k <= kFanLines; ++k) {
            const auto line = tracer.trace(rim[i], steepest + float(k) * kFanStep);
            if (line && line->first > found[i].first) found[i] = *line;
        }
    });
    std::ranges::stable_sort(found, std::greater(), [](const auto& each) { return each.first; });
    std::vector<CrossingLine> lines;
    for (const auto& each : found) {
        if (each.first == 0 || lines.size() == kMostLines) break;
        const CrossingLine& line = each.second;
        const auto isSame = [&](const CrossingLine& other) {
            const float first = other.normal.dot(line.entry - other.entry),
                        last = other.normal.dot(line.exit - other.entry);
            return std::min(first, last) < kSameLine && std::max(first, last) > -kSameLine &&
                   std::abs(other.normal.cross(line.normal)) < 0.5 &&
                   other.slope.dot(line.slope) * other.normal.dot(line.normal) > 0;
        };
        if (std::ranges::none_of(lines, isSame)) lines.push_back(line);
    }
    return lines;
}

std::vector<cv::Point> shiftsAlong(const CrossingLine& line, int variation) {
    // Of the whole-pixel shifts within so many pixels of a length, that which strays least from the line is
    // taken.
    constexpr int kSlack = 8, kClearance = 4;
    const cv::Point2f along(line.normal.y, -line.normal.x);
    const auto stray = [&](cv::Point shift) { return std::abs(line.normal.dot(shift)); };
    const double extra = std::fmod(variation * std::numbers::phi, 1.) / 2;
    std::vector<cv::Point> shifts;
    for (const double share : {0.5 + extra, 1 + extra}) {
        const int length = int(share * cv::norm(line.exit - line.entry)) + kClearance;
        cv::Point best = along * length;
        for (int more = 1; more < kSlack; ++more) {
            if (const cv::Point shift = along * (length + more); stray(shift) < stray(best)) best = shift;
        }
        shifts.insert(shifts.end(), {best, -best});
    }
    return shifts;
}

}  // namespace edgewise
