#pragma once

#include "core/solve/deblur/deconvolution.h"

namespace edgewise {

/// Of a diagonal neighbour in the prior; the others have 1.
constexpr float kDiagonalWeight = 0.5F;

struct DeconvolutionTile {
    const Deconvolution::Model& model;
    const Image& blurred;
    const Image* alpha;
    Rect square;    ///< What is solved, margins and all.
    Image& output;  ///< Takes the part that it covers.
    const std::stop_token& stop;
};

void deconvolveTile(const DeconvolutionTile& tile);

}  // namespace edgewise
