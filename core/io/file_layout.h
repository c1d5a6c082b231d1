#pragma once

#include <vector>

#include "core/io/files.h"

namespace edgewise {

/// What a picture file's structure tells, without decoding it or reading all of it.
struct FileLayout {
    /// The coded pixels, in order: what stays the same when a program rewrites the metadata. It is the whole
    /// file if the format is not known.
    std::vector<ByteRange> pixels;
    int orientation =
        1;      ///< As in EXIF. It is 1 for HEIF and JPEG XL, whose `pixels` say how they are turned.
    Bytes xmp;  ///< The packet that the file points to. Older ones may lie around in it.
};

/// Any bytes give an answer. Throws FileError only if they cannot be read.
FileLayout layoutOf(const ByteSource& file);

}  // namespace edgewise
