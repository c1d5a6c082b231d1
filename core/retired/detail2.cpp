// Detail, version 2. It holds back rims pixel by pixel at every radius, which stains skies, and takes the
// noise to be the original photo's.

#include "core/edit/released.h"
#include "core/steps/detail.h"

namespace edgewise {

StepType detail2Step() {
    StepType type = releasedStep("detail", 2);
    addDetailFunctions(type);
    return type;
}

}  // namespace edgewise
