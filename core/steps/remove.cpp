// The declaration of the Remove step. Its fill, which Paste shares, is in core/composite/removal.h.

#include "core/steps/remove.h"

#include "core/composite/removal.h"
#include "core/edit/coverage.h"

namespace edgewise {
namespace {

Operation analyseRemove(const Step& step, const StepInput& input) {
    FillVariation variation{step.whole("variation")};
    const Points& corners = step.points("retried");
    for (std::size_t i = 1; i < corners.size(); i += 2)
        variation.retried.push_back(enclosing(corners[i - 1], corners[i]));
    return inpaintingOf(step.selection("region"), input, variation);
}

}  // namespace

Rect extentOfRemove(const Step& step, Size photo) {
    return removalExtent(step.selection("region"), photo);
}

std::optional<MissingInput> missingForRemove(const Step& step) {
    return step.selection("region").empty() ? std::optional(MissingInput{"region", "is required"})
                                            : std::nullopt;
}

void retryLastFill(Step& step, Size photo) {
    Rect last;
    for (const SelectionPart& part : step.selection("region").parts) {
        if (const Rect bounds = boundsOf({{part}}, photo); !bounds.empty()) last = bounds;
    }
    Points corners = step.points("retried");
    corners.push_back({double(last.left), double(last.top)});
    corners.push_back({double(last.right), double(last.bottom)});
    step.set("retried", corners);
}

int lastVariationOf(const Step& step) {
    return step.whole("variation") + int(step.points("retried").size() / 2);
}

StepType removeStep() {
    return {
        .key = "remove",
        .version = 2,
        .label = "Remove",
        .group = StepGroup::Retouch,
        .summary = "Fill a region with what surrounds it",
        .parameters =
            {{.key = "region",
              .help = "A picture of the photo's size, white on what is to go",
              .kind = Parameter::Kind::Area,
              .place = Parameter::Place::Canvas},
             {.key = "variation",
              .label = "Variation",
              .help = "Each number fills all of the step's holes in another way.",
              .kind = Parameter::Kind::Whole,
              .most = 9999,
              .sliderEnd = 20,
              .place = Parameter::Place::Advanced},
             {.key = "retried",
              .help = "Boxes, by two corners each. A hole goes on by one variation for each that it touches",
              .kind = Parameter::Kind::Outline,
              .place = Parameter::Place::Canvas}},
        .changesAlpha = true,
        .changesScene = true,
        .analyse = analyseRemove,
        .extent = extentOfRemove,
        .missingInput = missingForRemove};
}

}  // namespace edgewise
