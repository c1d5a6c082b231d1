// The filter's 32-bit kernels.

#include "core/steps/detail.h"

namespace edgewise {

StepType detail1Step() {
    StepType type = detailWith<Precision::Fine>();
    type.version = 1;
    return type;
}

}  // namespace edgewise
