// The Lens step, for photos that are not raw. A raw file's development applies the profile itself, so there
// the step has only its sliders.

#include "core/development/lens.h"

#include "core/image/encoding.h"

namespace edgewise {
namespace {

std::shared_ptr<const LensProfile> profileForStep(const Step& step, const Picture& photo) {
    return photo.raw || !step.isOn("lens") ? nullptr : lensProfileOf(photo);
}

Operation analyseLens(const Step& step, const StepInput& input) {
    const auto profile = profileForStep(step, input.photo());
    const LensCorrection lens(step, input.photo(), profile.get());
    const auto undoVignetting = [lens](const PixelRun& run, int shrink) {
        for (const std::span<float> row : run.rgb) toLinear(row);
        lens.undoVignetting(run, shrink);
        for (const std::span<float> row : run.rgb) toEncoded(row);
    };
    Operation operation;
    if (lens.hasFringes()) {
        operation.reach = lens.reach();
        operation.render = [=](const StepInput& from, Rect region, int shrink) {
            Image result = lens.withoutFringes(from, region, shrink);
            if (!lens.hasVignetting()) return result;
            const auto brighten = [&](Rect run) {
                vectorised([&] {
                    undoVignetting(PixelRun{rgbRows(result, run.top), region.left, run.top}.within(run),
                                   shrink);
                });
            };
            forEachRun(region, brighten, from.stop());
            return result;
        };
    } else if (lens.hasVignetting()) {
        operation = pointwise(undoVignetting);
    }
    if (!profile && !input.photo().raw && step.values() == Values(step.declared()))
        operation.findings["warning"] = "No profile was found for this lens. Correct it by hand.";
    return operation;
}

}  // namespace

StepType lensStep() {
    return {.key = "lens",
            .label = "Lens",
            .group = StepGroup::Repair,
            .summary = "Correct a lens's distortion, colour fringes and vignetting",
            .parameters = lensParameters(Parameter::Place::Main),
            .addsColour = true,
            .analyse = analyseLens,
            .correctFraming = [](const Step& step, const Picture& photo, Framing& framing) {
                addDistortion(step, photo, profileForStep(step, photo).get(), framing);
            }};
}

}  // namespace edgewise
