#pragma once

#include "core/filter/sparse_norm.h"

/// What the filter's kernels share. Each runs on the best vector instructions that the processor has.
namespace edgewise {

constexpr int kKnotsInSlab = 32;

/// The slabs of knots that exist. At the default threshold they span guide values from -8 to 64; a value
/// beyond them is filtered as if it lay at the end, and keeps its excess.
constexpr int kLowestSlab = -8;
constexpr int kHighestSlab = 63;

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

    /// Hands over a finished row, which starts at the tile's left edge.
    void emit(int outputChannel, int y, float* row) const {
        if (finish) finish(outputChannel, tile.left, y, {row, std::size_t(tile.width())});
        std::copy_n(row, tile.width(), output.at(outputChannel, tile.left, y));
    }
};

/// Any form with a box window.
void filterByHistograms(const TileJob& job);
/// Self-guided, with a radius of 1.
void filterDirectly(const TileJob& job);
/// Self-guided, with a soft window or a large box.
void filterOnGrid(const TileJob& job);
/// Self-guided and quick, with a box of up to 63 pixels' radius.
void filterQuickBox(const TileJob& job);
/// Self-guided and quick, with a soft window on cells of 2 or 4 pixels.
void filterQuickSoft(const TileJob& job);
/// Self-guided and quick, with any window on cells of 8 to 32 pixels.
void filterQuickGrid(const TileJob& job);

/// Of the quick kernels: a multiple of 15, so that black to white fills whole vectors.
int quickKnotsPerUnit(float threshold);

}  // namespace edgewise
