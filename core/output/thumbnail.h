#pragma once

#include "core/storage/saved_edits.h"

namespace edgewise {

/// A picture of few pixels, in the working encoding.
struct Thumbnail {
    SharedImage colour;
    Primaries primaries = Primaries::srgb();
    bool isFinal = true;      ///< False for a stand-in.
    bool lacksEdits = false;  ///< There are some, but they cannot be used.
};

/// A draft of between one and two times the size that is asked for, as are the others.
Thumbnail thumbnailOf(const Document& document, int longSide, const std::stop_token& stop = {});

/// From the preview in the file, at once and without edits. Nothing if there is none.
std::optional<Thumbnail> embeddedThumbnail(const Path& photo, int longSide, const std::stop_token& stop = {});

/// The photo with the edits in `kept`, or without if they cannot be used.
Thumbnail renderThumbnail(const Path& photo, const EditsFile& kept, int longSide,
                          const std::stop_token& stop = {});

}  // namespace edgewise
