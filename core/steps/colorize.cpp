// The Colorize step (section 4.7 of the paper). On a monochrome photo, every pixel gets a blend of the
// strokes' colours, weighted by geodesic distance and checked against their diffusion. On a colour photo,
// each colour dyes only the objects under its strokes. The paper's own method is diffusion alone. The solvers
// are in core/colorize.

#include "core/steps/colorize.h"
#include "core/colorize/colour_field.h"
#include "core/colorize/diffused_colour.h"
#include "core/colorize/fresh_paint.h"
#include "core/colorize/recolour.h"
#include "core/colorize/shading.h"
#include "core/colorize/toning.h"
#include "core/edit/filter_parameters.h"

namespace edgewise {
namespace {

/// What a mark that paints spreads: its two tints, and a share of 1.
Rgb fieldValuesOf(const Mark& mark) {
    const auto [red, blue] = tintOf(mark.colour);
    return {red, blue, 1};
}

/// Solves the field of tints for a whole photo. A mark that keeps the photo's colour contributes no tint.
ColourField solveColourField(const ColorizeVariant& variant, const std::vector<Mark>& marks, const Step& step,
                             const StepInput& input) {
    MarkCostSolver solver(step, input, MarkCostSolver::Metric::ByGrey);
    std::vector<ColourSource> sources = colourSourcesOf(marks, step, input, solver);
    for (std::size_t i = 0; i < marks.size(); ++i) {
        if (!marks[i].keepsColour) sources[i].values = fieldValuesOf(marks[i]);
    }
    if (!variant.checksByDiffusion) return {std::move(sources), step, input, {}};
    // A path can carry a colour far along an edge or a strand of hair. Diffusion cannot, since little passes
    // a narrow place, and so gives a second opinion. It is solved on this many pixels.
    constexpr std::int64_t kDiffusedPixels = 20'000;
    const int shrink = input.size().shrinkToFit(kDiffusedPixels);
    const Image diffused =
        diffuseMarks(marks, fieldValuesOf, step, input, shrink,
                     {.p = step.number("p"), .radius = 6, .threshold = 0.008F, .stop = input.stop()});
    return {std::move(sources),
            step,
            input,
            {.diffused = share(diffused.copyChannels(0, 2)), .diffusedShrink = shrink}};
}

/// Colours the whole photo. Strength is left out of the cache key, because it acts only when rendering.
Operation colourWholePhoto(const ColorizeVariant& variant, const std::vector<Mark>& marks, const Step& step,
                           const StepInput& input) {
    const auto colourField = input.memoize(
        input.key().add(variant.checksByDiffusion).add(Step(step).set("strength", 1).values().hash()),
        [&] { return solveColourField(variant, marks, step, input); });
    const auto render = [colourField, strength = step.number("strength"), turn = variant.hueTurn](
                            const StepInput& from, Rect region, int shrink) {
        const Image field = colourField->render(from, region, shrink);
        return applyTints(*from.pixels(region, shrink), field, strength, turn);
    };
    return {.render = render, .isSlow = true, .heldBytes = colourField->bytes()};
}

bool diffuses(const Step& step) {
    return step.type->parameter("method") && step.is("method", "diffusion");
}

/// Colorize's `StepType::follow`. The field is linear in the tints, so a paint's new colour needs only that
/// paint's share of each pixel. Recoloured objects stay solved whatever their colours.
Operation followColorize(const Operation& held, const Step& solved, const Step& now, const StepInput& input) {
    if (solved.values() == now.values()) return held;
    if (diffuses(now) || diffuses(solved)) return withFreshPaint(held, solved, now);
    const auto marksIn = [&](const Step& step) {
        return marksOf(step.file("stroke-picture"), step.strokes("strokes"), input);
    };
    const std::vector<Mark> before = marksIn(solved), marks = marksIn(now);
    const auto layoutOf = [&](const std::vector<Mark>& of, const Step& step) {
        return MarkCostSolver(step, input, MarkCostSolver::Metric::ByGrey).keyOf(of).add(step["reach"]);
    };
    const Hash layout = layoutOf(marks, now);
    if (layout != layoutOf(before, solved)) return withFreshPaint(held, solved, now);

    const auto [old, changed] = std::ranges::mismatch(before, marks, {}, &Mark::colour, &Mark::colour);
    const bool dyesObjects = std::get<std::string>(held.findings.at("spread")) == "objects";
    if (!dyesObjects && changed == marks.end()) return held;
    Operation operation;
    if (dyesObjects) {
        operation = now.type->analyse(now, input);
    } else {
        const Hash key = Hash(layout).add("share").add(changed - marks.begin());
        const auto shares = input.memoize(key, [&, paint = changed->paint] {
            MarkCostSolver solver(now, input, MarkCostSolver::Metric::ByGrey);
            std::vector<ColourSource> sources = colourSourcesOf(marks, now, input, solver);
            for (std::size_t i = 0; i < marks.size(); ++i)
                sources[i].values[0] = float(marks[i].paint == paint);
            return ColourField(std::move(sources), now, input, {});
        });
        const auto from = tintOf(old->colour), to = tintOf(changed->colour);
        const float strength = now.number("strength");
        operation = withChangedTint(held, key, std::bind_front(&ColourField::render, shares),
                                    {strength * (to[0] - from[0]), strength * (to[1] - from[1])});
    }
    operation.kind = Operation::Kind::Pointwise;
    return operation;
}

}  // namespace

Operation analyseColorize(const ColorizeVariant& variant, const Step& step, const StepInput& input) {
    const std::vector<Mark> marks = marksOf(step.file("stroke-picture"), step.strokes("strokes"), input);
    const bool isWholePhoto =
        diffuses(step) || step.is("spread", "photo") ||
        (step.is("spread", "auto") && isMonochrome(*input.whole(solvedScales(input.size()).front())));
    Operation operation;
    if (!std::ranges::all_of(marks, &Mark::keepsColour))
        operation = diffuses(step) ? diffuseColours(marks, step, input)
                    : isWholePhoto ? colourWholePhoto(variant, marks, step, input)
                                   : recolourObjects(marks, step, input);
    operation.kind = Operation::Kind::Global;
    operation.findings["spread"] = std::string(isWholePhoto ? "photo" : "objects");
    return operation;
}

StepType withColorizeFunctions(StepType type, decltype(StepType::analyse) analyse) {
    std::ranges::find(type.parameters, "stroke-picture", &Parameter::key)->file.check = requireSameSize;
    type.addsColour = true;
    type.analyse = analyse;
    type.follow = followColorize;
    type.unsolvedDifference = freshPaintDifference;
    return type;
}

StepType colorizeStep() {
    const Setting geodesic{"method", "geodesic"}, diffusion{"method", "diffusion"};
    Parameter radius =
        radiusParameter(12, "How far colour passes in one go, to pixels of a like grey.", 1000);
    radius.place = Parameter::Place::Advanced;
    StepType type{
        .key = "colorize",
        .version = 3,
        .label = "Colorize",
        .group = StepGroup::Composite,
        .summary = "Colour a black-and-white photo, or recolour an object, from a few strokes",
        .parameters = {
            {.key = "strength",
             .label = "Strength",
             .help = "How saturated the painted colours come out.",
             .most = 2,
             .initial = 1},
            {.key = "reach",
             .label = "Reach",
             .help = "How far colour spreads over edges and into other colours.",
             .initial = 0.5,
             .shownWhen = geodesic},
            {.key = "lightness",
             .label = "Take lightness",
             .help = "How far a recoloured object becomes as light or dark as its stroke. Its folds stay. "
                     "It has no effect while colour spreads over the whole photo.",
             .shownWhen = geodesic},
            {.key = "method",
             .label = "Method",
             .help = "Diffusion is the paper's: softer, and colour can jump an edge to a like grey.",
             .kind = Parameter::Kind::Choice,
             .choices = {{"geodesic", "Up to edges"}, {"diffusion", "Diffusion"}},
             .place = Parameter::Place::Advanced},
            normParameter(0.1, Parameter::Place::Advanced),
            shownOnlyWhen(diffusion, radius),
            shownOnlyWhen(diffusion, thresholdParameter(0.02)),
            {.key = "spread",
             .label = "Spread over",
             .help =
                 "Automatic takes the whole of a monochrome photo, and the painted objects of a colour one.",
             .kind = Parameter::Kind::Choice,
             .choices = {{"auto", "Automatic"}, {"photo", "The whole photo"}, {"objects", "Painted objects"}},
             .place = Parameter::Place::Advanced,
             .shownWhen = geodesic},
            {.key = "strokes", .kind = Parameter::Kind::Drawing, .place = Parameter::Place::Canvas},
            {.key = "selections",
             .kind = Parameter::Kind::List,
             .place = Parameter::Place::Canvas,
             .fields = {{.key = "area", .kind = Parameter::Kind::Area}}},
            {.key = "stroke-picture",
             .help = "Strokes on transparency, or a painted-over copy of the photo; white keeps the colour",
             .kind = Parameter::Kind::File,
             .place = Parameter::Place::Canvas,
             .required = true,
             .alias = "strokes"}}};
    return withColorizeFunctions(std::move(type), [](const Step& step, const StepInput& input) {
        return analyseColorize({}, step, input);
    });
}

}  // namespace edgewise
