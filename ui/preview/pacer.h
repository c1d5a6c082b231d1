#pragma once

#include "core/base/hash.h"

namespace edgewise {

/// Gives slow steps and slow computers coarser drafts, so that the photo still follows the hand.
class Pacer {
public:
    /// How many times below the screen's resolution to draw. What was too slow for one task says nothing
    /// about another.
    int coarsenessFor(Hash task);
    /// How long a draft took, and how long it may take.
    void record(double milliseconds, double patience);
    void coarsen();

private:
    Hash task_;
    int coarseness_ = 1, slowDrafts_ = 0, quickDrafts_ = 0;
};

}  // namespace edgewise
