// Detail, version 1. It renders as version 2 does, but with `FilterOptions::isFine`.

#include "core/edit/released.h"
#include "core/steps/detail.h"

namespace edgewise {

StepType detail1Step() {
    StepType type = releasedStep("detail", 1);
    addDetailFunctions(type);
    return type;
}

}  // namespace edgewise
