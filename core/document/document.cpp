#include "core/document/document.h"

namespace edgewise {

Document Document::scene(StepId reader) const {
    Document seen{source, {steps.begin(), std::ranges::find(steps, reader, &Step::id)}};
    std::erase_if(seen.steps, [](const Step& step) { return !step.isRendered(); });
    while (!seen.steps.empty() && !seen.steps.back().type->changesScene) seen.steps.pop_back();
    return seen;
}

Document Document::withPhoto(SharedAsset file) const {
    Document moved = *this;
    moved.source.file = std::move(file);
    return moved;
}

Hash Document::hash() const {
    Hash hash = source.hash();
    for (const Step& step : steps) hash.add(step.hash()).add(step.name);
    return hash.add(selection.hash()).add(rating.value_or(-1));
}

int Document::indexOf(StepId id) const {
    const auto found = std::ranges::find(steps, id, &Step::id);
    return found == steps.end() ? -1 : int(found - steps.begin());
}

const Step* Document::find(StepId id) const {
    if (source.development && source.development->id == id) return source.development.get();
    const int index = indexOf(id);
    return index < 0 ? nullptr : &steps[index];
}

void Document::replace(const Step& step) {
    if (const int index = indexOf(step.id); index >= 0) {
        steps[index] = step;
    } else if (find(step.id)) {
        source.development = std::make_shared<const Step>(step);
    }
}

Document Document::before(StepId id) const {
    Document earlier = *this;
    earlier.steps.erase(std::ranges::find(earlier.steps, id, &Step::id), earlier.steps.end());
    return earlier;
}

bool Document::mayHaveAlpha() const {
    const auto cutsOut = [](const Step& step) { return step.isRendered() && step.type->cutsOut; };
    return photo().alpha || std::ranges::any_of(steps, cutsOut);
}

Framing Document::framing() const {
    const auto crop = std::find_if(steps.rbegin(), steps.rend(),
                                   [](const Step& step) { return step.enabled && step.crops(); });
    return crop == steps.rend() ? Framing{photo().size()} : crop->type->framing(*crop, photo().size());
}

}  // namespace edgewise
