// A strand is a ridge (Haralick 1983): the grey curves sharply across it, and hardly along it. Ridges count
// if they are far stronger than the background's own, and long for their distance from the object. So a
// defocused or plain background gives up its hairs, and a sharp lawn gives none.

#include "core/solve/matting/strands.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The blur before derivatives are taken, in pixels, and the share of the slope that is taken off a ridge's
/// strength. The flanks of a plain edge curve too, but they are steep.
constexpr float kRidgeSigma = 1.1F, kSlopePenalty = 0.5F;
/// A ridge must exceed this many times the background's mean strength, plus this.
constexpr float kClutterFactor = 4, kLeastRidge = 0.0008F;
/// A strand's mean strength is this many times that threshold. Its length in pixels is at least the first of
/// the other two, plus the second times its distance from the outline.
constexpr float kLeastSalience = 1.7F, kLeastLength = 18, kLengthPerDistance = 0.5F;
/// A hair has much the same grey on both sides. With less strength than this share of their difference, a
/// ridge is the rim of something else.
constexpr float kLeastRidgePerStep = 0.17F;
/// Sharpening and compression leave ridges within this many pixels of any edge.
constexpr float kRingingWidth = 8;
/// Hair is made of ridges itself. Strands fade in as the object's rim goes between these mean strengths, so
/// that a wire behind a smooth thing stays behind it.
constexpr float kBareRim = 0.0008F, kHairyRim = 0.002F;
constexpr float kRimDepth = 4;  // In cells.
/// A hair in the sun can be this much lighter than the mass of hair.
constexpr float kSheen = 0.25F;
/// Alpha is this gain times a ridge's strength, over the contrast of the object plus this.
constexpr float kStrandGain = 17, kLeastStrandContrast = 0.4F;
/// An edge goes from clean to fur between these shares of ridges among the pixels just beyond it.
constexpr float kCleanShare = 0.03F, kFurShare = 0.1F;
/// The length of strand in an average cell, in cells, that makes a density of 1.
constexpr float kDenseLength = 0.07F;

/// The strength of the ridge at a pixel: positive for a light line, and negative for a dark one.
float ridgeAt(const float* at, std::ptrdiff_t down) {
    const float xx = at[-1] + at[1] - 2 * *at, yy = at[-down] + at[down] - 2 * *at,
                xy = (at[down + 1] + at[-down - 1] - at[down - 1] - at[1 - down]) / 2;
    const float slope = std::sqrt(square(at[1] - at[-1]) + square(at[down] - at[-down])) / 2;
    const float strength =
        lesser(std::abs(xx + yy), std::sqrt(square(xx - yy) + square(xy))) - kSlopePenalty * slope;
    return std::copysign(greater(strength, 0), -xx - yy);
}

/// The mean of `values` over the nearest cells of `mask`.
cv::Mat1f meanNearby(const cv::Mat1f& values, const cv::Mat& mask) {
    constexpr float kFallback = 0.02F;
    cv::Mat1f weights, mean(values.size(), float(cv::mean(values, mask)[0])), sums, totals;
    mask.convertTo(weights, CV_32F, 1. / 255);
    for (const double sigma : {10, 3}) {
        cv::GaussianBlur(values.mul(weights), sums, {}, sigma);
        cv::GaussianBlur(weights, totals, {}, sigma);
        cv::divide(sums + kFallback * mean, totals + kFallback, mean);
    }
    return mean;
}

/// One search. Its cells are square, and they and its pixels count from the corner of the grey picture.
class StrandFinder {
public:
    StrandFinder(const CoarseOutline& outline, Image grey, int shrink)
        : grey_(std::move(grey)),
          alpha_(filledImage(grey_.bounds(), grey_.frame(), 1, 0)),
          smooth_(asMat(grey_)),
          ridges_(asMat(alpha_)),
          cell_(std::max(int(std::lround(outline.cellSide() / shrink)), 1)) {
        const Size grid = grey_.bounds().size().shrunk(cell_);
        covered_ =
            grid.rect().enlarged(cell_).shifted(grey_.bounds().left, grey_.bounds().top).enlarged(shrink);
        const cv::Mat inside = outline.seenIn(covered_, grid).logits > 0;
        cv::distanceTransform(~inside, distance_, cv::DIST_L2, cv::DIST_MASK_5);
        cv::distanceTransform(inside, depth_, cv::DIST_L2, cv::DIST_MASK_5);
    }

