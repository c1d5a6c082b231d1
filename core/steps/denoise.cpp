// The Denoise step. It measures the input's noise profile, and passes that to core/solve/noise/denoising.h.

#include "core/edit/sampling.h"
#include "core/edit/step.h"
#include "core/solve/noise/denoising.h"

namespace edgewise {
namespace {

/// The share of the finest luminance noise that stays when the Detail slider is at 1.
constexpr float kMostGrain = 0.75F;
/// About the share of the noise that stays without any grain.
constexpr float kLeastNoiseLeft = 0.2F;

Operation analyseDenoise(const Step& step, const StepInput& input) {
    const auto noise = noiseProfileOf(input);
    const auto percentOf = [](float variance) { return 100. * std::sqrt(variance / 3); };
    Operation operation{.findings = {{"noise", percentOf(noise->variance(0))}}};
    if (noise->variance(0) == 0 || (step["luminance"] == 0 && step["colour"] == 0)) return operation;
    operation.render = [=](const StepInput& from, Rect region, int shrink) {
        const Rect window = region.grown(denoisingMargin(shrink));
        const SharedImage alpha = from.alpha(window, shrink);
        return denoised(*from.pixels(window, shrink), region,
                        {.noise = *noise,
                         .shrink = shrink,
                         .luminance = step.number("luminance"),
                         .colour = step.number("colour"),
                         .grain = kMostGrain * step.number("detail"),
                         .alpha = alpha.get(),
                         .stop = from.stop()});
    };
    // Half the margin is declared, because most of it is only read to be shrunk.
    operation.reach = denoisingMargin(1) / 2;
    operation.isSlow = true;
    const float leastLeft = std::hypot(kLeastNoiseLeft, kMostGrain * step.number("detail"));
    operation.noiseLeft = std::lerp(1.F, leastLeft, std::min(step.number("luminance"), 1.F));
    return operation;
}

}  // namespace

StepType denoiseStep() {
    return {.key = "denoise",
            .label = "Denoise",
            .group = StepGroup::Repair,
            .summary = "Measure the photo's grain and colour blotches, and remove them",
            .parameters = {{.key = "luminance",
                            .label = "Luminance",
                            .help = "Grain. 1 removes what was measured, and 0 none.",
                            .most = 2,
                            .initial = 1},
                           {.key = "colour",
                            .label = "Colour",
                            .help = "Coloured speckle and blotches. 1 removes what was measured, and 0 none.",
                            .most = 2,
                            .initial = 1},
                           {.key = "detail",
                            .label = "Detail",
                            .help = "Keeps the faintest texture, and with it some fine grain.",
                            .initial = 0.08}},
            .presets = {{"Keep some grain", {{"detail", 0.65}}},
                        {"Colour only", {{"luminance", 0}, {"colour", 1.3}}},
                        {"Strong", {{"luminance", 1.4}, {"colour", 1.7}}}},
            .readings = {{.key = "noise",
                          .label = "Noise level",
                          .help = "The grain's standard deviation, measured in flat areas.",
                          .unit = "%"}},
            .analyse = analyseDenoise};
}

}  // namespace edgewise
