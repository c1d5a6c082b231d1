#pragma once

#include "core/retired/deblur1_solver.h"

namespace edgewise {

/// Of a diagonal neighbour in the prior; the others have 1.
constexpr float kDiagonalWeight1 = 0.5F;

struct Deconvolution1Tile {
    const Deconvolution1::Model& model;
    const Image& blurred;
    const Image* alpha;
    Rect square;    ///< What is solved, margins and all.
    Image& output;  ///< Takes the part that it covers.
    const std::stop_token& stop;
};

void deconvolve1Tile(const Deconvolution1Tile& tile);

}  // namespace edgewise
