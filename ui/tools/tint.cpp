#include "ui/tools/tint.h"

#include "core/document/registry.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// A step that lays a colour over the picture, with the opacity `cover`.
Step washOf(const QColor& colour, double cover, const Selection& mask) {
    const auto analyse = [](const Step& step, const StepInput& input) {
        const Rgb paint = convertPrimaries(Rgb{step.number("red"), step.number("green"), step.number("blue")},
                                           Primaries::srgb(), input.photo().primaries);
        return pointwise([paint, share = step.number("cover")](const PixelRun& run, int) {
            for (int c = 0; c < 3; ++c) {
                for (float& value : run.rgb[c]) value = (1 - share) * lesser(value, 1) + share * paint[c];
            }
        });
    };
    static const StepType kTintType{
        .key = "tint",
        .parameters = {{.key = "red"}, {.key = "green"}, {.key = "blue"}, {.key = "cover"}},
        .analyse = analyse,
        .spread = [](const Step&) { return std::optional(0); }};
    Step step(kTintType);
    step.set(
        {{"red", colour.redF()}, {"green", colour.greenF()}, {"blue", colour.blueF()}, {"cover", cover}});
    step.mask = mask;
    return step;
}

Steps stepsShowing(const Selection& selection, const MaskDisplay& display) {
    if (display.style == MaskDisplay::Style::Tint) return {washOf(display.colour, 0.5, selection)};
    if (display.style == MaskDisplay::Style::OnBlack) {
        const Selection rest = inverted(selection);
        return rest.empty() ? Steps() : Steps{washOf(Qt::black, 1, rest)};
    }
    // The ground keeps its id, so that it does not count as a change from one frame to the next.
    static const Step kGround = washOf(Qt::black, 1, {});
    return {kGround, washOf(Qt::white, 1, selection)};
}

}  // namespace

void addTint(Document& document, const Selection& selection, StepId owner, const MaskDisplay& display) {
    const Steps added = stepsShowing(selection, display);
    if (document.indexOf(owner) < 0) document.steps.insert(document.steps.end(), added.begin(), added.end());
    // The tint must see the same scene as the mask's own step, so it goes before any later change of scene.
    document.changeListOf(owner, [&](Steps& steps, Steps::iterator own) {
        if (isA(*own, "paste")) own->enabled = false;  // It would cover its own mask.
        const auto changesScene = [](const Step& step) {
            return step.isRendered() && step.type->changesScene;
        };
        steps.insert(std::find_if(own, steps.end(), changesScene), added.begin(), added.end());
    });
}

}  // namespace edgewise
