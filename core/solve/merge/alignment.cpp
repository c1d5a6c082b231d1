#include "core/solve/merge/alignment.h"

#include <opencv2/imgproc.hpp>

#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"

namespace edgewise {
namespace {

constexpr int kBlocksAcross = 5;
constexpr int kSmallestBlock = 12;          // Pixels a side; a smaller one matches anywhere.
constexpr int kGuessShrink = 4;             // The first guess searches widely, so on a smaller copy.
constexpr float kBlackLevel = 0.05F;        // Keeps the noise of shadows out of the logarithm.
constexpr int kContrastWindow = 31;         // Pixels over which edges are compared with their like.
constexpr double kFaintEdges = 0.1;         // Areas with less than this are not amplified to match the rest.
constexpr double kLeastCorrelation = 0.15;  // Below it a match is chance.
constexpr int kFewestInliers = 4;           // Twice what the fit needs.
constexpr double kInlierTolerances = 3;
constexpr double kLargestTurnOrZoom = 0.1;  // More than a hand moves between two shots.
constexpr double kNegligibleShift = 0.4;    // Pixels. Resampling would blur more than this mends.

struct Match {
    cv::Point2d place, shift;
    double strength;
};

/// Where the edges are, whichever side is the brighter and however bright.
cv::Mat1f edgesOf(const Image& photo) {
    const Image logarithm = computeImage(
        photo, 1, [&](int, int x, int y) { return std::log(greater(greyAt(photo, x, y), 0) + kBlackLevel); });
    cv::Mat1f smoothed, across, down, edges, typical;
    cv::GaussianBlur(asMat(logarithm), smoothed, {}, 1);
    cv::Sobel(smoothed, across, CV_32F, 1, 0);
    cv::Sobel(smoothed, down, CV_32F, 0, 1);
    cv::magnitude(across, down, edges);
    cv::blur(edges, typical, {kContrastWindow, kContrastWindow});
    return cv::Mat((edges - typical) / (typical + kFaintEdges));
}

/// By normalised correlation, to a fraction of a pixel, within `range` of `guess`.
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

/// Turn, scale and shift by least squares, trusting less and less the matches that disagree.
Affine fitMatches(const std::vector<Match>& matches) {
    Affine fit;
    int inliers = 0;
    for (const double tolerance : {100., 10., 3., 1., 0.5, 0.5}) {
        cv::Matx44d normal = cv::Matx44d::eye() * 1e-9;
        cv::Vec4d target;
        inliers = 0;
        for (const auto& [place, shift, strength] : matches) {
            const double miss =
                (fit(Point{place.x, place.y}) - Point{place.x + shift.x, place.y + shift.y}).length() /
                tolerance;
            const double weight = strength * strength / std::pow(1 + miss * miss, 2);
            const cv::Vec4d forX(place.x, -place.y, 1, 0), forY(place.y, place.x, 0, 1);
            normal += weight * (forX * forX.t() + forY * forY.t());
            target += weight * (forX * shift.x + forY * shift.y);
            inliers += int(strength > 0 && miss < kInlierTolerances);
        }
        const cv::Vec4d found = normal.solve(target, cv::DECOMP_SVD);
        fit = {{1 + found[0], found[1]}, {-found[1], 1 + found[0]}, {found[2], found[3]}};
    }
    return inliers >= kFewestInliers && (fit.xAxis - Point{1, 0}).length() < kLargestTurnOrZoom ? fit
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
    const Affine fit = fitMatches(matches);
    const auto moves = [&](Point corner) { return (fit(corner) - corner).length() > kNegligibleShift; };
    return moves({0, 0}) || moves({double(width), double(height)}) || moves({double(width), 0}) ? fit
                                                                                                : Affine();
}

}  // namespace edgewise
