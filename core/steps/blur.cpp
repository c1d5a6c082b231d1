// The Blur step. It applies its own mask: an object's edge says which share of a pixel is blurred, and a fade
// says how far. See core/solve/blur/lens_blur.h.

#include "core/edit/coverage.h"
#include "core/edit/shape.h"
#include "core/edit/step.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/solve/blur/lens_blur.h"

namespace edgewise {
namespace {

/// How many stops brighter than white a highlight is taken to be, with the slider at its end.
constexpr float kMostHighlightStops = 8;

bool isFade(const SelectionPart& part) {
    return part.type->edge == ShapeType::Edge::Fade;
}

/// What a mask would select if its fades let everything through, so that only the edges of objects are left.
/// It is empty if the mask follows no such edge, or if the two cannot be told apart.
Selection objectsOf(Selection mask) {
    static const ShapeType kEverything{
        .key = "everything",
        .add = [](Image& total, const SelectionPart&, const StepInput&, int) { total.fill(1); }};
    const auto reworks = [](const SelectionPart& part) { return !part.type->joins; };
    if (mask.feather > 0 || std::any_of(std::ranges::find_if(mask.parts, isFade), mask.parts.end(), reworks))
        return {};
    for (SelectionPart& part : mask.parts) {
        if (isFade(part) && part.join == SelectionPart::Join::Add) part = SelectionPart(kEverything);
    }
    std::erase_if(mask.parts, isFade);
    return mask.isMatte() || mask.followsEdges() ? mask : Selection();
}

/// A Blur step's input at one scale.
struct BlurInput {
    const StepInput& input;
    int shrink;
    const Selection &mask, &objects;
    float highlightStops;

    BlurLayers layersIn(Rect region) const {
        BlurLayers layers{input.pixels(region, shrink), input.alpha(region, shrink),
                          maskOf(objects, input, region, shrink)};
        if (objects.isMatte()) layers.unmixing = unmixingOf(objects, *layers.share, input, region, shrink);
        if (objects.empty()) {
            layers.defocus = maskOf(mask, input, region, shrink);
        } else if (objects.hash() != mask.hash()) {
            const Hash key = input.scene().key().add("defocus").add(mask.hash()).add(shrink);
            layers.defocus = input.keep(key, region, [&](Rect part) {
                Image both = renderCoverage(mask, input, part, shrink);
                forEachPixel(part, [&](int x, int y) {
                    const float share = (*layers.share)(0, x, y);
                    both(0, x, y) = share > 0 ? lesser(both(0, x, y) / share, 1) : 0;
                });
                return both;
            });
        }
        return layers;
    }

    /// The radius is not in the key, so its slider finds the light ready. At full size it is too large to
    /// keep.
    SharedImage lightIn(Rect region, int factor) const {
        const auto make = [&](Rect part) {
            if (factor == 1) return weightedLight(layersIn(part), part, highlightStops, input.stop());
            const Rect finer = part.enlarged(2) & input.size().shrunk(shrink).shrunk(factor / 2).rect();
            return shrinkImage(*lightIn(finer, factor / 2), 2, part, nullptr, input.stop());
        };
        if (shrink * factor == 1) return share(make(region));
        return input.keep(
            input.key().add("light").add(mask.hash()).add(highlightStops).add(shrink).add(factor), region,
            make);
    }
};

Operation analyseBlur(const Step& step, const StepInput&) {
    const auto render = [step, objects = objectsOf(step.mask)](const StepInput& input, Rect region,
                                                               int shrink) {
        // The widest request comes first and serves the rest, or each would run the earlier steps again.
        if (input.key() != input.original().key())
            input.pixels(region.grown(lensBlurReach(step["radius"] / shrink)), shrink);
        const BlurInput from{input, shrink, step.mask, objects,
                             kMostHighlightStops * step.number("highlights")};
        return lensBlurred(from.layersIn(region), region, step.number("radius") / float(shrink),
                           std::bind_front(&BlurInput::lightIn, &from), input.stop());
    };
    return {.render = render, .reach = lensBlurReach(step["radius"])};
}

}  // namespace

StepType blurStep() {
    return {
        .key = "blur",
        .label = "Blur",
        .group = StepGroup::Detail,
        .summary = "Put the photo, or what is masked, out of focus as a lens would",
        .parameters = {{.key = "radius",
                        .label = "Radius",
                        .help = "The radius of the disc that each point becomes.",
                        .least = 0.5,
                        .most = 500,
                        .initial = 12,
                        .unit = "px",
                        .logarithmic = true,
                        .scales = true,
                        .measure = Parameter::Measure::Length},
                       {.key = "highlights",
                        .label = "Highlights",
                        .help = "How brightly lamps and glints stand out as discs.",
                        .initial = 0.3}},
        .presets = {{"Slight", {{"radius", 12}, {"highlights", 0.1}}},
                    {"Portrait", {{"radius", 60}, {"highlights", 0.3}}},
                    {"Night lights", {{"radius", 110}, {"highlights", 0.75}}}},
        .start = {{"radius", 40}},
        .appliesMask = true,
        .analyse = analyseBlur,
        .extent = [](const Step& step,
                     Size photo) { return step.mask.empty() ? photo.rect() : boundsOf(step.mask, photo); },
        .spread = [](const Step& step) { return std::optional(lensBlurReach(step["radius"])); }};
}

}  // namespace edgewise
