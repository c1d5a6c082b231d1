// Section 4.1. The filter's output is the base layer B, the rest the detail D, and the result B + amount D.

#include "core/steps/detail.h"

#include "core/base/parallel.h"
#include "core/edit/filter_parameters.h"
#include "core/image/mixing.h"

namespace edgewise {
namespace {

constexpr int kSmallestSoftDraft = 8;  // In a draft's smaller windows, the shape no longer shows.
constexpr int kGridRadius = 64;

/// A `mix` of 1 gives the base layer.
Image renderDetail(const Step& step, Precision precision, const StepInput& input, Rect region, int shrink,
                   float mix) {
    FilterOptions options{.p = step.number("p"),
                          .radius = draftRadius(step.whole("radius"), shrink),
                          .threshold = step.number("threshold"),
                          .stop = input.stop(),
                          .precision = precision};
    if (step.is("window", "soft") && (shrink == 1 || options.radius >= kSmallestSoftDraft))
        options.window = Window::Soft;
    const int iterations = step.whole("iterations");
    const float share = draftShare(step.whole("radius"), shrink);
    const Rect window = region.grown(filterMargin(options) * iterations) & input.size().shrunk(shrink).rect();
    const SharedImage photo = input.pixels(window, shrink);
    const SharedImage alpha = input.alpha(window, shrink);
    options.mass = alpha.get();

    const auto finish = [&](int c, int x, int y, std::span<float> base) {
        if (mix != 1) mixRows(photo->at(c, x, y), base.data(), mix, nullptr, base);
    };
    if (step.is("channels", "rgb")) {
        return sparseNormFilter(*photo, region, options, iterations,
                                [&](int c, int x, int y, std::span<float> base) {
                                    if (share < 1)
                                        mixRows(photo->at(c, x, y), base.data(), share, nullptr, base);
                                    finish(c, x, y, base);
                                });
    }
    const Image luma = lumaOf(*photo, window, input.photo().primaries);
    Image result = photo->blank(region, 3);
    sparseNormFilter(luma, region, options, iterations, [&](int, int x, int y, std::span<float> base) {
        const float* lightness = luma.at(0, x, y);
        for (int c = 0; c < 3; ++c) {
            const float* original = photo->at(c, x, y);
            float* out = result.at(c, x, y);
            for (std::size_t i = 0; i < base.size(); ++i)
                out[i] = original[i] + share * (base[i] - lightness[i]);
            finish(c, x, y, {out, base.size()});
        }
    });
    return result;
}

template <Precision kPrecision>
Operation analyseDetail(const Step& step, const StepInput&) {
    if (step["amount"] == 1) return {};
    // The grid reads its margins cheaply, so large radii need not be paid for with large tiles.
    const int radius = step.whole("radius");
    const auto render = std::bind_front(renderDetail, step, kPrecision);
    return {.render = [=](const StepInput& from, Rect region,
                          int shrink) { return render(from, region, shrink, 1); },
            .mix = 1 - step.number("amount"),
            .renderMixed = render,
            .renderKey = Step(step).set("amount", 0).values().hash(),
            .reach = (radius < kGridRadius ? radius : radius / 3) * step.whole("iterations")};
}

template <Precision kPrecision>
int detailSpread(const Step& step) {
    const FilterOptions options{.radius = step.whole("radius"),
                                .threshold = step.number("threshold"),
                                .window = step.is("window", "soft") ? Window::Soft : Window::Box,
                                .precision = kPrecision};
    return filterMargin(options) * step.whole("iterations");
}

void showDifference(Image& result, const Image& input) {
    const Rect region = result.bounds();
    parallelRows(region.top, region.bottom, [&](int y) {
        for (int c = 0; c < 3; ++c) {
            const float* original = input.at(c, region.left, y);
            for (float& value : result.row(c, y)) value = 0.5F + value - *original++;
        }
    });
}

}  // namespace

template <Precision kPrecision>
StepType detailWith() {
    using enum Parameter::Kind;
    using enum Parameter::Place;
    return {
        .key = "detail",
        .version = 2,
        .label = "Detail",
        .summary = "Sharpen, add clarity or smooth, without halos",
        .parameters = {{.key = "amount",
                        .label = "Amount",
                        .help = "0 removes the detail, 1 changes nothing, and more strengthens it.",
                        .most = 5,
                        .initial = 2},
                       radiusParameter(10, "The size of the largest detail that is changed.", 400),
                       normParameter(0.2, Main),
                       thresholdParameter(0.04),
                       {.key = "iterations",
                        .label = "Passes",
                        .help = "Each further pass flattens the base layer more.",
                        .kind = Whole,
                        .least = 1,
                        .most = 10,
                        .initial = 1,
                        .place = Advanced},
                       {.key = "channels",
                        .label = "Work on",
                        .help = "Luminance leaves colours and colour noise alone, and is faster.",
                        .kind = Choice,
                        .choices = {{"rgb", "Each channel"}, {"luma", "Luminance"}},
                        .place = Advanced},
                       {.key = "window",
                        .label = "Window",
                        .help = "A soft window leaves no square footprint at large radii.",
                        .kind = Choice,
                        .choices = {{"box", "Square"}, {"soft", "Soft"}},
                        .place = Advanced}},
        .presets = {{"Clarity",
                     {{"amount", 1.7},
                      {"radius", 60},
                      {"p", 0.5},
                      {"threshold", 0.08},
                      {"channels", "luma"},
                      {"window", "soft"}}},
                    {"Fine sharpen",
                     {{"amount", 2.1}, {"radius", 2}, {"p", 0.9}, {"threshold", 0.06}, {"channels", "luma"}}},
                    {"Soften skin", {{"amount", 0.35}, {"radius", 12}, {"p", 0.1}, {"threshold", 0.04}}},
                    {"Denoise", {{"amount", 0.1}, {"radius", 3}, {"p", 0.05}, {"threshold", 0.04}}},
                    {"Cartoon",
                     {{"amount", 0}, {"radius", 8}, {"p", 0.05}, {"threshold", 0.012}, {"iterations", 5}}}},
        .views =
            {{"Base", "The photo without its detail.", {{"amount", 0}}},
             {"Detail", "What the amount acts on, three times as strong.", {{"amount", 4}}, showDifference}},
        .analyse = analyseDetail<kPrecision>,
        .spread = detailSpread<kPrecision>,
        .sketch = sketchDetail<kPrecision>};
}

template StepType detailWith<Precision::Fine>();
template StepType detailWith<Precision::Quick>();

StepType detailStep() {
    return detailWith<Precision::Quick>();
}

}  // namespace edgewise
