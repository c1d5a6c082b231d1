#pragma once

#include <vector>

#include "core/io/files.h"

/// A picture's metadata, as it is carried from the file that is read to the file that is written.
namespace edgewise {

/// A rating is a number of stars or, as in XMP, -1 for a photo that is rejected.
constexpr int kMostStars = 5, kRejected = -1;
constexpr double kMillimetresPerInch = 25.4;

/// Messages about a file, each worded to follow the file's name.
using Warnings = std::vector<std::string>;

/// What a file says about its picture, in forms that belong to no one format.
struct Metadata {
    Bytes exif;  ///< A TIFF structure, without JPEG's "Exif" prefix.
    Bytes xmp;
    Bytes iptc;                      ///< Bare IIM records, without Photoshop's wrapping.
    double pixelsPerMillimetre = 0;  ///< 0 if unknown.
    /// The EXIF orientation of the stored pixels. Face regions refer to the pixels as stored, not upright.
    int orientation = 1;
};

/// Unwraps blocks as files hold them, and drops what would be untrue of any picture that Edgewise writes: how
/// the old file was stored, what else it held, and other editors' settings.
void normalise(Metadata& metadata, Warnings& warnings);

/// Merges an XMP sidecar's packet into the metadata. The sidecar overrules the file's XMP, EXIF and IPTC.
void addSidecar(Metadata& metadata, std::string_view sidecar);

}  // namespace edgewise
