// The Paste step (section 4.8 of the paper), which is Poisson blending: inside the region, the result is the
// source plus a membrane, a smooth correction that makes it meet the photo at the rim. The geometry and the
// blend are in core/composite.

#include "core/steps/paste.h"

#include "core/composite/coarse_blend.h"

namespace edgewise {
namespace {

Operation pasteOperation(const AnalysedPaste& paste) {
    if (paste.targetBounds.empty()) return paste.removal;
    const auto render = [=, key = paste.step.values().hash()](const StepInput& target, Rect region,
                                                              int shrink) {
        const Backdrop backdrop = paste.backdropIn(target, region, shrink);
        const Rect area = paste.area(target, shrink);
        if ((area & region).empty()) return backdrop.colour->copy(region);
        if (isPlainPaste(paste.step))
            return compositeOver(backdrop, paste.layer(target, area & region, shrink), region);
        // Every pixel of a blend depends on its whole rim, so it is solved whole, once for each scale.
        Image result = backdrop.colour->copy(region);
        result.paste(*target.memoize(target.key().add(key).add(shrink), [&] {
            Layer layer = paste.layer(target, area, shrink);
            const Backdrop photo = paste.backdropIn(target, area, shrink);
            layer.colour = paste.blended(layer, photo, shrink, target.stop());
            return compositeOver(photo, layer, area);
        }));
        return result;
    };
    return {.kind = Operation::Kind::Global,
            .render = render,
            .renderAlpha = std::bind_front(&AnalysedPaste::alpha, paste)};
}

Operation analysePaste(const Step& step, const StepInput& input) {
    return pasteOperation(AnalysedPaste(step, input));
}

Parameter positionParameter(std::string_view key, Parameter::Measure axis, std::string_view help) {
    return {.key = key,
            .label = "Position",
            .help = help,
            .least = -1e6,
            .most = 1e6,
            .unit = "px",
            .sliderEnd = 40,
            .measure = axis,
            .place = Parameter::Place::Canvas};
}

}  // namespace

Operation followPaste(const Operation& held, const Step& solved, const Step& now, const StepInput& input) {
    // The old place is too slow to fill again for each move of an earlier slider.
    if (now.type->parameter("fill") && fillsOldPlace(now) && now.values() == solved.values()) return held;
    static const StepType kNewest = pasteStep();
    Step newest(kNewest);
    for (const Parameter& parameter : now.declared()) newest.set(parameter.key, now.value(parameter.key));
    const AnalysedPaste paste(newest, input);
    Operation operation = pasteOperation(paste);
    operation.kind = Operation::Kind::Local;
    if (!isPlainPaste(newest)) operation.render = std::bind_front(blendCoarsely, paste);
    return operation;
}

StepType pasteStep() {
    using enum Parameter::Kind;
    using enum Parameter::Measure;
    using enum Parameter::Place;
    return {
        .key = "paste",
        .version = 2,
        .label = "Paste",
        .summary = "Blend a region of this or another photo in, without a seam",
        .parameters =
            {{.key = "mode",
              .label = "Blend",
              .help = "Mixed lets the photo's texture show through. Texture only takes the photo's colour.",
              .kind = Choice,
              .choices = {{"seamless", "Seamless"},
                          {"mixed", "Mixed gradients"},
                          {"texture", "Texture only"}}},
             {.key = "own-colours",
              .label = "Keep own colours",
              .help = "From the full blend at 0 to a plain paste at 1."},
             {.key = "match-light",
              .label = "Match the light",
              .help = "Shifts the tone and colour of the whole region towards the light of its new place."},
             {.key = "scale",
              .label = "Scale",
              .help = "The size of the pasted region.",
              .least = 0.05,
              .most = 20,
              .initial = 1,
              .logarithmic = true},
             {.key = "angle",
              .label = "Angle",
              .help = "Turns the pasted region clockwise.",
              .least = -180,
              .most = 180,
              .unit = "°"},
             {.key = "flip",
              .label = "Mirror",
              .help = "Swaps left and right.",
              .kind = Switch,
              .place = Advanced},
             {.key = "edge",
              .label = "Soft edge",
              .help = "Kept colours fade in over this distance.",
              .most = 1000,
              .unit = "px",
              .sliderEnd = 200,
              .measure = Length,
              .place = Advanced},
             {.key = "radius",
              .label = "Blend radius",
              .help = "0 closes the seam. Above 0, it blends over a window of this radius, as in the paper.",
              .kind = Whole,
              .most = 1000,
              .unit = "px",
              .sliderEnd = 100,
              .measure = Length,
              .place = Advanced,
              .shownWhen = {"mode", "seamless"}},
             {.key = "fill",
              .label = "Fill its old place",
              .help = "Moves the region within the photo, where it would otherwise be copied.",
              .kind = Switch,
              .place = Canvas},
             positionParameter("x", Across, "How far right the source is moved."),
             positionParameter("y", Down, "How far down the source is moved."),
             positionParameter("pivot-x", Across,
                               "The point of the source about which it is scaled and turned."),
             positionParameter("pivot-y", Down, "The same point's distance from the top."),
             {.key = "source",
              .help = "The photo to take the region from (default: this one)",
              .kind = File,
              .place = Canvas},
             {.key = "region",
              .help = "A picture of the source's size, white inside (default: the source's alpha)",
              .kind = Area,
              .place = Canvas}},
        .shorthands = {{"at",
                        "X,Y",
                        "Where the source's top-left corner lands; write --at=-5,10 if negative",
                        {"x", "y"}}},
        .addsColour = true,
        .changesAlpha = true,
        .changesScene = true,
        .analyse = analysePaste,
        .extent = pasteExtent,
        .missingInput = missingForPaste,
        .follow = followPaste,
        .refit = refitPaste};
}

}  // namespace edgewise
