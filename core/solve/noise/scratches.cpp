// Damage lies on the print, so it never passed through the lens: it is narrower and sharper than the
// picture's own highlights, and stands out from both its sides. So marks are found by a ridge detector, with
// hysteresis and a threshold that rises in texture. A mark must also be long, like a crack, or lie on a plain
// background, like dust.

#include "core/solve/noise/scratches.h"

#include <numbers>
#include <opencv2/imgproc.hpp>

#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"

namespace edgewise {
namespace {

// The threshold on a ridge's height, encoded, at the middle sensitivity and on a plain background.
constexpr double kLeastHeight = 0.07;
// How much the required height rises with nearby dark ridges, with the background's unevenness, and with the
// difference between a ridge's two sides.
constexpr double kPerClutter = 2, kPerUnevenness = 1.2, kUnequalSides = 0.15;
// For dark marks, the first two of those are multiplied by this: a mouth or an eyebrow is a thin dark line
// too.
constexpr double kDarkTextureFactor = 3;
// Once found, a mark is followed down to this share of the threshold.
constexpr double kHysteresisShare = 0.55;
// Wide ridges count by this factor, because they more often belong to the picture.
constexpr double kWideRidgeWeight = 0.7;
// The least length of a crack, and the diameter within which a mark grows from its centre line. Both are
// multiples of `ScratchOptions::width`.
constexpr double kCrackLength = 7, kFullWidth = 0.8;
// The largest standard deviation of the background around a shorter mark, encoded.
constexpr double kMostBackgroundDeviation = 0.025;

cv::Mat discOf(double diameter) {
    const int side = 2 * int(std::ceil(diameter / 2)) + 1;
    return cv::getStructuringElement(cv::MORPH_ELLIPSE, {side, side});
}

/// How far each pixel stands above both sides, `gap` away, of the best line through it. Both are averaged
/// along that line, which texture does not survive.
cv::Mat1f ridgesOf(const cv::Mat1f& grey, double gap) {
    constexpr int kDirections = 8;
    constexpr double kAlong = 0.7;  // The spacing of the samples along the line, as a share of the gap.
    const int padding = int(std::ceil(2 * gap)) + 1;
    cv::Mat1f wide, ridges(grey.size(), 0.F);
    cv::copyMakeBorder(grey, wide, padding, padding, padding, padding, cv::BORDER_REPLICATE);
    for (int direction = 0; direction < kDirections; ++direction) {
        const double angle = std::numbers::pi * direction / kDirections;
        const cv::Point2d along(std::cos(angle), std::sin(angle)), across(-along.y, along.x);
        std::array<std::ptrdiff_t, 9> taps{};  // Three on one side, on the line, and on the other side.
        for (int i = 0; i < 9; ++i) {
            const int side = i / 3 - 1;
            const cv::Point offset((along * (kAlong * (i % 3 - 1)) + across * side) * gap);
            taps[i] = offset.x + offset.y * std::ptrdiff_t(wide.step1());
        }
        for (int y = 0; y < grey.rows; ++y) {
            const float* middle = &wide(y + padding, padding);
            float* ridge = ridges[y];
#pragma GCC ivdep
            for (int x = 0, width = grey.cols; x < width; ++x) {
                const auto line = [&](int i) {
                    return middle[x + taps[i]] + middle[x + taps[i + 1]] + middle[x + taps[i + 2]];
                };
                // Unequal sides mean an edge, whose bright halo is no scratch.
                ridge[x] = greater(ridge[x], (line(3) - greater(line(0), line(6)) -
                                              float(kUnequalSides) * std::abs(line(0) - line(6))) *
                                                 (1.F / 3));
            }
        }
    }
    return ridges;
}

/// Returns an 8-bit mask of the marks that are brighter than their surroundings. `textureFactor` scales how
/// much texture raises the threshold.
cv::Mat brightMarks(const cv::Mat1f& grey, const ScratchOptions& options, double textureFactor) {
    const double least = kLeastHeight * std::exp2(3 * (0.5 - options.sensitivity));
    cv::Mat1f soft, height, clutter;
    cv::GaussianBlur(grey, soft, {}, options.width / 10);
    cv::morphologyEx(soft, height, cv::MORPH_TOPHAT, discOf(options.width));
    const cv::Mat ridges = cv::max(ridgesOf(soft, std::max(options.width * 0.35, 1.)),
                                   kWideRidgeWeight * ridgesOf(soft, std::max(options.width * 0.7, 1.5)));

    // The picture's own texture has dark ridges as well as bright ones.
    cv::GaussianBlur(cv::min(ridgesOf(cv::Mat1f(-soft), std::max(options.width * 0.35, 1.)), 0.1), clutter,
                     {}, 2 * options.width);
    // Among strong tones, such as an eye's, a mark must be stronger.
    const cv::Mat background = soft - height;
    cv::Mat1f localMean, unevenness;
    cv::GaussianBlur(background, localMean, {}, options.width);
    cv::GaussianBlur(cv::abs(background - localMean), unevenness, {}, options.width);
    const cv::Mat threshold = least + textureFactor * (kPerClutter * clutter + kPerUnevenness * unevenness);

    cv::Mat dilated, marks(grey.size(), CV_8U, cv::Scalar(0));
    const cv::Mat1f strength(ridges / threshold);
    const cv::Mat faint = strength > kHysteresisShare;
    cv::Mat1i labels, boxes;
    cv::Mat centres;
    const int count = cv::connectedComponentsWithStats(faint, labels, boxes, centres);
    std::vector<float> strongest(count);
    for (int y = 0; y < grey.rows; ++y) {
        for (int x = 0; x < grey.cols; ++x)
            strongest[labels(y, x)] = greater(strongest[labels(y, x)], strength(y, x));
    }
    for (int label = 1; label < count; ++label) {
        const cv::Rect box(boxes(label, cv::CC_STAT_LEFT), boxes(label, cv::CC_STAT_TOP),
                           boxes(label, cv::CC_STAT_WIDTH), boxes(label, cv::CC_STAT_HEIGHT));
        const bool isLong = std::hypot(box.width, box.height) > kCrackLength * options.width;
        if (strongest[label] < 1) continue;
        if (!isLong) {
            // A catchlight sits among an eye's strong tones.
            const int reach = int(1.5 * options.width) + 1;
            const cv::Rect around =
                cv::Rect(box.x - reach, box.y - reach, box.width + 2 * reach, box.height + 2 * reach) &
                cv::Rect({}, grey.size());
            cv::Scalar mean, deviation;
            cv::meanStdDev(background(around), mean, deviation);
            if (deviation[0] > kMostBackgroundDeviation) continue;
        }
        marks(box).setTo(255, labels(box) == label);
    }
    // Each mark grows from its centre line to its full width, as far as the top-hat shows it raised.
    cv::dilate(marks, dilated, discOf(options.width * kFullWidth));
    marks |= dilated & (height > kHysteresisShare * threshold);
    cv::dilate(marks, marks, discOf(options.width / 3));
    return marks;
}

}  // namespace

Image findScratches(const Image& photo, const ScratchOptions& options) {
    Image marks = greyImage(photo);
    const cv::Mat1f grey = asMat(marks).clone();
    marks.fill(0);
    if (options.bright) asMat(marks).setTo(1, brightMarks(grey, options, 1));
    if (options.dark) asMat(marks).setTo(1, brightMarks(cv::Mat1f(-grey), options, kDarkTextureFactor));
    return marks;
}

}  // namespace edgewise
