#include "ui/tools/tint.h"

#include "core/image/rows.h"

namespace edgewise {
namespace {

Step tintOf(const Selection& selection) {
    const auto analyse = [](const Step&, const StepInput&) -> Operation {
        return {.render = [](const StepInput& input, Rect region, int shrink) {
            constexpr Rgb kTint{0.1F, 0.55F, 1};
            Image tinted = input.pixels(region, shrink)->copy(region);
            parallelRows(region.top, region.bottom, [&](int y) {
                for (int c = 0; c < 3; ++c) {
                    for (float& value : tinted.row(c, y)) value = 0.5F * (lesser(value, 1) + kTint[c]);
                }
            });
            return tinted;
        }};
    };
    static const StepType kTintType{.key = "tint", .analyse = analyse};
    Step step(kTintType);
    step.mask = selection;
    return step;
}

}  // namespace

void addTint(Document& document, const Selection& selection, StepId owner) {
    // The tint must see the same scene as the mask's own step, so it goes before any later change of scene.
    Steps& steps = document.steps;
    const auto own = std::ranges::find(steps, owner, &Step::id);
    steps.insert(std::find_if(own, steps.end(),
                              [](const Step& step) { return step.isRendered() && step.type->changesScene; }),
                 tintOf(selection));
}

}  // namespace edgewise
