// Turning a camera maps its picture by the homography K R K^-1, where K holds the focal length. Any focal
// length makes parallel lines parallel; a wrong one only stretches the result a little. So one is assumed,
// and a crop means the same on every photo.

#include "core/solve/perspective/camera_angles.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"

namespace edgewise {
namespace {

/// The assumed focal length in diagonals: that of a 35 mm lens on a full frame.
constexpr double kFocalLength = 0.8;
constexpr double kRadiansPerDegree = std::numbers::pi / 180;

/// A line that should be vertical or horizontal.
struct Plumb {
    Segment segment;
    bool isVertical = true;
    double weight = 1;

    /// By how many degrees it misses that, in the picture to which `toLevel` maps the photo.
    double lean(const Homography& toLevel) const {
        const Point along = toLevel(segment.to) - toLevel(segment.from);
        return along == Point()
                   ? 90
                   : std::atan(isVertical ? along.x / along.y : along.y / along.x) / kRadiansPerDegree;
    }
};

CameraAngles anglesOf(const cv::Vec3d& vector) {
    const auto tilt = [](double angle) {
        return std::clamp(angle, -CameraAngles::kMostTilt, CameraAngles::kMostTilt);
    };
    return {std::clamp(vector[0], -CameraAngles::kMostRoll, CameraAngles::kMostRoll), tilt(vector[1]),
            tilt(vector[2])};
}

/// How much a line that leans by this many degrees counts: 1 if upright, and a quarter at `tolerance`.
double agreement(double lean, double tolerance) {
    const double falloff = 1 + lean * lean / (tolerance * tolerance);
    return 1 / (falloff * falloff);
}

/// Minimises the lines' squared leans by Gauss-Newton steps, reweighted by `agreement`. `stiffness` pulls
/// each angle towards `start`, which settles those that the lines say nothing about.
CameraAngles fitAngles(const std::vector<Plumb>& lines, Size photo, CameraAngles start, double tolerance,
                       const cv::Vec3d& stiffness) {
    constexpr int kRounds = 20;
    constexpr double kNudge = 1e-3, kLongestStep = 10;  // In degrees.
    const cv::Vec3d first(start.roll, start.pitch, start.yaw);
    cv::Vec3d now = first;
    for (int round = 0; round < kRounds; ++round) {
        std::array<Homography, 4> toLevel;
        for (int i = 0; i < 4; ++i) {
            const cv::Vec3d nudged = now + kNudge * cv::Vec3d(i == 0, i == 1, i == 2);
            toLevel[i] = fromLevelCamera({nudged[0], nudged[1], nudged[2]}, photo).inverse();
        }
        cv::Matx33d curvature = cv::Matx33d::diag(stiffness);
        cv::Vec3d gradient = stiffness.mul(now - first);
        for (const Plumb& line : lines) {
            const double lean = line.lean(toLevel[3]), weight = line.weight * agreement(lean, tolerance);
            cv::Vec3d slope;
            for (int i = 0; i < 3; ++i) slope[i] = (line.lean(toLevel[i]) - lean) / kNudge;
            curvature += weight * slope * slope.t();
            gradient += weight * lean * slope;
        }
        const cv::Vec3d step = curvature.solve(gradient, cv::DECOMP_SVD);
        const CameraAngles next = anglesOf(now - step / std::max(cv::norm(step) / kLongestStep, 1.));
        now = {next.roll, next.pitch, next.yaw};
    }
    return anglesOf(now);
}

/// The picture's long straight edges that are closer to vertical than `mostLean` degrees. Their weights are
/// their lengths in diagonals.
std::vector<Plumb> steepEdges(const Image& luma, double mostLean) {
    constexpr double kShortestEdge = 0.02;  // In diagonals.
    cv::Mat bytes;
    asMat(luma).convertTo(bytes, CV_8U, 255);
    std::vector<cv::Vec4f> found;
    if (std::min(bytes.rows, bytes.cols) > 16) cv::createLineSegmentDetector()->detect(bytes, found);
    const Point middle{(luma.width() - 1) / 2., (luma.height() - 1) / 2.};
    std::vector<Plumb> edges;
    for (const cv::Vec4f& ends : found) {
        Plumb edge{{Point{ends[0], ends[1]} - middle, Point{ends[2], ends[3]} - middle}};
        edge.weight = (edge.segment.to - edge.segment.from).length() / (2 * middle.length());
        if (edge.weight > kShortestEdge && std::abs(edge.lean({})) < mostLean) edges.push_back(edge);
    }
    return edges;
}

}  // namespace

Homography fromLevelCamera(CameraAngles angles, Size photo) {
    const Affine unroll = Affine::turn(-angles.roll);
    if (angles.pitch == 0 && angles.yaw == 0) return unroll;
    const double focal = kFocalLength * std::hypot(photo.width, photo.height);
    // About the x axis: a point of the level picture, counted from where the photo's middle lands in it.
    const auto tilted = [](double degrees, double length) {
        const double radians = degrees * kRadiansPerDegree;
        Homography map = Affine::scale(1, std::cos(radians));
        map.slope.y = -std::sin(radians) / length;
        return map;
    };
    // A camera that looks up has its horizon below the middle, and turning it sideways keeps to that line.
    const Affine toHorizon = Affine::shift({0, -focal * std::sin(angles.pitch * kRadiansPerDegree)});
    const Homography sideways =
        Homography(toHorizon.then(Affine::turn(-90)))
            .then(tilted(angles.yaw, focal * std::cos(angles.pitch * kRadiansPerDegree)))
            .then(Affine::turn(90).then(toHorizon.inverse()));
    return sideways.then(tilted(angles.pitch, focal)).then(unroll);
}

std::optional<CameraAngles> anglesFromGuides(const std::vector<Segment>& guides, Size photo,
                                             CameraAngles start) {
    std::vector<Plumb> lines;
    lines.reserve(guides.size());
    for (const Segment& guide : guides)
        lines.push_back({guide, std::abs(Plumb{guide}.lean(Affine::turn(start.roll))) < 45});
    // Rolling is the first remedy, so that a single guide only straightens.
    const CameraAngles angles = fitAngles(lines, photo, start, INFINITY, {1e-8, 1e-5, 1e-5});
    constexpr double kMostMiss = 3;  // In degrees.
    const auto isMet = [toLevel = fromLevelCamera(angles, photo).inverse()](const Plumb& line) {
        return std::abs(line.lean(toLevel)) < kMostMiss;
    };
    return std::ranges::all_of(lines, isMet) ? std::optional(angles) : std::nullopt;
}

std::optional<CameraAngles> findVerticals(const Image& luma) {
    // In degrees: the most that an edge leans and that the camera is rolled, and the search's tolerance.
    constexpr int kMostLean = 35, kMostFoundRoll = 15;
    constexpr double kCoarse = 1.5, kFine = 0.75;
    // The agreeing edges must be this many diagonals long together, and this share of all steep edges.
    constexpr double kLeastLength = 0.25, kLeastShare = 0.25;
    // Keeps the pitch near 0 if the edges all stand in one place, as those of a pole do.
    constexpr double kPitchStiffness = 2e-5;
    const std::vector<Plumb> edges = steepEdges(luma, kMostLean);
    const auto supportOf = [&](CameraAngles angles, double tolerance) {
        const Homography toLevel = fromLevelCamera(angles, luma.frame()).inverse();
        double sum = 0;
        for (const Plumb& edge : edges) sum += edge.weight * agreement(edge.lean(toLevel), tolerance);
        return sum;
    };
    CameraAngles best;
    double mostSupport = 0;
    for (int roll = -kMostFoundRoll; roll <= kMostFoundRoll; ++roll) {
        for (int pitch = -int(CameraAngles::kMostTilt); pitch <= CameraAngles::kMostTilt; pitch += 2) {
            // A fifth less at either end, since large angles are rare.
            const double likelihood = 1 - 0.2 * (std::pow(double(roll) / kMostFoundRoll, 2) +
                                                 std::pow(pitch / CameraAngles::kMostTilt, 2));
            const double support = likelihood * supportOf({double(roll), double(pitch)}, kCoarse);
            if (support <= mostSupport) continue;
            mostSupport = support;
            best = {double(roll), double(pitch)};
        }
    }
    // A long edge gives its direction far more exactly than two of half its length do.
    constexpr double kUsualLength = 0.05;
    std::vector<Plumb> weighted = edges;
    for (Plumb& edge : weighted) edge.weight *= edge.weight / kUsualLength;
    for (const double tolerance : {kCoarse, kFine})
        best = fitAngles(weighted, luma.frame(), best, tolerance, {1e-8, kPitchStiffness, 1});
    best.yaw = 0;
    const bool isSure =
        std::abs(best.pitch) < CameraAngles::kMostTilt &&
        supportOf(best, kCoarse) > std::max(kLeastLength, kLeastShare * supportOf({}, INFINITY));
    return isSure ? std::optional(best) : std::nullopt;
}

}  // namespace edgewise
