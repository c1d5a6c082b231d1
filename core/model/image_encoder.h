#pragma once

#include <stop_token>

#include "core/image/image.h"
#include "core/model/weights.h"

namespace edgewise {

/// The side of the square picture that the model looks at, in pixels.
constexpr int kModelInputSide = 1024;

/// What the model has seen in a picture. Each matrix has a row for each place of a 64 x 64 grid.
struct ImageFeatures {
    Matrix coarse;
    /// The finer features inside each place: 2 x 2 of them, and 2 x 2 of 2 x 2, as `spaceToDepth` orders
    /// them.
    Matrix middle, fine;
};

/// SAM 2's image encoder (Ravi et al. 2024). `picture` is sRGB from 0 to 1, kModelInputSide pixels square.
ImageFeatures encodeImage(const Weights& weights, const Image& picture, const std::stop_token& stop);

}  // namespace edgewise
