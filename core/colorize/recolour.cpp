// Recolouring. Geodesic costs by colour give each paint a rough mask of its objects. A matte, as the
// selection tools make it, finds their true edge, and only the object's own share of each pixel is dyed.

#include "core/colorize/recolour.h"

#include "core/colorize/colour_field.h"
#include "core/colorize/shading.h"
#include "core/edit/coverage.h"
#include "core/image/colour_models.h"
#include "core/solve/matting/matte.h"
#include "core/solve/matting/unmixing.h"
#include "core/solve/objects/patch_matte.h"

namespace edgewise {
namespace {

/// The most pixels on which an object's matte is solved, for a shrunk render and for one at full size.
constexpr std::int64_t kDraftPixels = 80'000, kFinalPixels = 1'000'000;
constexpr std::size_t kMostObjects = 32;  // Each costs a matte.

/// The rough mask of the objects under one paint's marks.
struct RoughMask {
    std::shared_ptr<const ColourField> field;  ///< Its channel 0 is the mask.
    Rect around;     ///< The mask's bounds and a margin, in source pixels. Empty if the mask is.
    float tone = 0;  ///< The objects' grey where they are well lit.

    std::size_t bytes() const { return field->bytes(); }
};

/// An object's matte, and the estimates of its own and the background's colours.
struct Cutout {
    Matte matte;
    Unmixed colours;

    std::size_t bytes() const { return matte.bytes() + colours.bytes(); }
};

/// The step with its selections grown. A selection clips the finished matte, so the matte's own soft border
/// must lie outside it.
Step withGrownSelections(Step step, Rect extent) {
    // A share of the long side of `extent`, and pixels added to that.
    constexpr double kSlack = 0.015, kLeastSlack = 4;
    Values::List selections = step.list("selections");
    for (Values& item : selections)
        item.selection("area").grow += kLeastSlack + kSlack * extent.size().longSide();
    return step.set("selections", std::move(selections));
}

/// Spreads 1 from the marks of `paint` and 0 from all others. `sources` has an element for each mark.
RoughMask roughMaskOf(Hash paint, const std::vector<Mark>& marks, std::vector<ColourSource> sources,
                      const Step& step, const StepInput& input) {
    // The least margin around the mask, in shrunk pixels.
    constexpr int kLeastSurround = 12;
    // The quantile of the mask's greys that is taken as its tone.
    constexpr double kWellLit = 0.7;
    Rect found;
    for (std::size_t i = 0; i < marks.size(); ++i) {
        if (marks[i].paint != paint) continue;
        sources[i].values[0] = 1;
        found = found | sources[i].extent();
    }
    RoughMask mask{std::make_shared<const ColourField>(std::move(sources), withGrownSelections(step, found),
                                                       input, ColourField::Options{.isMask = true})};
    found = found & input.size().rect();
    if (found.empty()) return mask;
    const int shrink = found.size().shrinkToFit(kDraftPixels);
    const Rect region = found.shrunk(shrink);
    const Image rough = mask.field->render(input, region, shrink);
    const SharedImage photo = input.pixels(region, shrink);
    std::vector<float> greys;
    Rect box;
    for (int y = region.top; y < region.bottom; ++y) {
        for (int x = region.left; x < region.right; ++x) {
            if (rough(0, x, y) <= 0.5F) continue;
            greys.push_back(greyAt(*photo, x, y));
            box = box | Rect{x, y, x + 1, y + 1};
        }
    }
    if (box.empty()) return mask;
    mask.around =
        box.grown(kLeastSurround + box.size().longSide() / 20).enlarged(shrink) & input.size().rect();
    mask.tone = within(percentile(greys, kWellLit), 0, 1);
    return mask;
}

Cutout cutOutObject(const RoughMask& mask, const StepInput& input, bool isDraft) {
    const int shrink = mask.around.size().shrinkToFit(isDraft ? kDraftPixels : kFinalPixels);
    const Rect region = mask.around.shrunk(shrink);
    const Image rough = mask.field->render(input, region, shrink).copyChannels(0);
    const Image photo = input.pixels(region, shrink)->copy(region);
    const Image alpha = objectAlpha(photo, input.photo().primaries, rough, input.stop());
    return {{photo, alpha, shrink}, unmix(photo, alpha, shrink)};
}

/// The selections that a paint's marks are confined to; none if any of its marks is unconfined.
std::vector<Selection> selectionsOf(Hash paint, const std::vector<Mark>& marks, const Step& step) {
    std::vector<Selection> selections;
    for (const Mark& mark : marks) {
        if (mark.paint != paint) continue;
        const Selection* selection = selectionFor(mark.within, step);
        if (!selection) return {};
        if (std::ranges::count(selections, selection->hash(), &Selection::hash) == 0)
            selections.push_back(*selection);
    }
    return selections;
}

/// The objects of one paint, ready to render. Their matte is solved on first use, and memoized under `key`.
struct DyedObject {
    std::shared_ptr<const RoughMask> mask;
    Hash key;
    Dye dye;
    std::vector<Selection> selections;

