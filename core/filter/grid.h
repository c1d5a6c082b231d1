#pragma once

#include <vector>

#include "core/filter/tile_job.h"

/// The coarse grid on which soft and large windows are filtered. Pixels are counted into square cells, and a
/// window's histogram is computed only at the grid's nodes.
namespace edgewise {

/// The side of the grid's cells in pixels: a power of two.
int gridSpacing(const FilterOptions& options);

/// The part of the coarse grid that one tile needs. It is anchored at the picture's origin, and its nodes
/// stand at the centres of its cells. A node beyond the picture's edge has a window too, so the edge needs no
/// special case.
struct Grid {
    explicit Grid(const TileJob& job);

    /// The last node at or before a pixel's centre, along either axis. It is -1 before the first cell's
    /// centre.
    int nodeBefore(int pixel) const { return (2 * pixel + 1 + spacing) / (2 * spacing) - 1; }
    /// How far a pixel's centre lies from `nodeBefore` towards the next node, from 0 to 1.
    float fractionAfterNode(int pixel) const {
        return float(2 * pixel + 1 - spacing) / float(2 * spacing) - float(nodeBefore(pixel));
    }
    /// The pixels of one row of cells.
    Rect cellRow(int row) const {
        return Rect{pixels.left, row * spacing, pixels.right, (row + 1) * spacing} & pixels;
    }

    int spacing;
    /// 4 where a window holds so many pixels that counting every fourth is enough, and else 1. Retired
    /// kernels count all.
    int sampling;
    std::vector<float> taps;  ///< The window's weight on the cell at each distance from a node.
    int reach;                ///< The greatest distance in `taps`, in cells.
    /// The nodes that surround the tile, the cells under those nodes' windows, and the pixels in those cells.
    Rect nodes, cells, pixels;
};

}  // namespace edgewise
