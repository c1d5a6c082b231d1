// It solved all three channels in full, and could not find a blur by itself.

#include "core/edit/sampling.h"
#include "core/retired/deblur1_solver.h"
#include "core/solve/deblur/blur_kernels.h"
#include "core/steps/deblur.h"

namespace edgewise {
namespace {

/// No kernel is exact, and compression hides noise from the estimate; both act like this much more noise.
constexpr float kModelError = 0.006F;
constexpr float kStrengthStops = 4;  // How often the assumed noise halves along Strength.

Operation analyseDeblur1(const Step& step, const StepInput& input) {
    const SharedImage kernel = share(describedKernel(step, input.size()));
    if (!*kernel) return {};
    if (kernel->frame().area() == 1) return {.findings = {{"kernel", kernel}}};
    const float measured = step["noise"] > 0 ? step.number("noise") / 100 : measureNoise(input);
    const float caution = std::exp2(kStrengthStops * (0.5F - step.number("strength")));
    const auto optionsAt = [=, p = step.number("p")](int shrink) {
        return Deconvolution1::Options{p, caution * std::hypot(measured / float(shrink), kModelError)};
    };

    const auto render = [=](const StepInput& from, Rect region, int shrink) {
        if (kernel->frame().longSide() < shrink + 2) return from.pixels(region, shrink)->copy(region);
        const Deconvolution1 solver(shrinkKernel(*kernel, shrink), optionsAt(shrink));
        const Rect window = solver.sourceOf(region);
        return solver.solve(*from.pixels(window, shrink), from.alpha(window, shrink).get(), region,
                            from.stop());
    };
    return {.render = render,
            .reach = 60 + 2 * kernel->frame().longSide(),
            .isSlow = true,
            .findings = {{"kernel", kernel}, {"noise", 100. * measured}}};
}

}  // namespace

StepType deblur1Step() {
    StepType type = deblurStep();
    type.version = 1;
    std::erase_if(type.parameters, [](const Parameter& parameter) { return parameter.key == "part"; });
    std::erase_if(type.parameters.front().choices,
                  [](const Parameter::Choice& choice) { return choice.key == "auto"; });
    type.analyse = analyseDeblur1;
    return type;
}

}  // namespace edgewise
