#pragma once

#include <vector>

#include "core/io/files.h"

namespace edgewise {

/// Where a picture file holds its pixels, and its key metadata, found without decoding or reading all of it.
struct FileLayout {
    /// The coded pixels, in order: what stays the same when a program rewrites the metadata. It is the whole
    /// file if the format is not known.
    std::vector<ByteRange> pixels;
    /// The EXIF orientation. It is 1 for HEIF and JPEG XL, whose rotation is stored within `pixels`.
    int orientation = 1;
    Bytes xmp;  ///< The packet that the file's structure points to. The file may also hold stale ones.
};

/// Succeeds for any content, even damaged or unknown. Throws FileError only if reading fails.
FileLayout layoutOf(const ByteSource& file);

}  // namespace edgewise
