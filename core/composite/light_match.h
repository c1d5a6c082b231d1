#pragma once

#include "core/edit/operation.h"

/// Paste's "Match the light": adapts an object's tone and colour to the illumination of its new place.
namespace edgewise {

/// Where an object lies, or will lie, in a photo.
struct PlaceInPhoto {
    const StepInput& photo;
    Rect box;  ///< In source pixels.
};

/// Gains in linear light, in the primaries of `to`, that take an object a `share` of the way from the
/// illumination around `from` to that around `to`.
Rgb gainsToMatchLight(const PlaceInPhoto& from, const PlaceInPhoto& to, float share);

}  // namespace edgewise
