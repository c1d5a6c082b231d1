// The filter's 32-bit kernels.

#include "core/edit/released.h"
#include "core/steps/detail.h"

namespace edgewise {

StepType detail1Step() {
    StepType type = releasedStep("detail", 1);
    addDetailFunctions<Precision::Fine>(type);
    return type;
}

}  // namespace edgewise
