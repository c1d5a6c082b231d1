#pragma once

#include "core/filter/sparse_norm.h"

namespace edgewise {

constexpr int kKnotsInSlab = 32;

/// One tile's worth of the filter, for one thread.
struct TileJob {
    enum class Form { SelfGuided, Joint, JointSums };

    Form form;
    const Image& values;
    const Image& guide;
    int channel;  ///< Of `guide`. The self-guided form makes this channel; the joint forms make all.
    float range;
    const FilterOptions& options;
    const RowHook& finish;
    Rect tile;
    Image& output;
};

/// Runs the job on the best vector instructions that this processor has.
void filterTile(const TileJob& job);

}  // namespace edgewise
