// Damage lies on the print, so it never passed through the lens: it is narrower and sharper than the
// picture's own highlights, and stands out from both its sides. A crack is also long, and dust lies alone.

#include "core/solve/noise/scratches.h"

#include <numbers>
#include <opencv2/imgproc.hpp>

#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"

namespace edgewise {
namespace {

constexpr double kLeastHeight = 0.07;  // Encoded, at the middle sensitivity, on a plain ground.
constexpr double kPerClutter = 2, kPerUnevenness = 1.2, kUnequalSides = 0.15;  // How much each adds to that.
constexpr double kCautionWithDark = 3;  // Times the first two: a mouth or an eyebrow is a thin dark line too.
constexpr double kFaintShare = 0.55;    // Once found, a mark is followed down to this share of it.
constexpr double kShareOfWide = 0.7;    // Wide ridges are more often the picture's.
constexpr double kCrackLength = 7, kFullWidth = 0.8;  // In widths.
constexpr double kPlainGround = 0.025;                // The standard deviation around a shorter mark.

cv::Mat discOf(double diameter) {
    const int side = 2 * int(std::ceil(diameter / 2)) + 1;
    return cv::getStructuringElement(cv::MORPH_ELLIPSE, {side, side});
}

/// How far each pixel stands above both sides, `gap` away, of the best line through it. Both are averaged
/// along that line, which texture does not survive.
cv::Mat1f ridgesOf(const cv::Mat1f& grey, double gap) {
    constexpr int kDirections = 8;
    constexpr double kAlong = 0.7;  // Of the gap.
    const int room = int(std::ceil(2 * gap)) + 1;
    cv::Mat1f wide, ridges(grey.size(), 0.F);
    cv::copyMakeBorder(grey, wide, room, room, room, room, cv::BORDER_REPLICATE);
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
            const float* middle = &wide(y + room, room);
            float* ridge = ridges[y];
#pragma GCC ivdep
            for (int x = 0, width = grey.cols; x < width; ++x) {
                const auto line = [&](int i) {
                    return middle[x + taps[i]] + middle[x + taps[i + 1]] + middle[x + taps[i + 2]];
                };
                // Unequal sides are an edge's, and its bright rim is no scratch.
                ridge[x] = greater(ridge[x], (line(3) - greater(line(0), line(6)) -
                                              float(kUnequalSides) * std::abs(line(0) - line(6))) *
                                                 (1.F / 3));
            }
        }
    }
    return ridges;
}

cv::Mat brightMarks(const cv::Mat1f& grey, const ScratchOptions& options, double caution) {
    const double least = kLeastHeight * std::exp2(3 * (0.5 - options.sensitivity));
    cv::Mat1f soft, height, clutter;
    cv::GaussianBlur(grey, soft, {}, options.width / 10);
    cv::morphologyEx(soft, height, cv::MORPH_TOPHAT, discOf(options.width));
    const cv::Mat ridges = cv::max(ridgesOf(soft, std::max(options.width * 0.35, 1.)),
                                   kShareOfWide * ridgesOf(soft, std::max(options.width * 0.7, 1.5)));

    // The picture's own texture has dark ridges as well as bright ones.
    cv::GaussianBlur(cv::min(ridgesOf(cv::Mat1f(-soft), std::max(options.width * 0.35, 1.)), 0.1), clutter,
                     {}, 2 * options.width);
    // Among strong tones, such as an eye's, a mark must be stronger.
    const cv::Mat ground = soft - height;
    cv::Mat1f usual, unevenness;
    cv::GaussianBlur(ground, usual, {}, options.width);
    cv::GaussianBlur(cv::abs(ground - usual), unevenness, {}, options.width);
    const cv::Mat bar = least + caution * (kPerClutter * clutter + kPerUnevenness * unevenness);

    cv::Mat linked, marks(grey.size(), CV_8U, cv::Scalar(0));
    const cv::Mat1f strength(ridges / bar);
    const cv::Mat faint = strength > kFaintShare;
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
            cv::meanStdDev(ground(around), mean, deviation);
            if (deviation[0] > kPlainGround) continue;
        }
        marks(box).setTo(255, labels(box) == label);
    }
    // From its spine, a mark takes in its full width.
    cv::dilate(marks, linked, discOf(options.width * kFullWidth));
    marks |= linked & (height > kFaintShare * bar);
    cv::dilate(marks, marks, discOf(options.width / 3));
    return marks;
}

}  // namespace

Image findScratches(const Image& photo, const ScratchOptions& options) {
    Image marks = greyImage(photo);
    const cv::Mat1f grey = asMat(marks).clone();
    marks.fill(0);
    if (options.bright) asMat(marks).setTo(1, brightMarks(grey, options, 1));
    if (options.dark) asMat(marks).setTo(1, brightMarks(cv::Mat1f(-grey), options, kCautionWithDark));
    return marks;
}

}  // namespace edgewise
