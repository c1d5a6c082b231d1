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
/// illumination of `from` to that of `to`.
Rgb gainsToMatchLight(const PlaceInPhoto& from, const PlaceInPhoto& to, float share);

/// Limits a shift softly to plus or minus `most`.
inline float softlyLimited(float shift, float most) {
    return most * std::tanh(shift / most);
}

/// Gains in linear light that change the tone by `stops`, the ratio of red to blue by `warmth` stops, and
/// green against both by `tint` stops.
Rgb gainsOf(float stops, float warmth, float tint, const Primaries& primaries);

}  // namespace edgewise
