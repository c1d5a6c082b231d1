// The Paste step (section 4.8 of the paper), which is Poisson blending: inside the region, the result is the
// source plus a membrane, a smooth correction that makes it meet the photo at the rim. The geometry and the
// blend are in core/composite.

#include "core/steps/paste.h"

#include "core/composite/coarse_blend.h"
#include "core/composite/removal.h"
#include "core/composite/sky_paste.h"

namespace edgewise {
namespace {

constexpr PasteMethods kPasteMethods{
    [](const Selection& region, const StepInput& input) { return inpaintingOf(region, input); },
    gainsToMatchLight};

/// The step as one of the newest version. Earlier ones leave their mask to the renderer.
Step asNewestPaste(const Step& step) {
    static const StepType kNewest = pasteStep();
    if (step.type->version == kNewest.version) return step;
    Step newest(kNewest);
    for (const Parameter& parameter : step.declared()) newest.set(parameter.key, step.value(parameter.key));
    return newest;
}

Image renderPaste(const AnalysedPaste& paste, const StepInput& target, Rect region, int shrink) {
    const Backdrop backdrop = paste.backdropIn(target, region, shrink);
    const Rect area = paste.area(target, shrink), part = area & region;
    if (part.empty()) return paste.composite(target, backdrop, {}, region, shrink);
    if (isPlainPaste(paste.step))
        return paste.composite(target, backdrop, paste.layer(target, part, shrink), region, shrink);
    // Every pixel of a blend depends on its whole rim, so it is solved whole, once for each scale.
    const Hash key =
        target.key().add(paste.step.values().hash()).add(std::uintptr_t(paste.methods)).add(shrink);
    const auto blended = target.memoize(key, [&] {
        Layer layer = paste.layer(target, area, shrink);
        return Layer{paste.blended(layer, paste.backdropIn(target, area, shrink), shrink, target.stop()),
                     std::move(layer.coverage)};
    });
    return paste.composite(target, backdrop, {blended->colour.copy(part), blended->coverage.copy(part)},
                           region, shrink);
}

Operation operationOf(const AnalysedPaste& paste) {
    if (paste.targetBounds.empty() && paste.shadows.bounds().empty()) return paste.removal;
    return {.kind = Operation::Kind::Global,
            .render = std::bind_front(renderPaste, paste),
            .renderAlpha = std::bind_front(&AnalysedPaste::alpha, paste),
            .findings = paste.texture.findings};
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

std::string_view purposeOfPaste(const Step& step) {
    if (isSkyPaste(step)) return "Sky";
    if (step.selection("region").empty()) return {};
    if (!step.file("source")) return step.type->parameter("fill") && step.isOn("fill") ? "Move" : "Copy";
    return step["own-colours"] == 1 ? "Cut-out" : "Blend";
}

/// How the region is blended, matched and shaded.
std::vector<Parameter> pastedLookParameters() {
    using enum Parameter::Kind;
    using enum Parameter::Place;
    return {
        {.key = "mode",
         .label = "Blend",
         .help = "Mixed lets the photo's texture show through. Texture only takes the photo's colour. Sky "
                 "replaces the sky that the mask marks.",
         .kind = Choice,
         .choices = {{"seamless", "Normal"},
                     {"mixed", "Mixed gradients"},
                     {"texture", "Texture only"},
                     {"sky", "Sky"}}},
        {.key = "own-colours",
         .label = "Keep own colours",
         .help = "From the full blend at 0 to a plain paste at 1."},
        {.key = "match-light",
         .label = "Match the light",
         .help = "Shifts the region towards the light of its new place, or the land towards that of its "
                 "new sky."},
        {.key = "sharpness",
         .label = "Sharpness",
         .help = "Softens or sharpens the region, beyond what is matched.",
         .least = -1},
        {.key = "grain",
         .label = "Grain",
         .help = "Smooths the region or adds grain, beyond what is matched.",
         .least = -1},
        {.key = "contact",
         .label = "Contact shadow",
         .help = "Darkens the ground where the region stands on it."},
        {.key = "shadow", .label = "Cast shadow", .help = "How dark its shadow on the ground is."},
        {.key = "shadow-angle",
         .label = "Shadow direction",
         .help = "Away from the camera at 0, and to the right at 90.",
         .least = -180,
         .most = 180,
         .initial = 60,
         .unit = "°",
         .place = Advanced},
        {.key = "shadow-length",
         .label = "Shadow length",
         .help = "As a multiple of the region's height.",
         .most = 4,
         .initial = 0.8,
         .place = Advanced},
        {.key = "shadow-softness",
         .label = "Shadow softness",
         .help = "From sunshine at 0 to a cloudy day at 1.",
         .initial = 0.25,
         .place = Advanced}};
}

std::vector<Parameter> pasteParameters() {
    using enum Parameter::Kind;
    using enum Parameter::Measure;
    using enum Parameter::Place;
    std::vector<Parameter> all = pastedLookParameters();
    all.insert(
        all.end(),
        {{.key = "match-texture",
          .label = "Match sharpness and grain",
          .help = "Measures both in the region and in its new place, and makes up the difference.",
          .kind = Switch,
          .place = Advanced},
         {.key = "scale",
          .label = "Scale",
          .help = "The size of the pasted region.",
          .least = 0.05,
          .most = 20,
          .initial = 1,
          .logarithmic = true,
          .place = Advanced},
         {.key = "angle",
          .label = "Angle",
          .help = "Turns the pasted region clockwise.",
          .least = -180,
          .most = 180,
          .unit = "°",
          .place = Advanced},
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
         positionParameter("pivot-x", Across, "The point of the source about which it is scaled and turned."),
         positionParameter("pivot-y", Down, "The same point's distance from the top."),
         {.key = "corners",
          .help = "For a stretch or a perspective: four points of the source, clockwise, and the four "
                  "that they go to",
          .kind = Outline,
          .place = Canvas},
         {.key = "source",
          .help = "The photo to take the region from (default: this one)",
          .kind = File,
          .place = Canvas},
         {.key = "region",
          .help = "A picture of the source's size, white inside (default: the source's alpha)",
          .kind = Area,
          .place = Canvas},
         {.key = "attached", .kind = Attached, .place = Canvas}});
    return all;
}

}  // namespace

Operation pasteOperation(const PasteMethods& methods, const Step& step, const StepInput& input) {
    return operationOf(AnalysedPaste(asNewestPaste(step), input, methods));
}

Operation quickPasteOperation(const PasteMethods& methods, const Operation& held, const Step& solved,
                              const Step& now, const StepInput& input) {
    const Step newest = asNewestPaste(now);
    // What is taken from this photo is too slow to fill and unmix again for each move of an earlier slider.
    const bool solvesOnInput = fillsOldPlace(newest) || (!now.file("source") && !now.attached().empty());
    if (solvesOnInput && now.analysisHash() == solved.analysisHash()) return held;
    AnalysedPaste paste(newest, input, methods);
    paste.heldTarget = &input;
    Operation operation = operationOf(paste);
    operation.kind = Operation::Kind::Local;
    if (!isPlainPaste(newest)) operation.render = std::bind_front(blendCoarsely, paste);
    return operation;
}

StepType pasteStep() {
    return {
        .key = "paste",
        .version = 3,
        .label = "Paste",
        .group = StepGroup::Composite,
        .summary = "Bring in a region of this or another photo: a cut-out, a blend without a seam, or a sky",
        .parameters = pasteParameters(),
        .shorthands = {{"at",
                        "X,Y",
                        "Where the source's top-left corner lands; write --at=-5,10 if negative",
                        {"x", "y"}}},
        .addsColour = true,
        .changesAlpha = true,
        .changesScene = true,
        .appliesMask = true,
        .analyse = analysePaste<kPasteMethods>,
        .extent = pasteExtent,
        .missingInput = missingForPaste,
        .follow = followPaste<kPasteMethods>,
        .refit = refitPaste,
        .purpose = purposeOfPaste};
}

}  // namespace edgewise
