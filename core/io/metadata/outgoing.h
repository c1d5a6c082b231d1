#pragma once

#include "core/image/pixel_map.h"
#include "core/io/metadata/metadata.h"

/// Prepares a photo's metadata for export: removes what the user wants private, and follows the crop.
namespace edgewise {

/// Which metadata an export includes. The resolution is always included: a print's size is not personal.
enum class MetadataPolicy { All, AllButLocation, None };

/// Returns the part of the metadata that `policy` allows.
Metadata filterMetadata(Metadata metadata, MetadataPolicy policy);

/// Where an export lies in its photo.
struct ExportGeometry {
    Size photo;        ///< The whole photo, upright.
    Size result;       ///< After the crop, but not reduced.
    PixelMap toPhoto;  ///< Maps the pixels of `result` to those of `photo`.
    Size written;      ///< The exported file, after any reduction.
};

/// Moves face regions to where the faces are in the export, and drops those that are cut off. Other metadata
/// that refers to positions in the picture is dropped if cropping, turning or scaling has made it wrong.
Metadata withRegionsMoved(Metadata metadata, const ExportGeometry& geometry);

}  // namespace edgewise
