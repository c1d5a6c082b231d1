// Detail, version 2. It holds back rims pixel by pixel at every radius, which stains skies, and takes the
// noise to be the original photo's.

#include "core/edit/released.h"
#include "core/retired/float_grid.h"
#include "core/steps/detail.h"

namespace edgewise {

StepType detail2Step() {
    static constexpr DetailVariant kVariant{
        .adapt = useFloatGridIfSmall, .gatesByTexture = false, .followsDenoise = false};
    return withDetailFunctions<kVariant>(releasedStep("detail", 2));
}

}  // namespace edgewise
