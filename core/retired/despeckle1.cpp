// It mended each channel on its own.

#include "core/steps/despeckle.h"

namespace edgewise {

StepType despeckle1Step() {
    StepType type = despeckleStep();
    type.version = 1;
    type.analyse = [](const Step& step, const StepInput& input) { return despeckling(step, input, false); };
    return type;
}

}  // namespace edgewise
