#pragma once

#include "core/base/hash.h"

namespace edgewise {

/// Adapts the resolution of drafts to how long they take, so that the preview keeps up with the pointer for
/// slow steps and on slow computers.
class Pacer {
public:
    /// Milliseconds that a draft may take: 25 frames a second.
    static constexpr double kBudget = 40;

    /// The factor below the screen's resolution at which to draw: 1, 2, 4 or 8. It returns to 1 when
    /// `workload` changes, because the times of one workload say nothing about another.
    int coarsenessFor(Hash workload);
    /// Notes how long a draft took.
    void record(double milliseconds);
    /// Halves the resolution, unless it is the coarsest already.
    void coarsen();

private:
    Hash workload_;
    int coarseness_ = 1, slowDrafts_ = 0, quickDrafts_ = 0;
};

}  // namespace edgewise
