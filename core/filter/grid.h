#pragma once

#include <vector>

#include "core/filter/tile_job.h"

namespace edgewise {

/// The side of the grid's cells: a power of two.
int gridSpacing(const FilterOptions& options);

/// The part of the coarse grid that one tile needs. It is anchored at the picture's origin, and its nodes
/// stand at the centres of its cells. A node beyond the picture's edge has a window too, so the edge needs no
/// special case.
struct Grid {
    explicit Grid(const TileJob& job);

    int nodeBefore(int pixel) const { return (2 * pixel + 1 + spacing) / (2 * spacing) - 1; }
    float partAfterNode(int pixel) const {
        return float(2 * pixel + 1 - spacing) / float(2 * spacing) - float(nodeBefore(pixel));
    }
    /// The pixels of one row of cells.
    Rect cellRow(int row) const {
        return Rect{pixels.left, row * spacing, pixels.right, (row + 1) * spacing} & pixels;
    }

    int spacing;
    std::vector<float> taps;    ///< The window's weight on the cell at each distance from a node.
    int reach;                  ///< The greatest such distance.
    Rect nodes, cells, pixels;  ///< Around the tile; under their windows; in those.
};

}  // namespace edgewise
