// Detail, version 1. It renders as version 2 does, but with a finer and slower filter.

#include "core/edit/released.h"
#include "core/retired/float_grid.h"
#include "core/steps/detail.h"

namespace edgewise {

StepType detail1Step() {
    static constexpr DetailVariant kVariant{
        .adapt = useFineGrid, .gatesByTexture = false, .followsDenoise = false};
    return withDetailFunctions<kVariant>(releasedStep("detail", 1));
}

}  // namespace edgewise
