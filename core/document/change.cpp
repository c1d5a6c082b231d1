#include "core/document/change.h"

#include <span>

#include "core/edit/coverage.h"

namespace edgewise {
namespace {

/// Outside this, the step passes its input on.
Rect extentOf(const Step& step, Size photo) {
    if (!step.isRendered()) return {};
    return (step.type->extent ? step.type->extent(step, photo) : photo.rect()) &
           (step.mask.empty() ? photo.rect() : boundsOf(step.mask, photo));
}

/// Where two runs of steps can give different results from the same input.
Rect differenceOf(std::span<const Step> before, std::span<const Step> after, Size photo) {
    Rect area;
    for (const auto steps : {before, after}) {
        for (const Step& step : steps) area = area | extentOf(step, photo);
    }
    if (before.size() != 1 || after.size() != 1) return area;
    Step remasked = before.front();
    remasked.mask = after.front().mask;
    if (remasked.hash() != after.front().hash() || before.front().mask.empty() != remasked.mask.empty())
        return area;
    return area & differenceBetween(before.front().mask, remasked.mask, photo);
}

StepId developmentId(const Source& source) {
    return source.development ? source.development->id : StepId::None;
}

}  // namespace

DocumentChange changeBetween(const Document& before, const Document& after) {
    if (!after.source) return {};
    const Size photo = after.photo().size();
    if (before.source.hash() != after.source.hash()) return {developmentId(after.source), photo.rect()};

    std::span<const Step> old = before.steps, now = after.steps;
    const std::size_t earlier = std::ranges::mismatch(old, now).in1 - old.begin();
    old = old.subspan(earlier);
    now = now.subspan(earlier);
    const std::size_t later =
        std::mismatch(old.rbegin(), old.rend(), now.rbegin(), now.rend()).first - old.rbegin();
    const std::span unchanged = now.last(later);
    old = old.first(old.size() - later);
    now = now.first(now.size() - later);
    if (old.empty() && now.empty()) return {};

    DocumentChange change{(now.size() < old.size() ? old : now).front().id, differenceOf(old, now, photo)};
    if (before.framing() != after.framing()) change.area = photo.rect();
    for (const Step& step : unchanged) {
        if (change.area.empty()) break;
        const Rect reached = step.type->spread ? change.area.grown(step.type->spread(step)) : photo.rect();
        change.area = change.area | (reached & extentOf(step, photo));
    }
    return change;
}

}  // namespace edgewise
