#include "core/prompting/encoded_view.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The view as the model takes it: squeezed to a square, in sRGB. Transparent pixels turn grey, and HDR is
/// dimmed until few pixels clip.
Image modelInputOf(const StepInput& photo, Rect view) {
    constexpr double kUnclippedShare = 0.9;
    const int shrink = std::max(std::min(view.width(), view.height()) / kModelInputSide, 1);
    const Rect region = view.shrunk(shrink);
    Image small = photo.pixels(region, shrink)->copy(region);
    if (const SharedImage alpha = photo.alpha(region, shrink)) {
        forEachPixel(region, [&](int x, int y) {
            for (int c = 0; c < 3; ++c) small(c, x, y) = std::lerp(0.5F, small(c, x, y), (*alpha)(0, x, y));
        });
    }
    Image input(Size{kModelInputSide, kModelInputSide}, 3);
    const auto method = [](int side) { return side > kModelInputSide ? cv::INTER_AREA : cv::INTER_LINEAR; };
    parallelFor(3, [&](int c) {
        cv::Mat1f narrowed;
        cv::resize(asMat(small, c), narrowed, {kModelInputSide, region.height()}, 0, 0,
                   method(region.width()));
        cv::resize(narrowed, asMat(input, c), {kModelInputSide, kModelInputSide}, 0, 0,
                   method(region.height()));
    });
    convertPrimaries(input, photo.photo().primaries, Primaries::srgb());
    std::vector<float> greens;
    for (int y = 0; y < kModelInputSide; y += 32)
        greens.insert(greens.end(), input.row(1, y).begin(), input.row(1, y).end());
    const float gain = 1 / greater(percentile(greens, kUnclippedShare), 1);
    return computeImage(input, 3, [&](int c, int x, int y) { return within(gain * input(c, x, y), 0, 1); });
}

}  // namespace

float Reading::stability() const {
    return float(cv::countNonZero(outline.logits > 1)) / float(cv::countNonZero(outline.logits > -1) + 1);
}

EncodedView::EncodedView(const SelectionModel& model, const StepInput& photo, Rect view)
    : model_(model), bounds_(view) {
    const Image input = modelInputOf(photo, view);
    std::array<cv::Mat, 3> planes;
    for (int c = 0; c < 3; ++c)
        cv::resize(asMat(input, c), planes[c], {kModelMaskSide, kModelMaskSide}, 0, 0, cv::INTER_AREA);
    cv::merge(planes, colours_);
    features_ = model.encode(input, photo.stop());
}

std::vector<Reading> EncodedView::ask(const PromptMarks& marks, const CoarseOutline* earlier) const {
    Prompt prompt{marks};
    for (Prompt::Mark& mark : prompt.marks)
        mark.at = {(mark.at.x - bounds_.left) / bounds_.width(),
                   (mark.at.y - bounds_.top) / bounds_.height()};
    std::erase_if(prompt.marks, [](const Prompt::Mark& mark) {
        return std::max(std::abs(mark.at.x - 0.5), std::abs(mark.at.y - 0.5)) > 0.5;
    });
    const cv::Mat1f before =
        earlier ? earlier->seenIn(bounds_, {kModelMaskSide, kModelMaskSide}).logits : cv::Mat1f();
    if (earlier) prompt.earlier = {before[0], kModelMaskSide, kModelMaskSide};

    std::vector<Reading> readings;
    for (const PredictedMask& mask : model_.decode(features_, prompt)) {
        Reading& reading = readings.emplace_back(Reading{{bounds_}, marks, mask.rating});
        // The model is unsure of the outermost cells, and would stop an object just short of the frame.
        const cv::Mat1f inner(kModelMaskSide - 2, kModelMaskSide - 2, mask.logits[1] + 1,
                              kModelMaskSide * sizeof(float));
        cv::copyMakeBorder(inner, reading.outline.logits, 1, 1, 1, 1, cv::BORDER_REPLICATE);
        // Its transposed convolutions leave a chequer pattern, which would speckle the areas that are in
        // doubt.
        cv::Mat1f smooth;
        cv::GaussianBlur(reading.outline.logits, smooth, {3, 3}, 0);
        cv::Mat isDoubtful;
        cv::erode(cv::abs(reading.outline.logits) < 1.5, isDoubtful, cv::Mat());
        smooth.copyTo(reading.outline.logits, isDoubtful & (cv::abs(smooth) < 0.75));
    }
    if (prompt.marks.size() == 1) readings.erase(readings.begin());
    return readings;
}

}  // namespace edgewise
