// Detail, version 1. It uses the filter's fine 32-bit kernels, where version 2 uses the quick 16-bit ones.

#include "core/edit/released.h"
#include "core/steps/detail.h"

namespace edgewise {

StepType detail1Step() {
    StepType type = releasedStep("detail", 1);
    addDetailFunctions<Precision::Fine>(type);
    return type;
}

}  // namespace edgewise
