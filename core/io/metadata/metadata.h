#pragma once

#include <optional>

#include "core/io/files.h"

namespace edgewise {

/// What a file says about its picture, in forms that belong to no one format.
struct Metadata {
    Bytes exif;  ///< A TIFF structure, without JPEG's "Exif" prefix.
    Bytes xmp;
    Bytes iptc;                      ///< Bare IIM records, without Photoshop's wrapping.
    double pixelsPerMillimetre = 0;  ///< 0 if unknown.
};

/// Unwraps blocks as files hold them, and drops what would be untrue of an upright, edited picture:
/// the orientation and thumbnails in XMP, and Photoshop's thumbnail. Writers do the same for EXIF.
Metadata normalised(Metadata metadata);

/// IIM records as a JPEG file holds them.
Bytes wrapIptcForJpeg(std::string_view iptc);

/// The tags of a TIFF file or EXIF block that describe the shot and not its pixels; empty if there are none.
Bytes exifFromTiff(std::string_view tiff);
/// Adds those tags, and IPTC, which libvips 8.14 cuts short, to an encoded TIFF file.
void addMetadataToTiff(Bytes& tiff, const Metadata& metadata);

struct Shot {
    std::string make, model, lens, artist, date;
    double seconds = 0, aperture = 0, focalLength = 0, iso = 0;  ///< 0 if unknown.
};
Bytes exifFromShot(const Shot& shot);

/// libvips 8.14 neither reads nor writes the metadata boxes of JPEG XL.
void readJxlBoxes(std::string_view file, Metadata& metadata);
Bytes withJxlBoxes(Bytes file, const Metadata& metadata);

}  // namespace edgewise
