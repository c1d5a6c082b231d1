// The Despeckle step (section 4.2 of the paper). Mode "specks" replaces only outliers. Mode "quantized" gives
// each pixel the level that minimises the p-norm over its window, and "smooth" follows that with a weighted
// mean around the level.

#include "core/steps/despeckle.h"

#include <opencv2/imgproc.hpp>

#include "core/edit/filter_parameters.h"
#include "core/edit/sampling.h"
#include "core/filter/quantized.h"
#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"
#include "core/solve/noise/specks.h"

namespace edgewise {
namespace {

/// The photo has salt-and-pepper noise if more than this share of its values are isolated pure black or
/// white. A clean photo has fewer.
constexpr float kLeastImpulseShare = 0.0005F;

Image renderDespeckle(const Step& step, bool impulses, bool wholePixels, const StepInput& input, Rect region,
                      int shrink) {
    // Shrinking has already averaged away what is smaller than one of its pixels.
    if (shrunkRadius(step.whole("radius"), shrink) < 0.5) return input.pixels(region, shrink)->copy(region);
    const int radius = draftRadius(step.whole("radius"), shrink);
    const SharedImage photo = input.pixels(region.grown(speckMargin(radius)), shrink);
    const SharedImage alpha = input.alpha(region.grown(speckMargin(radius)), shrink);
    FilterOptions filter{step.number("p"), radius, step.number("threshold"), alpha.get(), input.stop()};
    if (step.is("mode", "specks")) {
        return (wholePixels ? removeWholeSpecks : removeSpecks)(
            *photo, region,
            {filter, step.number("sensitivity"), !step.is("specks", "dark"), !step.is("specks", "bright"),
             impulses});
    }
    Image levels = quantizedFilter(*photo, region, filter);
    if (step.is("mode", "quantized")) return levels;
    filter.centres = &levels;
    return sparseNormFilter(*photo, region, filter);
}

}  // namespace

Operation analyseDespeckle(const Step& step, const StepInput& input, bool wholePixels) {
    const auto measure = [](const Image& image, Rect patch) { return float(impulseShare(image, patch)); };
    const bool impulses = step.is("mode", "specks") && measureOnPatches(input, measure) > kLeastImpulseShare;
    return {.render = std::bind_front(renderDespeckle, step, impulses, wholePixels),
            .reach = speckMargin(step.whole("radius"))};
}

/// The red marks are dilated, so that they can be seen when the photo is fitted to the window.
void showChanges(Image& result, const Image& input) {
    // In encoded values: the least change that is marked, and the black and the contrast of the grey
    // backdrop.
    constexpr float kVisibleChange = 0.03F, kDimBlack = 0.1F, kDimContrast = 0.5F;
    constexpr Rgb kMark{1, 0.15F, 0.15F};
    // Marks grow by a pixel all round for each this many pixels of the long side.
    constexpr int kFittedSide = 1200;
    Image changed = computeImage(result, 1, [&](int, int x, int y) {
        const auto differs = [&](int c) {
            return std::abs(result(c, x, y) - input(c, x, y)) > kVisibleChange;
        };
        return float(differs(0) || differs(1) || differs(2));
    });
    const int side = 1 + 2 * (result.frame().longSide() / kFittedSide);
    cv::dilate(asMat(changed), asMat(changed), cv::Mat::ones(side, side, CV_8U));
    result = computeImage(result, 3, [&](int c, int x, int y) {
        return changed(0, x, y) > 0 ? kMark[c] : kDimBlack + kDimContrast * lesser(greyAt(input, x, y), 1);
    });
}

StepType despeckleStep() {
    using enum Parameter::Kind;
    const Setting inSpecksMode{"mode", "specks"};
    return {.key = "despeckle",
            .version = 2,
            .label = "Despeckle",
            .group = StepGroup::Repair,
            .summary = "Remove hot pixels, dust and salt-and-pepper noise",
            .parameters = {{.key = "mode",
                            .label = "Change",
                            .help = "Only specks leaves every other pixel exactly as it was. The others "
                                    "filter the whole photo.",
                            .kind = Choice,
                            .choices = {{"specks", "Only specks"},
                                        {"smooth", "Everything, smoothly"},
                                        {"quantized", "Everything, like a median"}}},
                           {.key = "specks",
                            .label = "Specks",
                            .help = "Choose dark ones only, to spare every star.",
                            .kind = Choice,
                            .choices = {{"both", "Bright and dark"}, {"bright", "Bright"}, {"dark", "Dark"}},
                            .shownWhen = inSpecksMode},
                           {.key = "sensitivity",
                            .label = "Sensitivity",
                            .help = "Higher values take fainter specks. Above 0.6 soft bright ones go too, "
                                    "such as dust on a negative.",
                            .initial = 0.5,
                            .shownWhen = inSpecksMode},
                           radiusParameter(2, "About the width of the largest speck.", 15,
                                           kLargestQuantizedRadius),
                           normParameter(1),
                           shownOnlyWhen({"mode", "smooth"}, thresholdParameter(0.04))},
            .presets = {{"Hot pixels", {{"specks", "bright"}, {"sensitivity", 0.6}}},
                        {"Dust on a slide", {{"specks", "dark"}, {"sensitivity", 0.7}, {"radius", 6}}},
                        {"Dust on a negative", {{"specks", "bright"}, {"sensitivity", 0.7}, {"radius", 6}}},
                        {"Heavy noise", {{"mode", "smooth"}, {"p", 0.5}}},
                        {"Painted", {{"mode", "quantized"}, {"radius", 5}, {"p", 0.3}}}},
            .views = {{"Changes", "What this step changes, in red.", {}, showChanges}},
            .analyse = [](const Step& step, const StepInput& input) {
                return analyseDespeckle(step, input, true);
            }};
}

}  // namespace edgewise
