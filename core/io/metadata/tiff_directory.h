#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "core/io/files.h"

/// The tag directories of classic TIFF, which EXIF blocks and most raw files share.
/// libvips neither reads nor writes EXIF in TIFF files, and libexif stops at their first 64 kB.
namespace edgewise {

enum class ByteOrder { Little, Big };

/// An unsigned integer of up to four bytes.
std::uint32_t readInteger(std::string_view bytes, ByteOrder order);
Bytes integerBytes(std::uint32_t value, int size, ByteOrder order);

enum class TiffTag : std::uint16_t {
    SubfileType = 0x00fe,
    Width = 0x0100,
    BitsPerSample = 0x0102,
    Photometric = 0x0106,
    Description = 0x010e,
    Make = 0x010f,
    Model = 0x0110,
    PlanarLayout = 0x011c,
    Software = 0x0131,
    Modified = 0x0132,
    Artist = 0x013b,
    SubDirectories = 0x014a,
    ExtraSamples = 0x0152,
    Rating = 0x4746,
    Copyright = 0x8298,
    ExposureTime = 0x829a,
    Aperture = 0x829d,
    Iptc = 0x83bb,
    ExifDirectory = 0x8769,
    GpsDirectory = 0x8825,
    Iso = 0x8827,
    Taken = 0x9003,
    FocalLength = 0x920a,
    MakerNote = 0x927c,
    PixelWidth = 0xa002,
    PixelHeight = 0xa003,
    InteropDirectory = 0xa005,
    Lens = 0xa434,
    DngVersion = 0xc612,
};

struct TiffEntry {
    enum Type : std::uint16_t { Text = 2, Short = 3, Long = 4, Rational = 5, Opaque = 7 };

    std::uint16_t type;
    Bytes value;  ///< In the file's byte order.
};
using TiffDirectory = std::map<TiffTag, TiffEntry>;

/// A file's first directory, and the two that describe the shot.
struct TiffTags {
    ByteOrder order = ByteOrder::Little;
    TiffDirectory image, exif, gps;

    /// The first value of an integer tag of `image`.
    std::optional<std::uint32_t> number(TiffTag tag) const;
    /// The value of a rational tag of `exif`.
    std::optional<double> ratio(TiffTag tag) const;
    /// The same tags for a file of another byte order.
    TiffTags in(ByteOrder other) const;
};

/// Nothing unless the bytes start like a TIFF file. Entries that point outside the file are left out.
std::optional<TiffTags> parseTiff(std::string_view bytes);

/// Appends the directories to a file of the same byte order, and makes `tags.image` its first.
/// An empty `file` gets a header.
void appendDirectories(Bytes& file, TiffTags tags);

}  // namespace edgewise
