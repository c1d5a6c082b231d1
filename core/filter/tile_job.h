#pragma once

#include "core/filter/sparse_norm.h"

/// What the filter's kernels share. Each runs on the best vector instructions that the processor has.
///
/// Most kernels sum over a histogram of the window. Its knots are evenly spaced guide values, and a pixel's
/// mass is split linearly between the two knots around its value. A bin is the interval between two knots.
namespace edgewise {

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

    /// What stands for G_i.
    const Image& centres() const { return options.centres ? *options.centres : guide; }
    /// The most pixels that a box window holds.
    std::int64_t windowArea() const {
        const std::int64_t side = 2 * std::int64_t(options.radius) + 1;
        return std::min<std::int64_t>(side, guide.frame().width) *
               std::min<std::int64_t>(side, guide.frame().height);
    }

    /// Passes a finished row, which starts at the tile's left edge, through `finish` and into the output.
    void emit(int outputChannel, int y, float* row) const {
        if (finish) finish(outputChannel, tile.left, y, {row, std::size_t(tile.width())});
        std::copy_n(row, tile.width(), output.at(outputChannel, tile.left, y));
    }
};

/// The kernels follow, each of which filters one tile. This one is for self-guided boxes of radius 1 or 2.
void filterDirectly(const TileJob& job);
/// For self-guided boxes below `kGridRadius`.
void filterInBox(const TileJob& job);
/// For the self-guided form with a soft window or a larger box.
void filterOnGrid(const TileJob& job);
/// For both joint forms, and for fine self-guided boxes below `kGridRadius`.
void filterJointly(const TileJob& job);

}  // namespace edgewise
