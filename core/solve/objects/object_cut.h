#pragma once

#include <stop_token>

#include "core/image/primaries.h"

/// Finds an object from rough marks, by graph cuts on the colours that the marks suggest.
namespace edgewise {

/// A part of a photo at one scale. Both have the same bounds.
struct MarkedPhoto {
    static constexpr float kOutside = -1, kBoxed = 0.25F, kInside = 1;

    Image photo;
    Image marks;  ///< One of the three, or 0.
    Primaries primaries;
};

/// 1 on the object, else 0. `reach`, from 0 to 1, is how unlike the stroked pixels it may be.
Image cutObject(const MarkedPhoto& marked, float reach, const std::stop_token& stop);

/// Moves the outline of `object`, which was enlarged to these bounds, by up to `slack` pixels to the edges
/// that show at this scale.
Image sharpenObject(const MarkedPhoto& marked, const Image& object, int slack);

}  // namespace edgewise
