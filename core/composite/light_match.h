#pragma once

#include "core/edit/operation.h"

namespace edgewise {

struct PlaceInPhoto {
    const StepInput& photo;
    Rect box;  ///< In source pixels.
};

/// Gains in linear light, in the primaries of `to`, that take an object a `share` of the way from the light
/// around one place to that around another.
Rgb gainsToMatchLight(const PlaceInPhoto& from, const PlaceInPhoto& to, float share);

}  // namespace edgewise
