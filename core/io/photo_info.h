#pragma once

#include <optional>

#include "core/io/picture.h"

/// What can be learnt of a photo without decoding it, for lists of many.
namespace edgewise {

/// The first 160 kB of a file, where its metadata usually lies. Empty if the file cannot be read.
Bytes readFileHead(const Path& file);

/// The photo's rating, from its XMP sidecar or else from the XMP in the file.
int ratingOf(const Path& photo);
/// The rating in an XMP packet, or 0 if it has none.
int ratingIn(std::string_view xmp);

/// The day the photo was taken, as "2024-05-17": from its XMP sidecar, or its EXIF, or else the file's
/// modification time.
std::string dateOf(const Path& photo);

/// The small picture that a camera puts into a JPEG or raw file, upright. It may be smaller than `longSide`.
std::optional<Picture> embeddedPreview(const Path& photo, int longSide, const std::stop_token& stop = {});

}  // namespace edgewise
