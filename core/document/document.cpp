#include "core/document/document.h"

namespace edgewise {

Hash Document::hash() const {
    Hash hash = source ? source->hash : Hash();
    for (const Step& step : steps) hash.add(step.hash());
    return hash.add(selection.hash());
}

int Document::indexOf(StepId id) const {
    const auto found = std::ranges::find(steps, id, &Step::id);
    return found == steps.end() ? -1 : int(found - steps.begin());
}

Framing Document::framing() const {
    const auto crop = std::find_if(steps.rbegin(), steps.rend(),
                                   [](const Step& step) { return step.enabled && step.type->frame; });
    return crop == steps.rend() ? Framing{photo().size()} : crop->type->frame(*crop, photo().size());
}

}  // namespace edgewise
