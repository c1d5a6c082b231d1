// The declaration of the Remove step. Its fill, which Paste shares, is in core/composite/removal.h.

#include "core/composite/removal.h"

namespace edgewise {
namespace {

std::optional<MissingInput> missingForRemove(const Step& step) {
    return step.selection("region").empty() ? std::optional(MissingInput{"region", "is required"})
                                            : std::nullopt;
}

}  // namespace

StepType removeStep() {
    return {
        .key = "remove",
        .label = "Remove",
        .summary = "Fill a region with what surrounds it",
        .parameters = {{.key = "region",
                        .help = "A picture of the photo's size, white on what is to go",
                        .kind = Parameter::Kind::Area,
                        .place = Parameter::Place::Canvas}},
        .changesAlpha = true,
        .changesScene = true,
        .analyse = [](const Step& step,
                      const StepInput& input) { return removalOf(step.selection("region"), input); },
        .extent = [](const Step& step, Size photo) { return removalExtent(step.selection("region"), photo); },
        .missingInput = missingForRemove};
}

}  // namespace edgewise
