#pragma once

#include "core/io/raw/bayer_mosaic.h"

/// Finds and mends the sites of a mosaic that do not measure light as they should.
namespace edgewise {

/// The sites that a file says are bad.
struct BadSites {
    std::vector<int> values;  ///< Any site with one of these numbers is bad.
    std::vector<Rect> areas;
};

/// The standard deviation of green in the flattest parts of the picture, which are mostly dark, as light.
float noiseOf(const BayerMosaic& mosaic);

/// Gives each bad site the median of the good ones of its colour around it.
void mendBadSites(BayerMosaic& mosaic, const BadSites& bad);

/// Does the same for hot sites. One is far brighter than all around it, of any colour, which no light that
/// came through a lens can be: a star spreads to its neighbours.
void mendHotSites(BayerMosaic& mosaic, const std::stop_token& stop);

}  // namespace edgewise
