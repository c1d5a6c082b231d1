// The changed area starts as the area where the steps that differ can act. It is then carried through the
// unchanged steps after them, each of which widens it by its `spread`, within its own extent.

#include "core/document/change.h"

#include <span>

#include "core/base/list_difference.h"
#include "core/edit/coverage.h"
#include "core/edit/shape.h"

namespace edgewise {
namespace {

/// The area in which two runs of steps can give different results from the same input. It is tighter for a
/// single step of which only the values, or only the mask, have changed.
Rect differenceOf(std::span<const Step> before, std::span<const Step> after, Size photo, bool isUnsolved) {
    Rect area;
    for (const auto steps : {before, after}) {
        for (const Step& step : steps) area = area | extentOf(step, photo);
    }
    if (before.size() != 1 || after.size() != 1) return area;
    const Step &old = before.front(), &now = after.front();
    const StepType& type = *now.type;
    if (const auto difference =
            isUnsolved && type.unsolvedDifference ? type.unsolvedDifference : type.difference) {
        Step revalued = old;
        revalued.values() = now.values();
        if (revalued.hash() == now.hash()) return area & difference(old, now, photo);
    }
    Step remasked = old;
    remasked.mask = now.mask;
    if (remasked.hash() != now.hash() || old.mask.empty() != now.mask.empty() || old.unmixes() ||
        now.unmixes() || type.appliesMask)
        return area;
    return area & differenceBetween(old.mask, now.mask, photo);
}

/// Whether the selection's coverage may depend on the picture, and not only on geometry.
bool looksAtPixels(const Selection& selection) {
    return std::ranges::any_of(
        selection.parts, [](const SelectionPart& part) { return part.type->edge != ShapeType::Edge::Drawn; });
}

StepId developmentId(const Source& source) {
    return source.development ? source.development->id : StepId::None;
}

}  // namespace

Rect extentOf(const Step& step, Size photo) {
    if (!step.isRendered()) return {};
    if (step.view) return photo.rect();
    return (step.type->extent ? step.type->extent(step, photo) : photo.rect()) &
           (step.mask.empty() || step.type->appliesMask ? photo.rect() : boundsOf(step.mask, photo));
}

DocumentChange changeBetween(const Document& before, const Document& after, bool isUnsolved) {
    if (!after.source) return {};
    const Size photo = after.photo().size();
    if (before.source.hash() != after.source.hash()) return {developmentId(after.source), photo.rect()};

    const auto [old, now, unchanged] = ListDifference<Step>(before.steps, after.steps);
    if (old.empty() && now.empty()) return {};

    DocumentChange change{(now.size() < old.size() ? old : now).front().id,
                          differenceOf(old, now, photo, isUnsolved)};
    if (before.framing() != after.framing()) change.area = photo.rect();
    const auto changesScene = [](const Step& step) { return step.type->changesScene; };
    bool sceneDiffers = std::ranges::any_of(old, changesScene) || std::ranges::any_of(now, changesScene);
    for (const Step& step : unchanged) {
        if (change.area.empty()) break;
        const bool isLocal = step.spread() &&
                             !(step.mask.isMatte() && (step.type->unmixes || step.type->appliesMask)) &&
                             !(sceneDiffers && looksAtPixels(step.mask));
        const Rect reached = isLocal ? change.area.grown(step.spread().value_or(0)) : photo.rect();
        change.area = change.area | (reached & extentOf(step, photo));
        sceneDiffers |= changesScene(step);
    }
    return change;
}

}  // namespace edgewise
