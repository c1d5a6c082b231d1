#include "ui/preview/pacer.h"

#include <algorithm>

namespace edgewise {

int Pacer::coarsenessFor(Hash task) {
    if (task != task_) *this = {};
    task_ = task;
    return coarseness_;
}

void Pacer::record(double milliseconds, double patience) {
    // One slow draft proves nothing: it may have filled the cache.
    slowDrafts_ = milliseconds > patience ? slowDrafts_ + (milliseconds > 2 * patience ? 2 : 1) : 0;
    if (slowDrafts_ >= 3) return coarsen();
    if (coarseness_ == 1) return;
    // A finer draft takes up to four times as long. It may take far less, so it gets one more try.
    constexpr int kBeforeSecondTry = 4;
    if (milliseconds < patience / 5 || (milliseconds < patience / 2 && ++quickDrafts_ == kBeforeSecondTry))
        coarseness_ /= 2;
}

void Pacer::coarsen() {
    constexpr int kCoarsest = 8;
    coarseness_ = std::min(2 * coarseness_, kCoarsest);
    slowDrafts_ = 0;
}

}  // namespace edgewise
