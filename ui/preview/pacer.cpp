#include "ui/preview/pacer.h"

#include <algorithm>

namespace edgewise {

int Pacer::coarsenessFor(Hash workload) {
    if (workload != workload_) *this = {};
    workload_ = workload;
    return coarseness_;
}

void Pacer::record(double milliseconds) {
    // One slow draft proves nothing, since it may have filled the cache. It takes three in a row, where one
    // of over twice the budget counts double.
    slowDrafts_ = milliseconds > kBudget ? slowDrafts_ + (milliseconds > 2 * kBudget ? 2 : 1) : 0;
    if (slowDrafts_ >= 3) return coarsen();
    if (coarseness_ == 1) return;
    // A finer draft takes up to four times as long, so it is safe below a fifth of the budget. It may take
    // far less, so it also gets one try after this many drafts within half the budget.
    constexpr int kQuickDraftsBeforeRetry = 4;
    if (milliseconds < kBudget / 5 ||
        (milliseconds < kBudget / 2 && ++quickDrafts_ == kQuickDraftsBeforeRetry))
        coarseness_ /= 2;
}

void Pacer::coarsen() {
    constexpr int kCoarsest = 8;
    coarseness_ = std::min(2 * coarseness_, kCoarsest);
    slowDrafts_ = 0;
}

}  // namespace edgewise
