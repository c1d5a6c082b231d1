#pragma once

#include "core/image/geometry.h"
#include "core/io/metadata/metadata.h"
#include "core/io/metadata/tiff_directory.h"
#include "core/io/profile.h"

/// The meaning of EXIF tags: which are carried over to an export, and what they say of a picture. An "EXIF
/// block" is a TIFF structure without pixels.
namespace edgewise {

/// Stands before an EXIF block in JPEG files, and in some others.
constexpr std::string_view kExifPrefix("Exif\0\0", 6);

/// An ASCII entry, with its terminating zero.
TiffEntry textEntry(std::string_view text);

/// Whether to retain the maker note. It may hold offsets to anywhere in its file, so it survives only a copy
/// from one EXIF block to another.
enum class MakerNotes { Keep, Drop };

/// Makes an EXIF block of the tags that describe the photograph, and not how its pixels are stored. Empty if
/// there are none.
Bytes descriptiveExif(TiffTags tags, MakerNotes note);

/// The metadata in the tags of a TIFF file, or of a raw file built like one.
Metadata metadataOfTiff(const TiffTags& tags);

/// Adds the metadata to an encoded TIFF or BigTIFF file.
Bytes withTiffTags(Bytes tiff, const Metadata& metadata);

/// The EXIF orientation, from 1 to 8. It is 1 if the tag is missing or invalid.
int orientationIn(const TiffTags& tags);
/// The horizontal resolution in pixels per millimetre, or 0 if there is none.
double resolutionIn(const TiffTags& tags);
/// Adobe RGB if the tags indicate it, else null. Cameras set to Adobe RGB embed no profile, and say so only
/// in their EXIF.
SharedProfile profileNamedIn(const TiffTags& tags);

/// The metadata's EXIF, with the size, resolution and colour space of a picture that is being written.
TiffTags exifForPicture(const Metadata& metadata, Size size, const Profile& profile);

/// The basic facts of how a photo was taken. `date` is spelt as in EXIF.
struct CaptureInfo {
    std::string make, model, lens, artist, date;
    /// The exposure time, f-number, focal length in millimetres and ISO speed. Each is 0 if unknown.
    double seconds = 0, aperture = 0, focalLength = 0, iso = 0;
};
CaptureInfo captureIn(const Metadata& metadata);
/// Makes EXIF tags of the facts that are known.
TiffTags tagsOf(const CaptureInfo& capture);

}  // namespace edgewise