    /// Finds the ridges, and returns Strands::fuzz on this search's cells. Call it first.
    CoarseOutline measure() {
        measureRidges();
        cv::Mat1f share(distance_.size(), 0.F);
        forPixelsNearby([&](cv::Point place, cv::Point pixel) {
            share(place) += float(labels_(pixel)) / square(float(cell_));
        });
        const float clear = 1 + kRingingWidth / 2 / float(cell_);
        share = meanNearby(share, (distance_ > clear) & (distance_ <= clear + 1));
        share.forEach([&](float& value, const int* at) {
            value = smoothStep(kCleanShare, kFurShare, value) * hairiness({at[1], at[0]});
        });
        return {covered_, share};
    }

    Image find() && {
        const cv::Mat1f density = traceStrands();
        if (cv::countNonZero(density) == 0) return {};
        forPixelsNearby([&](cv::Point place, cv::Point pixel) {
            // Among strands, short and faint ridges are hairs too.
            const float belief = labels_(pixel) == kStrand
                                     ? hairiness(place)
                                     : square(density(place)) *
                                           smoothStep(0.4F, 1.5F, ridges_(pixel) / threshold_(place)) *
                                           smoothStep(kStrandReach / 2, 1, distance_(place));
            const float contrast = std::abs(objectTone_(place) - smooth_(pixel)) + kLeastStrandContrast;
            ridges_(pixel) = belief * smoothStep(kStrandReach, kStrandReach / 2, distance_(place)) *
                             lesser(kStrandGain * ridges_(pixel) / contrast, 1);
        });
        cv::GaussianBlur(ridges_, ridges_, {3, 3}, 0.6);
        return std::move(alpha_);
    }

private:
    static constexpr uchar kRidge = 1, kStrand = 2;

    /// Calls `visit(cell, pixel)` for the pixels near the outline. Each row of cells has one thread.
    template <class Visit>
    void forPixelsNearby(const Visit& visit) const {
        const Rect inner = grey_.bounds().size().rect().grown(-1);
        parallelFor(distance_.rows, [&](int row) {
            for (cv::Point place(0, row); place.x < distance_.cols; ++place.x) {
                if (distance_(place) > kStrandReach || depth_(place) > kRimDepth) continue;
                const Rect pixels = Rect{place.x, row, place.x + 1, row + 1}.enlarged(cell_) & inner;
                for (int y = pixels.top; y < pixels.bottom; ++y) {
                    for (int x = pixels.left; x < pixels.right; ++x) visit(place, cv::Point(x, y));
                }
            }
        });
    }
    cv::Point cellOf(cv::Point pixel) const { return {pixel.x / cell_, pixel.y / cell_}; }
    /// How much the grey differs between the two sides of a pixel.
    float stepAt(cv::Point pixel) const {
        constexpr int kSide = 3;
        const auto at = [&](int x, int y) {
            return smooth_(std::clamp(pixel.y + y, 0, smooth_.rows - 1),
                           std::clamp(pixel.x + x, 0, smooth_.cols - 1));
        };
        return std::hypot(at(kSide, 0) - at(-kSide, 0), at(0, kSide) - at(0, -kSide));
    }
    float hairiness(cv::Point place) const { return smoothStep(kBareRim, kHairyRim, rimTexture_(place)); }

