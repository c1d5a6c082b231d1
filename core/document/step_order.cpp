#include "core/document/step_order.h"

#include "core/document/registry.h"

namespace edgewise {
namespace {

bool goesBefore(const Step& step, StepGroup group, const Step& other) {
    using enum StepGroup;
    if (other.crops()) return true;
    // A mask was drawn on the picture as it is now.
    if (!step.mask.empty() && other.type->changesScene) return false;
    if (group == groupOf(other)) {
        // In these two groups the registry's order is the best one, as Denoise before Deblur.
        return (group == Repair || group == Finishing) &&
               registry().steps.newest(step.type->key) < registry().steps.newest(other.type->key);
    }
    if (group == Repair) return true;
    // What was painted or pasted belongs to the picture that later edits are meant for.
    if (groupOf(other) == Composite) return false;
    return group < groupOf(other) && (other.mask.empty() || (group != Retouch && group != Composite));
}

}  // namespace

StepGroup groupOf(const Step& step) {
    return registry().steps[step.type->key].group;
}

void insertStep(Steps& steps, Step step, std::optional<StepGroup> group) {
    const auto last = std::find_if_not(steps.rbegin(), steps.rend(), [&](const Step& other) {
        return goesBefore(step, group.value_or(groupOf(step)), other);
    });
    steps.insert(last.base(), std::move(step));
}

}  // namespace edgewise
