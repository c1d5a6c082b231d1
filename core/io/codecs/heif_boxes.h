#pragma once

#include <vector>

#include "core/io/files.h"

/// Parses the boxes of the ISO base media file format, of which HEIF, AVIF, CR3 and JPEG XL files are made.
namespace edgewise {

/// A box's four-character type, and where its content lies in the file, without its header.
struct Box {
    std::string type;
    ByteRange content;
};

/// The boxes that follow each other in this part of a file. A broken one ends the list.
std::vector<Box> boxesIn(const ByteSource& file, ByteRange part);

/// Where the items of a HEIF or AVIF file lie.
struct HeifItems {
    std::vector<ByteRange> pictures;  ///< The coded pictures, and their rotation and mirror properties.
    Bytes xmp;                        ///< The packet that describes the primary picture.
};
HeifItems itemsOfHeif(const ByteSource& file);

/// The same file, in which metadata, thumbnails and auxiliary pictures refer to the primary picture alone.
/// iOS 18 has them refer to a tone-mapped picture too, which libheif refuses before 1.18 (its issue 1190).
Bytes withPrimaryReferencesOnly(std::string_view heif);

}  // namespace edgewise
