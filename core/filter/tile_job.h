#pragma once

#include "core/filter/sparse_norm.h"

/// What the filter's kernels share. Each runs on the best vector instructions that the processor has.
///
/// Most kernels sum over a histogram of the window. Its knots are evenly spaced guide values, and a pixel's
/// mass is split linearly between the two knots around its value. A bin is the interval between two knots.
namespace edgewise {

/// A slab is a run of consecutive knots, few enough for their counts to fit in vector registers.
constexpr int kKnotsInSlab = 32;

/// The slabs of knots that exist. At the default threshold they span guide values from -8 to 64; a value
/// beyond them is filtered as if it lay at the end, and its distance beyond the end is added back.
constexpr int kLowestSlab = -8;
constexpr int kHighestSlab = 63;

/// One tile's worth of the filter, for one thread.
struct TileJob {
    /// Which of `sparseNormFilter`, `jointFilter` and `jointSums` is being computed.
    enum class Form { SelfGuided, Joint, JointSums };

    Form form;
    const Image& values;
    const Image& guide;
    int channel;  ///< Of `guide`. The self-guided form makes this channel; the joint forms make all.
    float range;  ///< As in JointInput.
    const FilterOptions& options;
    const RowHook& finish;
    Rect tile;
    Image& output;

    /// Passes a finished row, which starts at the tile's left edge, through `finish` and into the output.
    void emit(int outputChannel, int y, float* row) const {
        if (finish) finish(outputChannel, tile.left, y, {row, std::size_t(tile.width())});
        std::copy_n(row, tile.width(), output.at(outputChannel, tile.left, y));
    }
};

/// The kernels follow, each of which filters one tile. This one takes any form with a box window.
void filterByHistograms(const TileJob& job);
/// For the self-guided form with a radius of 1.
void filterDirectly(const TileJob& job);
/// For the self-guided form with a soft window or a large box.
void filterOnGrid(const TileJob& job);
/// For the quick self-guided form with a box of up to 63 pixels' radius.
void filterQuickBox(const TileJob& job);
/// For the quick self-guided form with a soft window on cells of 2 or 4 pixels.
void filterQuickSoft(const TileJob& job);
/// For the quick self-guided form with any window on cells of 8 to 32 pixels.
void filterQuickGrid(const TileJob& job);

/// How many knots the quick kernels place per unit of guide value. It is a multiple of 15, so that black to
/// white fills whole vectors.
int quickKnotsPerUnit(float threshold);

}  // namespace edgewise
