#pragma once

#include <stop_token>

#include "core/solve/objects/object_colours.h"

/// Interactive segmentation: finds an object from rough strokes or a box, by graph cuts.
namespace edgewise {

/// A part of a photo at one scale, and the user's marks on it. The two images have the same bounds.
struct MarkedPhoto {
    /// The marks: background, inside a box around the object, and object.
    static constexpr float kOutside = -1, kBoxed = 0.25F, kInside = 1;

    Image photo;
    Image marks;  ///< kOutside, kBoxed or kInside, or 0 where unmarked.
    Primaries primaries;
};

/// What a cut needs to know of a part of a photo, whatever the marks. Its images are whole pictures, with
/// their corner at the origin.
struct CutPhoto {
    CutPhoto(const Image& photo, const Primaries& primaries, const std::stop_token& stop);

    Image features;  ///< See objectFeatures.
    Image smoothed;  ///< The features without their fine texture.
    Image steps;     ///< The stepCosts of `smoothed`.
    ColourClusters clusters;

    /// The clusters take about as much as one more copy of the features.
    std::size_t bytes() const { return 3 * features.bytes() + steps.bytes(); }
};

/// Returns 1 on the object, and 0 elsewhere. `marks` are as in MarkedPhoto, and have the size of `photo`; the
/// result has their bounds. `reach`, from 0 to 1, is how much the object may differ from the stroked pixels.
Image cutObject(const CutPhoto& photo, const Image& marks, float reach, const std::stop_token& stop);

/// The 8-connected components of `mask` that meet `seeds`. All three are 8-bit masks.
cv::Mat connectedTo(const cv::Mat& mask, const cv::Mat& seeds);

/// Removes the background seeds that are connected neither to the picture's border nor to a stroke. What the
/// object surrounds may be geodesically far and still be part of it, like a cord across a shirt.
void dropIslands(Image& seeds, const Image& stroked);

/// Refines the outline of `object`, a mask that was enlarged to the bounds of `marked`. It moves by up to
/// `slack` pixels, to the edges that show at this scale.
Image refineOutline(const MarkedPhoto& marked, const Image& object, int slack);
/// The same, for a caller that has the photo's objectFeatures. They may have larger bounds.
Image refineOutline(const Image& features, const Image& marks, const Image& object, int slack);

}  // namespace edgewise
