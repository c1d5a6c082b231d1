// Remove, version 1. It fills by small patches alone, which can break a line. Version 2 starts from a
// montage.

#include "core/composite/removal.h"
#include "core/edit/released.h"
#include "core/steps/remove.h"

namespace edgewise {

StepType remove1Step() {
    StepType type = releasedStep("remove", 1);
    type.changesAlpha = type.changesScene = true;
    type.analyse = [](const Step& step, const StepInput& input) {
        return removalOf(step.selection("region"), input);
    };
    type.extent = extentOfRemove;
    type.missingInput = missingForRemove;
    return type;
}

}  // namespace edgewise