    /// Channels 0 to 2 hold the object's own colours, and channel 3 its share of each pixel. Null if the
    /// object lies outside `region`. They do not depend on the dye, so they are kept.
    SharedImage layersIn(Rect region, const StepInput& input, int shrink) const {
        if ((mask->around.shrunk(shrink) & region).empty()) return nullptr;
        const bool isDraft = shrink > 1;
        const auto cutout = input.memoize(input.key().add(key).add(isDraft),
                                          [&] { return cutOutObject(*mask, input, isDraft); });
        region = cutout->matte.boundsAt(input.size(), shrink) & region;
        if (region.empty()) return nullptr;
        return input.keep(input.key().add(key).add("layers").add(shrink), region, [&](Rect part) {
            const SharedImage photo = input.pixels(part, shrink);
            const Image alpha = cutout->matte.alphaIn(part, *photo, shrink);
            const Image original = subjectColours(cutout->colours, *photo, alpha, shrink);
            Image allowed = filledImage(part, alpha.frame(), 1, float(selections.empty()));
            for (const Selection& selection : selections) {
                const Image selected = renderCoverage(selection, input, part, shrink);
                forEachPixel(part, [&](int x, int y) {
                    allowed(0, x, y) = greater(allowed(0, x, y), selected(0, x, y));
                });
            }
            return computeImage(alpha, 4, [&](int c, int x, int y) {
                return c < 3 ? original(c, x, y) : lesser(alpha(0, x, y), allowed(0, x, y));
            });
        });
    }
};

}  // namespace

Operation recolourObjects(const std::vector<Mark>& marks, const Step& step, const StepInput& input) {
    MarkCostSolver solver(step, input, MarkCostSolver::Metric::ByColour);
    const std::vector<ColourSource> sources = colourSourcesOf(marks, step, input, solver);
    const Hash layout = solver.keyOf(marks).add(step["reach"]);
    std::vector<DyedObject> objects;
    Operation operation;
    for (const Mark& mark : marks) {
        // Each paint is handled once, at its first mark.
        if (mark.keepsColour || &*std::ranges::find(marks, mark.paint, &Mark::paint) != &mark) continue;
        if (objects.size() == kMostObjects) {
            operation.findings["warning"] = "only the first " + std::to_string(kMostObjects) +
                                            " colours recolour objects; use a second step for the rest";
            break;
        }
        const Hash key = Hash(layout).add(objects.size());
        const auto mask =
            input.memoize(key, [&] { return roughMaskOf(mark.paint, marks, sources, step, input); });
        objects.push_back({mask,
                           key,
                           {mark.colour, mask->tone, step.number("lightness"), step.number("strength")},
                           selectionsOf(mark.paint, marks, step)});
    }
    operation.prepare = [objects](const StepInput& from, const RunFunction&, Rect region, int shrink) {
        std::vector<std::pair<Dye, SharedImage>> dyed;
        for (const DyedObject& object : objects) {
            if (SharedImage layers = object.layersIn(region, from, shrink))
                dyed.emplace_back(object.dye, std::move(layers));
        }
        return [dyed = std::move(dyed)](const PixelRun& run) {
            for (const auto& [dye, layers] : dyed) {
                if (!(run.bounds() & layers->bounds()).empty())
                    dye.applyTo(run.within(layers->bounds()), *layers);
            }
        };
    };
    return operation;
}

}  // namespace edgewise
