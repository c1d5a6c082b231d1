// Flash pair, version 1. It restores only broad shadows, and smears whatever else the flash photo lacks.
// Version 2 restores all that the ambient photo shows above its noise.

#include "core/edit/released.h"
#include "core/edit/sampling.h"
#include "core/filter/sparse_norm.h"
#include "core/image/colour_models.h"
#include "core/steps/flash.h"

namespace edgewise {
namespace {

constexpr float kBlack = 0.02F;  // Added to the grey that a gain is divided by, encoded.
constexpr int kShadowRadius = 2;
constexpr float kLeastNoise = 0.004F;  // One level of 8 bits.

/// The ambient light casts shadows that the flash photo lacks. What was removed beyond the noise is put back.
Image restoreShadows(const Image& clean, const Image& ambient, Rect region, float noise, float share) {
    // A mean difference becomes signal between these multiples of one pixel's noise, since a mean has less.
    constexpr float kSignalFrom = 0.35F, kSignalTo = 0.9F;
    constexpr float kLeastGain = 0.1F, kMostGain = 3;
    const Image removed = computeImage(
        clean, 1, [&](int, int x, int y) { return 0.5F + greyAt(ambient, x, y) - greyAt(clean, x, y); });
    const Image lost = sparseNormFilter(removed, region, {.p = 2, .radius = kShadowRadius, .isFine = true});
    const Image gain = computeImage(lost, 1, [&](int, int x, int y) {
        const float difference = lost(0, x, y) - 0.5F;
        return 1 + share * difference *
                       smoothStep(kSignalFrom * noise, kSignalTo * noise, std::abs(difference)) /
                       (greater(greyAt(clean, x, y), 0) + kBlack);
    });
    return computeImage(lost, 3, [&](int c, int x, int y) {
        return clean(c, x, y) * within(gain(0, x, y), kLeastGain, kMostGain);
    });
}

Operation analyseFlash1(const Step& step, const StepInput& input) {
    Operation operation = flashEstimate(step, input, true);
    if (!operation.render || step.is("mode", "recolour")) return operation;
    operation.render = [estimate = operation.render, noise = measureNoise(input),
                        share = step.number("shadows")](const StepInput& from, Rect region, int shrink) {
        const Image clean =
            estimate(from, region.grown(kShadowRadius) & from.size().shrunk(shrink).rect(), shrink);
        return restoreShadows(clean, *from.pixels(clean.bounds(), shrink), region,
                              noise / float(shrink) + kLeastNoise, share);
    };
    return operation;
}

}  // namespace

StepType flash1Step() {
    StepType type = releasedStep("flash", 1);
    type.parameters.front().file.check = requireSameShape;
    type.addsColour = true;
    type.analyse = analyseFlash1;
    return type;
}

}  // namespace edgewise
