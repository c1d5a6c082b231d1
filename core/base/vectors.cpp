#include "core/base/vectors.h"

#include <hwy/targets.h>

#include <cstdlib>
#include <string_view>

namespace edgewise {

void applyVectorLimit() {
    const char* asked = std::getenv("EDGEWISE_VECTORS");
    // Highway gives better targets lower bits, so this mask holds every target that is better than AVX2.
    if (asked && std::string_view(asked) == "avx2") hwy::DisableTargets(HWY_AVX2 - 1);
}

const char* vectorsInUse() {
    const std::int64_t best = hwy::SupportedAndGeneratedTargets().front();
    // Highway 1.0.3 answers that question by also dispatching to the processor's best target, whatever is
    // disabled.
    hwy::GetChosenTarget().Update(best);
    return hwy::TargetName(best);
}

}  // namespace edgewise
