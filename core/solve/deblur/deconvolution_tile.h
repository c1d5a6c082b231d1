#pragma once

#include "core/solve/deblur/deconvolution.h"

namespace edgewise {

/// The inputs and the output of the solve of one tile.
struct DeconvolutionTile {
    const Deconvolution::Model& model;
    const Image& blurred;  ///< Encoded RGB.
    const Image* alpha;    ///< Null if the picture is opaque.
    Rect square;           ///< The area that is solved, margins included. It may reach beyond the frame.
    Image& output;         ///< Receives the part of the solution within its own bounds, as encoded RGB.
    const std::stop_token& stop;
};

/// Solves one tile on the calling thread, with the current version's solver.
void deconvolveTile(const DeconvolutionTile& tile);

}  // namespace edgewise
