#pragma once

#include "core/image/distortion.h"
#include "core/io/picture.h"

/// What a lens did to a photo, as its file states or as Lensfun's database has it.
namespace edgewise {

/// Any of the curves may be missing.
struct LensProfile {
    std::string name;  ///< Of the lens in the database. Empty for corrections that the file states.
    /// The optical axis as shares of the picture, and `Distortion::tangential`. Both are for the picture as
    /// it is stored, before it is turned upright.
    Point axis{0.5, 0.5}, tangential;
    RadialCurve distortion;  ///< As `Distortion::scale`, for green.
    RadialCurve red, blue;   ///< How many times as far from the axis as green each colour lies.
    RadialCurve vignetting;  ///< The gain that undoes it, in linear light.
};

/// Looks in the database for the camera and lens that an EXIF block names, and takes the corrections for its
/// focal length and aperture. The first call loads the database, in about a tenth of a second.
std::optional<LensProfile> findLensProfile(std::string_view exif, Size photo);

/// The profile of a raw file, or else from the database. Null if there is none. Repeated calls are quick.
std::shared_ptr<const LensProfile> lensProfileOf(const Picture& photo);

}  // namespace edgewise
