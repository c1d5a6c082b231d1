// Despeckle, version 1. It repairs each channel on its own, where version 2 repairs a speck in all three.

#include "core/edit/released.h"
#include "core/steps/despeckle.h"

namespace edgewise {

StepType despeckle1Step() {
    StepType type = releasedStep("despeckle", 1);
    type.views.front().show = showChanges;
    type.analyse = [](const Step& step, const StepInput& input) {
        return analyseDespeckle(step, input, false);
    };
    return type;
}

}  // namespace edgewise
