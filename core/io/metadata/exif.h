#pragma once

#include "core/image/geometry.h"
#include "core/io/metadata/metadata.h"
#include "core/io/metadata/tiff_directory.h"
#include "core/io/profile.h"

namespace edgewise {

/// Stands before an EXIF block in JPEG files, and in some others.
constexpr std::string_view kExifPrefix("Exif\0\0", 6);

TiffEntry textEntry(std::string_view text);

/// A maker note may point anywhere in its file, so it survives only from one EXIF block to the next.
enum class MakerNotes { Keep, Drop };

/// The tags that describe the shot and not its pixels, as an EXIF block; empty if there are none.
Bytes exifOfTheShot(TiffTags tags, MakerNotes note);

/// All that a TIFF file, or a raw file built like one, holds in its own tags.
Metadata metadataOfTiff(const TiffTags& tags);

/// Adds the metadata to an encoded TIFF or BigTIFF file.
Bytes withTiffTags(Bytes tiff, const Metadata& metadata);

/// From 1 to 8.
int orientationIn(const TiffTags& tags);
/// In pixels a millimetre; 0 if there is none.
double resolutionIn(const TiffTags& tags);
/// Cameras set to Adobe RGB embed no profile, and say so only here. Null for any other picture.
SharedProfile profileNamedIn(const TiffTags& tags);

/// The metadata's EXIF, with the size, resolution and colour space of a picture that is being written.
TiffTags exifForPicture(const Metadata& metadata, Size size, const Profile& profile);

struct Shot {
    std::string make, model, lens, artist, date;
    double seconds = 0, aperture = 0, focalLength = 0, iso = 0;  ///< 0 if unknown.
};
TiffTags tagsOf(const Shot& shot);

}  // namespace edgewise
