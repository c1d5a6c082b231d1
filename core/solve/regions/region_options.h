#pragma once

namespace edgewise {

/// The filter whose weights are the affinities of the normalised cut.
struct RegionOptions {
    float p = 0.3F;
    double radius = 1. / 32;  ///< As a share of the photo's long side.
};

}  // namespace edgewise
