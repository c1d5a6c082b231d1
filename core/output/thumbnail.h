#pragma once

#include "core/storage/saved_edits.h"

/// Thumbnails for lists of photos. They are not resampled to an exact size: unless the picture is smaller,
/// the long side is between one and two times the `longSide` that is asked for.
namespace edgewise {

/// A small, opaque picture in the working encoding.
struct Thumbnail {
    SharedImage colour;
    Primaries primaries = Primaries::srgb();
    bool isFinal = true;      ///< False for a stand-in that a rendered thumbnail should replace.
    bool lacksEdits = false;  ///< Whether the photo has saved edits that could not be used.
};

/// Renders a draft of the document, with transparent parts on dark grey.
Thumbnail thumbnailOf(const Document& document, int longSide, const std::stop_token& stop = {});

/// A quick thumbnail, without edits, from the preview embedded in the file. Returns nothing if there is no
/// preview.
std::optional<Thumbnail> embeddedThumbnail(const Path& photo, int longSide, const std::stop_token& stop = {});

/// Renders the photo with the edits in `editsFile`, or without them if they cannot be used.
Thumbnail renderThumbnail(const Path& photo, const EditsFile& editsFile, int longSide,
                          const std::stop_token& stop = {});

}  // namespace edgewise
