#pragma once

#include <functional>
#include <stop_token>

#include "core/image/image.h"

/// The blur of a lens that is out of focus: a weighted mean of linear light over a disc.
namespace edgewise {

/// A picture, and what is to be blurred in it. All but `rgb` may be null.
struct BlurLayers {
    SharedImage rgb, alpha;
    /// The share of each pixel that belongs to what is blurred. The rest stays sharp, and lends no colour.
    SharedImage share;
    /// What must be added to `rgb` to give the colour of that share alone.
    SharedImage unmixing;
    /// Each pixel's radius, as a share of the greatest. The sharper a pixel stays, the less colour it lends.
    SharedImage defocus;
};

/// Four channels: the linear light that each pixel of `region` lends times its weight, and that weight. White
/// weighs 2^`highlightStops` times as much as the middle tones, as a lamp outshone what the file could hold.
Image weightedLight(const BlurLayers& layers, Rect region, float highlightStops, const std::stop_token& stop);

/// Returns at least a region of the weighted light, shrunk by `factor`, which is a power of two.
using LightPyramid = std::function<SharedImage(Rect region, int factor)>;

/// The blurred picture in `region`, which `layers` must hold. `light` is called on the caller's thread.
Image lensBlurred(const BlurLayers& layers, Rect region, float radius, const LightPyramid& light,
                  const std::stop_token& stop);

/// How far around a pixel `lensBlurred` reads at most.
int lensBlurReach(double radius);

}  // namespace edgewise
