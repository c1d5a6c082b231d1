#include "core/base/vectors.h"

#include <hwy/targets.h>

#include <cstdlib>
#include <string_view>

namespace edgewise {

void limitVectorsAsAsked() {
    const char* asked = std::getenv("EDGEWISE_VECTORS");
    // Better targets have lower bits.
    if (asked && std::string_view(asked) == "avx2") hwy::DisableTargets(HWY_AVX2 - 1);
}

const char* vectorsInUse() {
    return hwy::TargetName(hwy::SupportedAndGeneratedTargets().front());
}

}  // namespace edgewise
