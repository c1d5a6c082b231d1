#pragma once

#include <stop_token>

#include "core/image/primaries.h"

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

/// Returns 1 on the object, and 0 elsewhere. `reach`, from 0 to 1, is how much the object may differ from the
/// stroked pixels.
Image cutObject(const MarkedPhoto& marked, float reach, const std::stop_token& stop);

/// Refines the outline of `object`, a mask that was enlarged to the bounds of `marked`. It moves by up to
/// `slack` pixels, to the edges that show at this scale.
Image refineOutline(const MarkedPhoto& marked, const Image& object, int slack);
/// The same, for a caller that has the photo's objectFeatures. They may have larger bounds.
Image refineOutline(const Image& features, const Image& marks, const Image& object, int slack);

}  // namespace edgewise