    /// Leaves in `ridges_` the strength of those that could have the object's tone, and labels the strong
    /// ones.
    void measureRidges() {
        cv::GaussianBlur(smooth_, smooth_, {7, 7}, kRidgeSigma);
        cv::Mat1f tone(distance_.size(), 0.F), clutter(distance_.size(), 0.F);
        forPixelsNearby([&, share = 1 / square(float(cell_))](cv::Point place, cv::Point pixel) {
            ridges_(pixel) = ridgeAt(&smooth_(pixel), grey_.stride());
            clutter(place) += share * std::abs(ridges_(pixel));
            tone(place) += share * smooth_(pixel);
        });
        const cv::Mat rim = (depth_ > 1) & (depth_ <= kRimDepth),
                      beyond = (distance_ > kStrandReach / 2) & (distance_ <= kStrandReach);
        threshold_ = kClutterFactor * meanNearby(clutter, beyond) + kLeastRidge;
        rimTexture_ = meanNearby(clutter, rim);
        objectTone_ = meanNearby(tone, rim);
        labels_ = cv::Mat1b::zeros(ridges_.size());
        forPixelsNearby([&](cv::Point place, cv::Point pixel) {
            const float excess = smooth_(pixel) - objectTone_(place);
            const bool couldBeOwn = depth_(place) <= 1 && (ridges_(pixel) > 0 ? excess < kSheen : excess > 0);
            ridges_(pixel) = couldBeOwn ? std::abs(ridges_(pixel)) : 0;
            if (distance_(place) > 1 && ridges_(pixel) > threshold_(place)) labels_(pixel) = kRidge;
        });
    }

    /// Labels the ridges that are strands. Returns their density around each cell, from 0 to 1.
    cv::Mat1f traceStrands() {
        std::vector<std::vector<cv::Point>> contours;
        cv::findContours(labels_, contours, cv::RETR_LIST, cv::CHAIN_APPROX_NONE);
        cv::Mat1f length(distance_.size(), 0.F);
        for (const std::vector<cv::Point>& contour : contours) {
            float nearest = kStrandReach, farthest = 0, salience = 0, strength = 0, step = 0;
            for (const cv::Point pixel : contour) {
                strength += ridges_(pixel);
                step += stepAt(pixel);
                nearest = lesser(nearest, distance_(cellOf(pixel)));
                farthest = greater(farthest, distance_(cellOf(pixel)));
                salience += ridges_(pixel) / threshold_(cellOf(pixel)) / float(contour.size());
            }
            const cv::Rect box = cv::boundingRect(contour);
            if (salience < kLeastSalience || strength < kLeastRidgePerStep * step ||
                (farthest - 1) * float(cell_) < kRingingWidth ||
                std::hypot(box.width, box.height) <
                    kLeastLength + kLengthPerDistance * nearest * float(cell_))
                continue;
            for (const cv::Point pixel : contour) {
                labels_(pixel) = kStrand;  // A ridge is so thin that its contour is all of it.
                length(cellOf(pixel)) += hairiness(cellOf(pixel)) / float(2 * cell_);
            }
        }
        cv::GaussianBlur(length, length, {}, 5);
        return cv::Mat1f(cv::min(length / kDenseLength, 1));
    }

    Image grey_, alpha_;
    cv::Mat1f smooth_, ridges_;  ///< Views of those two.
    cv::Mat1b labels_;
    Rect covered_;  ///< What the cells cover, in source pixels.
    int cell_;      ///< A cell's side in pixels.
    /// For each cell: how far outside and inside the outline it is, and what is measured around it.
    cv::Mat1f distance_, depth_, threshold_, rimTexture_, objectTone_;
};

}  // namespace

Strands findStrands(const CoarseOutline& outline, Image grey, int shrink) {
    StrandFinder finder(outline, std::move(grey), shrink);
    const cv::Mat1f fuzz(
        cv::max(finder.measure().seenIn(outline.view, {outline.logits.cols, outline.logits.rows}).logits, 0));
    return {std::move(finder).find(), fuzz};
}

}  // namespace edgewise
