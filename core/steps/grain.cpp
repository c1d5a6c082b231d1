// The Grain step: two layers of core/solve/noise/grain.h.

#include "core/solve/noise/grain.h"

#include "core/edit/step.h"

namespace edgewise {
namespace {

/// The standard deviation in the middle tones at an amount of 1, which is more than the fastest film has.
constexpr float kStrongestGrain = 0.12F;
/// Film's grain is clumps of smaller crystals, and the clumps alone would look out of focus. The crystals are
/// this many times smaller. The squares of the two shares sum to 1.
constexpr float kCrystalsPerClump = 3, kClumpShare = 0.8F, kCrystalShare = 0.6F;
/// The crystals' pattern is read this many source pixels further down, so that it is unrelated to the
/// clumps'. Every shrink up to 12 divides it.
constexpr int kCrystalRows = 27'720;

Operation analyseGrain(const Step& step, const StepInput&) {
    if (step["amount"] == 0) return {};
    const auto layer = [&](float share, float size) {
        const float deviation = share * kStrongestGrain * step.number("amount");
        return Grain{.luminance = deviation, .colour = deviation * step.number("colour"), .size = size};
    };
    return pointwise([clumps = layer(kClumpShare, step.number("width")),
                      crystals = layer(kCrystalShare, std::max(step.number("width") / kCrystalsPerClump,
                                                               1.F))](const PixelRun& run, int shrink) {
        addGrain(run, clumps, shrink);
        addGrain({run.rgb, run.x, run.y + kCrystalRows / shrink}, crystals, shrink);
    });
}

}  // namespace

StepType grainStep() {
    return {.key = "grain",
            .label = "Grain",
            .group = StepGroup::Finishing,
            .summary = "Add the grain of film",
            .parameters = {{.key = "amount",
                            .label = "Amount",
                            .help = "How strong the grain is. It fades towards black and white.",
                            .initial = 0.25},
                           {.key = "width",
                            .label = "Size",
                            .help = "The width of a grain. 1 is as fine as a sensor's noise.",
                            .least = 1,
                            .most = 12,
                            .initial = 2,
                            .unit = "px",
                            .logarithmic = true,
                            .scales = true,
                            .measure = Parameter::Measure::Length},
                           {.key = "colour",
                            .label = "Colour",
                            .help = "Coloured speckle, as a share of the grain. 0 is black-and-white film."}},
            .presets = {{"Fine film", {{"amount", 0.2}, {"width", 2.5}, {"colour", 0}}},
                        {"Fast film", {{"amount", 0.5}, {"width", 5}, {"colour", 0}}},
                        {"Colour film", {{"amount", 0.3}, {"width", 4}, {"colour", 0.4}}}},
            .start = {{"width", 4}},
            .addsColour = true,
            .analyse = analyseGrain,
            .spread = [](const Step&) { return std::optional(0); }};
}

}  // namespace edgewise
