#pragma once

#include "core/image/affine.h"
#include "core/io/metadata/metadata.h"

/// What an export may say of its picture.
namespace edgewise {

/// The resolution always stays: a print's size is not personal.
enum class KeptMetadata { All, AllButLocation, None };

Metadata keptPart(Metadata metadata, KeptMetadata kept);

/// Where an export lies in its photo.
struct Placement {
    Size photo;      ///< Upright.
    Size result;     ///< After the crop, but not reduced.
    Affine toPhoto;  ///< From the pixels of `result`.
    Size written;
};

/// Moves face regions to where the faces now are, and drops those that are cut off. Any other note of a place
/// in the picture is dropped unless the picture lies as it was stored.
Metadata placed(Metadata metadata, const Placement& placement);

}  // namespace edgewise
