#include "core/document/document.h"

#include <utility>

#include "core/composite/paste_geometry.h"
#include "core/document/registry.h"

namespace edgewise {

Document Document::scene(StepId reader) const {
    Document earlier = before(reader), seen{std::move(earlier.source), std::move(earlier.steps)};
    std::erase_if(seen.steps, [](const Step& step) { return !step.isRendered(); });
    while (!seen.steps.empty() && !seen.steps.back().type->changesScene) seen.steps.pop_back();
    return seen;
}

Document Document::withPhoto(SharedAsset file) const {
    Document moved = *this;
    moved.source.file = std::move(file);
    return moved;
}

Document Document::withFramingBound() const {
    Document bound = *this;
    for (Step& step : bound.steps) {
        if (step.type->followsCrop && !step.framing)
            step.framing = std::make_shared<const Framing>(framing());
    }
    return bound;
}

Hash Document::hash() const {
    Hash hash = source.hash();
    for (const Step& step : steps) hash.add(step.savedHash());
    return hash.add(selection.hash()).add(rating.value_or(kMostStars + 1));
}

int Document::indexOf(StepId id) const {
    const auto found = std::ranges::find_if(steps, [&](const Step& step) {
        return step.id == id || std::ranges::count(step.attached(), id, &Step::id) > 0;
    });
    return found == steps.end() ? -1 : int(found - steps.begin());
}

const Step* Document::holderOf(StepId id) const {
    const int index = indexOf(id);
    return index < 0 || steps[index].id == id ? nullptr : &steps[index];
}

const Step* Document::find(StepId id) const {
    if (source.development && source.development->id == id) return source.development.get();
    if (const Step* holder = holderOf(id)) return &*std::ranges::find(holder->attached(), id, &Step::id);
    const int index = indexOf(id);
    return index < 0 ? nullptr : &steps[index];
}

void Document::changeListOf(StepId id, const std::function<void(Steps&, Steps::iterator)>& change) {
    const int index = indexOf(id);
    if (index < 0) return;
    if (steps[index].id == id) return change(steps, steps.begin() + index);
    Steps attached = steps[index].attached();
    change(attached, std::ranges::find(attached, id, &Step::id));
    steps[index].setAttached(std::move(attached));
}

void Document::replace(const Step& step) {
    if (source.development && source.development->id == step.id)
        source.development = std::make_shared<const Step>(step);
    changeListOf(step.id, [&](Steps& list, Steps::iterator place) {
        const Step old = std::exchange(*place, step);
        if (step.maskLink.group == 0 || old.maskLink != step.maskLink || old.mask.hash() == step.mask.hash())
            return;
        // No mask is not a mask to share.
        if (step.mask.empty()) {
            place->maskLink = {};
            return;
        }
        for (Step& other : list) {
            if (other.id == step.id || other.maskLink.group != step.maskLink.group) continue;
            const auto shared = [&](const Selection& mask) {
                return other.maskLink == step.maskLink ? mask : oppositeMask(mask);
            };
            // One that has come with another mask, by a sync or a recipe, keeps that.
            if (other.mask.hash() == shared(old.mask).hash()) {
                other.mask = shared(step.mask);
            } else {
                other.maskLink = {};
            }
        }
    });
}

Document Document::before(StepId id) const {
    Document earlier = withFramingBound();
    const int index = indexOf(id);
    if (index < 0) return earlier;
    const Step& step = steps[index];
    earlier.steps.erase(earlier.steps.begin() + index, earlier.steps.end());
    if (step.id == id) return earlier;
    if (step.file("source")) earlier = {step.file("source")};
    earlier.steps.insert(earlier.steps.end(), step.attached().begin(),
                         std::ranges::find(step.attached(), id, &Step::id));
    return earlier;
}

Homography Document::placementOf(StepId id) const {
    const Step* holder = holderOf(id);
    return holder ? edgewise::placementOf(*holder) : Homography();
}

bool Document::mayHaveAlpha() const {
    const auto cutsOut = [](const Step& step) { return step.isRendered() && step.type->cutsOut; };
    return photo().alpha || std::ranges::any_of(steps, cutsOut);
}

Framing Document::uncropped() const {
    Framing framing{photo().size()};
    const auto correct = [&](const Step& step) {
        if (step.enabled && step.type->correctFraming) step.type->correctFraming(step, photo(), framing);
    };
    if (const auto development = withDevelopment(source).development) correct(*development);
    std::ranges::for_each(steps, correct);
    if (framing.toSource.lens)
        framing.toSource = withoutEmptyCorners(framing.toSource, framing.size, photo().size());
    return framing;
}

const Step* Document::crop() const {
    const auto found = std::find_if(steps.rbegin(), steps.rend(),
                                    [](const Step& step) { return step.enabled && step.crops(); });
    return found == steps.rend() ? nullptr : &*found;
}

Framing Document::framing() const {
    Framing whole = uncropped();
    if (!crop()) return whole;
    const Framing cut = crop()->type->framing(*crop(), whole.size);
    return {cut.size, whole.toSource.after(cut.toSource.projective)};
}

}  // namespace edgewise
