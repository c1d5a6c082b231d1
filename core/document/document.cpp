#include "core/document/document.h"

namespace edgewise {

Hash Document::hash() const {
    Hash hash = source ? source->hash : Hash();
    for (const Step& step : steps) hash.add(step.hash());
    return hash.add(selection.hash());
}

Framing Document::framing() const {
    const auto crop = std::find_if(steps.rbegin(), steps.rend(),
                                   [](const Step& step) { return step.enabled && step.type->frame; });
    return crop == steps.rend() ? Framing{photo().size()} : crop->type->frame(*crop, photo().size());
}

}  // namespace edgewise
