// Recolouring. Each colour's strokes claim a patch of the photo by its colours. A matte, as the selection
// tools make it, finds that object's true edge, and only the object's own share of each pixel is dyed.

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

constexpr std::int64_t kDraftPixels = 80'000, kFinalPixels = 1'000'000;
constexpr std::size_t kMostObjects = 32;  // Each costs a matte.

/// Where one colour's strokes have won.
struct Patch {
    std::shared_ptr<const ColourField> spread;
    Rect around;     ///< In source pixels. Empty if they have won nothing.
    float tone = 0;  ///< Its grey where it is well lit.

    std::size_t bytes() const { return spread->bytes(); }
};

struct Cutout {
    Matte matte;
    Unmixed colours;

    std::size_t bytes() const { return matte.bytes() + colours.bytes(); }
};

/// A selection cuts the finished matte. The matte's own soft border must lie outside it.
Step withSlack(Step step, Rect patch) {
    constexpr double kSlack = 0.015, kLeastSlack = 4;  // Of the long side; pixels.
    Values::List selections = step.list("selections");
    for (Values& item : selections)
        item.selection("area").grow += kLeastSlack + kSlack * patch.size().longSide();
    return step.set("selections", std::move(selections));
}

Patch patchOf(Hash paint, const std::vector<Mark>& marks, std::vector<ColourSource> contenders,
              const Step& step, const StepInput& input) {
    constexpr int kLeastSurround = 12;
    constexpr double kWellLit = 0.7;  // The share of it that is darker.
    Rect found;
    for (std::size_t i = 0; i < marks.size(); ++i) {
        if (marks[i].paint != paint) continue;
        contenders[i].values[0] = 1;
        found = found | contenders[i].extent();
    }
    Patch patch{std::make_shared<const ColourField>(std::move(contenders), withSlack(step, found), input)};
    found = found & input.size().rect();
    if (found.empty()) return patch;
    const int shrink = found.size().shrinkToFit(kDraftPixels);
    const Rect region = found.shrunk(shrink);
    const Image won = patch.spread->render(input, region, shrink);
    const SharedImage photo = input.pixels(region, shrink);
    std::vector<float> greys;
    Rect box;
    for (int y = region.top; y < region.bottom; ++y) {
        for (int x = region.left; x < region.right; ++x) {
            if (won(0, x, y) <= 0.5F) continue;
            greys.push_back(greyAt(*photo, x, y));
            box = box | Rect{x, y, x + 1, y + 1};
        }
    }
    if (box.empty()) return patch;
    patch.around =
        box.grown(kLeastSurround + box.size().longSide() / 20).enlarged(shrink) & input.size().rect();
    patch.tone = within(percentile(greys, kWellLit), 0, 1);
    return patch;
}

Cutout cutOutPatch(const Patch& patch, const StepInput& input, bool isDraft) {
    const int shrink = patch.around.size().shrinkToFit(isDraft ? kDraftPixels : kFinalPixels);
    const Rect region = patch.around.shrunk(shrink);
    const Image won = patch.spread->render(input, region, shrink).copyChannels(0);
    const Image photo = input.pixels(region, shrink)->copy(region);
    const Image alpha = patchAlpha(photo, input.photo().primaries, won, input.stop());
    return {{photo, alpha, shrink}, unmix(photo, alpha, shrink)};
}

/// The selections that a colour's marks stay in; none if any mark is free.
std::vector<Selection> selectionsOf(Hash paint, const std::vector<Mark>& marks, const Step& step) {
    std::vector<Selection> selections;
    for (const Mark& mark : marks) {
        if (mark.paint != paint) continue;
        const Selection* own = selectionFor(mark.within, step);
        if (!own) return {};
        if (std::ranges::count(selections, own->hash(), &Selection::hash) == 0) selections.push_back(*own);
    }
    return selections;
}

struct DyedObject {
    std::shared_ptr<const Patch> patch;
    Hash key;
    Dye dye;
    std::vector<Selection> selections;

    /// Adds to `result` what dyeing does to the object's share of each pixel.
    void addTo(Image& result, const StepInput& input, int shrink) const {
        if ((patch->around.shrunk(shrink) & result.bounds()).empty()) return;
        const bool isDraft = shrink > 1;
        const auto cutout =
            input.memoize(Hash(key).add(isDraft), [&] { return cutOutPatch(*patch, input, isDraft); });
        const Rect region = cutout->matte.boundsAt(input.size(), shrink) & result.bounds();
        if (region.empty()) return;
        const SharedImage photo = input.pixels(region, shrink);
        const Image alpha = cutout->matte.alphaIn(region, *photo, shrink);
        const Image own = ownColours(cutout->colours, *photo, alpha, shrink);
        Image allowed = filledImage(region, alpha.frame(), 1, float(selections.empty()));
        for (const Selection& selection : selections) {
            const Image selected = renderCoverage(selection, input, region, shrink);
            forEachPixel(region, [&](int x, int y) {
                allowed(0, x, y) = greater(allowed(0, x, y), selected(0, x, y));
            });
        }
        forEachPixel(region, [&](int x, int y) {
            const float share = lesser(alpha(0, x, y), allowed(0, x, y));
            if (share == 0) return;
            const Rgb dyed = dye(greyAt(own, x, y));
            for (int c = 0; c < 3; ++c) result(c, x, y) += share * (dyed[c] - own(c, x, y));
        });
    }
};

}  // namespace

Operation recolourObjects(const std::vector<Mark>& marks, const Step& step, const StepInput& input) {
    MarkCostSolver solver(step, input, MarkCostSolver::Going::ByColour);
    const std::vector<ColourSource> contenders = colourSourcesOf(marks, step, input, solver);
    const Hash layout = solver.keyOf(marks).add(step["reach"]);
    std::vector<DyedObject> objects;
    Operation operation;
    for (const Mark& mark : marks) {
        if (mark.keepsColour || &*std::ranges::find(marks, mark.paint, &Mark::paint) != &mark) continue;
        if (objects.size() == kMostObjects) {
            operation.findings["warning"] = "only the first " + std::to_string(kMostObjects) +
                                            " colours recolour objects; use a second step for the rest";
            break;
        }
        const Hash key = Hash(layout).add(objects.size());
        const auto patch =
            input.memoize(key, [&] { return patchOf(mark.paint, marks, contenders, step, input); });
        objects.push_back({patch,
                           key,
                           {mark.colour, patch->tone, step.number("lightness"), step.number("strength")},
                           selectionsOf(mark.paint, marks, step)});
    }
    operation.render = [objects](const StepInput& from, Rect region, int shrink) {
        Image result = from.pixels(region, shrink)->copy(region);
        for (const DyedObject& object : objects) object.addTo(result, from, shrink);
        return result;
    };
    return operation;
}

}  // namespace edgewise
