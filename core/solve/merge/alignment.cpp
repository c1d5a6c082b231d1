// Aligns two photos by block matching. Both are reduced to maps of edge strength, which depend little on the
// exposure. One coarse match gives a first shift, a grid of blocks is matched around it, and a similarity
// transform is fitted robustly to the blocks' shifts.

#include "core/solve/merge/alignment.h"

#include <opencv2/imgproc.hpp>

#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"

namespace edgewise {
namespace {

// The grid of matched blocks has this many columns and rows.
constexpr int kBlocksAcross = 5;
constexpr int kSmallestBlock = 12;    // Pixels a side; a smaller one matches anywhere.
constexpr int kGuessShrink = 4;       // The first guess searches widely, so on a smaller copy.
constexpr float kBlackLevel = 0.05F;  // Keeps the noise of shadows out of the logarithm.
// The side of the window over which edge strength is normalised, in pixels.
constexpr int kContrastWindow = 31;
// Added to the local mean edge strength, so that flat areas are not amplified to match the rest.
constexpr double kFaintEdges = 0.1;
// A match with a lower correlation is taken for chance.
constexpr double kLeastCorrelation = 0.15;
// The fit needs this many matches that agree with it, twice as many as determine it.
constexpr int kFewestInliers = 4;
// A match is an inlier if its residual is within this many of the fit's last tolerance.
constexpr double kInlierTolerances = 3;
// A fit that turns by more (in radians) or zooms by more (as a share) is rejected: a hand moves less between
// two shots.
constexpr double kLargestRotationOrZoom = 0.1;
// A smaller movement, in pixels, is ignored: resampling would blur more than it corrects.
constexpr double kNegligibleShift = 0.4;

/// A block's centre in the fixed picture, and its shift to the moving one. All zero if it found no match.
struct Match {
    cv::Point2d place, shift;
    double correlation;
};

/// The gradient magnitude of the log grey, relative to its local mean. It shows where edges are, whichever
/// side is the brighter and however bright.
cv::Mat1f edgesOf(const Image& photo) {
    const Image logarithm = computeImage(
        photo, 1, [&](int, int x, int y) { return std::log(greater(greyAt(photo, x, y), 0) + kBlackLevel); });
    cv::Mat1f smoothed, across, down, edges, localMean;
    cv::GaussianBlur(asMat(logarithm), smoothed, {}, 1);
    cv::Sobel(smoothed, across, CV_32F, 1, 0);
    cv::Sobel(smoothed, down, CV_32F, 0, 1);
    cv::magnitude(across, down, edges);
    cv::blur(edges, localMean, {kContrastWindow, kContrastWindow});
    return cv::Mat((edges - localMean) / (localMean + kFaintEdges));
}

/// Finds `block` of `fixed` in `moving` by normalised cross-correlation, within `range` pixels of the shift
/// `guess`. A parabola through the peak gives the fraction of a pixel.
Match matchBlock(const cv::Mat1f& fixed, const cv::Mat1f& moving, cv::Rect block, cv::Point guess,
                 int range) {
    const cv::Rect searched = (block + guess - cv::Point(range, range) + cv::Size(2 * range, 2 * range)) &
                              cv::Rect({}, moving.size());
    if (searched.width < block.width + 2 || searched.height < block.height + 2) return {};
    cv::Mat1f scores;
    cv::matchTemplate(moving(searched), fixed(block), scores, cv::TM_CCOEFF_NORMED);
    double best = 0;
    cv::Point at;
    cv::minMaxLoc(scores, nullptr, &best, nullptr, &at);
    if (best < kLeastCorrelation || at.x == 0 || at.y == 0 || at.x == scores.cols - 1 ||
        at.y == scores.rows - 1)
        return {};
    const auto refine = [&](cv::Point step) {
        return 0.5 * (scores(at + step) - scores(at - step)) /
               (2 * best - scores(at + step) - scores(at - step) + 1e-9);
    };
    return {cv::Point2d(block.tl() + block.br()) / 2,
            cv::Point2d(searched.tl() + at - block.tl()) + cv::Point2d(refine({1, 0}), refine({0, 1})), best};
}

/// Fits rotation, scale and shift by iteratively reweighted least squares, with a tolerance in pixels that
/// shrinks, so that outliers count less and less. Returns the identity if the fit is not plausible.
Affine fitSimilarity(const std::vector<Match>& matches) {
    Affine fit;
    int inliers = 0;
    for (const double tolerance : {100., 10., 3., 1., 0.5, 0.5}) {
        cv::Matx44d normal = cv::Matx44d::eye() * 1e-9;
        cv::Vec4d rhs;
        inliers = 0;
        for (const auto& [place, shift, correlation] : matches) {
            const double residual =
                (fit(Point{place.x, place.y}) - Point{place.x + shift.x, place.y + shift.y}).length() /
                tolerance;
            const double weight = correlation * correlation / std::pow(1 + residual * residual, 2);
            const cv::Vec4d forX(place.x, -place.y, 1, 0), forY(place.y, place.x, 0, 1);
            normal += weight * (forX * forX.t() + forY * forY.t());
            rhs += weight * (forX * shift.x + forY * shift.y);
            inliers += int(correlation > 0 && residual < kInlierTolerances);
        }
        const cv::Vec4d found = normal.solve(rhs, cv::DECOMP_SVD);
        fit = {{1 + found[0], found[1]}, {-found[1], 1 + found[0]}, {found[2], found[3]}};
    }
    return inliers >= kFewestInliers && (fit.xAxis - Point{1, 0}).length() < kLargestRotationOrZoom
               ? fit
               : Affine();
}

}  // namespace

Affine findAlignment(const Image& fixed, const Image& moving) {
    const int width = fixed.width(), height = fixed.height();
    const int side = std::min(width, height) / (kBlocksAcross + 1);
    if (side < kSmallestBlock) return {};
    std::array<cv::Mat1f, 2> edges, small;
    parallelFor(2, [&](int i) {
        edges[i] = edgesOf(i == 0 ? fixed : moving);
        cv::resize(edges[i], small[i], {}, 1. / kGuessShrink, 1. / kGuessShrink, cv::INTER_AREA);
    });
    const cv::Rect middle(width / 16, height / 16, width / 8, height / 8);
    const cv::Point guess =
        matchBlock(small[0], small[1], middle, {}, std::max(width, height) / 40).shift * kGuessShrink;

    std::vector<Match> matches(kBlocksAcross * kBlocksAcross);
    parallelFor(int(matches.size()), [&](int i) {
        const auto start = [&](int k, int length) {
            return (k + 1) * length / (kBlocksAcross + 1) - side / 2;
        };
        matches[i] =
            matchBlock(edges[0], edges[1],
                       {start(i % kBlocksAcross, width), start(i / kBlocksAcross, height), side, side}, guess,
                       4 + side / 8);
    });
    const Affine fit = fitSimilarity(matches);
    const auto moves = [&](Point corner) { return (fit(corner) - corner).length() > kNegligibleShift; };
    return moves({0, 0}) || moves({double(width), double(height)}) || moves({double(width), 0}) ? fit
                                                                                                : Affine();
}

}  // namespace edgewise
