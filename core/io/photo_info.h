#pragma once

#include <optional>

#include "core/io/picture.h"

/// What can be learnt of a photo without decoding it, for lists of many.
namespace edgewise {

/// As much of a file's start as holds its metadata; empty if it cannot be read.
Bytes headOf(const Path& file);

/// The stars that the camera or another program gave it, in the file or in an XMP sidecar.
int ratingOf(const Path& photo);
int ratingIn(std::string_view xmp);

/// When it was taken, by its XMP sidecar or its EXIF, or else when the file was last changed, as
/// "2024-05-17".
std::string dateOf(const Path& photo);

/// The small picture that a camera puts into a JPEG or raw file, upright. It may be smaller than `longSide`.
std::optional<Picture> embeddedPreview(const Path& photo, int longSide, const std::stop_token& stop = {});

}  // namespace edgewise
