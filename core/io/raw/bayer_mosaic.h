#pragma once

#include "core/image/stored_image.h"

namespace edgewise {

/// The numbers of a Bayer sensor. Of each 2 x 2 sites, two on a diagonal measure green, one red and one blue.
struct BayerMosaic {
    PackedImage sites;  ///< One plane of 16 bits, at least `kLeastSide` sites each way.
    int redX, redY;     ///< The first red site. Each is 0 or 1.
    int black;          ///< The number for no light, at any site.
    Rgb gains;          ///< From a number less black to white-balanced light, for each colour.
    Rgb clip;           ///< The light at which each colour saturates.
    float noise = 0;    ///< As `RawData::noise`.

    static constexpr int kLeastSide = 16;

    Size size() const { return sites.size(); }
    std::uint16_t* row(int y) const {
        return sites.plane<std::uint16_t>(0) + std::ptrdiff_t(y) * size().width;
    }
    /// 0, 1 or 2 for a site that measures red, green or blue.
    int colourAt(int x, int y) const { return ((x ^ redX) & 1) + ((y ^ redY) & 1); }
};

/// The light of a region of the picture, which is the part `crop` of the mosaic. A pixel does not depend on
/// the region.
Image demosaic(const BayerMosaic& mosaic, Rect crop, Rect region, const std::stop_token& stop);

/// The same for the picture shrunk by a `factor` of 2 or more, which takes only averages of each colour's
/// sites.
Image binned(const BayerMosaic& mosaic, Rect crop, Rect region, int factor, const std::stop_token& stop);

}  // namespace edgewise
