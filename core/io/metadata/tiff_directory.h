#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "core/io/byte_order.h"

/// Reads and writes the tag directories (IFDs) of TIFF and BigTIFF, which EXIF blocks and most raw files
/// share. No library is used: libtiff cannot carry over tags that it does not know, and libexif stops at a
/// file's first 64 kB.
namespace edgewise {

/// The TIFF, EXIF and DNG tags that Edgewise uses by name. A directory may hold any other number too.
enum class TiffTag : std::uint16_t {
    InteropIndex = 0x0001,
    InteropVersion = 0x0002,
    PanasonicPreview = 0x002e,
    SubfileType = 0x00fe,
    Width = 0x0100,
    Height = 0x0101,
    BitsPerSample = 0x0102,
    Compression = 0x0103,
    Photometric = 0x0106,
    DocumentName = 0x010d,
    Description = 0x010e,
    Make = 0x010f,
    Model = 0x0110,
    StripOffsets = 0x0111,
    Orientation = 0x0112,
    StripByteCounts = 0x0117,
    PanasonicRawOffset = 0x0118,
    XResolution = 0x011a,
    YResolution = 0x011b,
    ResolutionUnit = 0x0128,
    Software = 0x0131,
    DateTime = 0x0132,
    Artist = 0x013b,
    HostComputer = 0x013c,
    PrimaryChromaticities = 0x013f,
    TileOffsets = 0x0144,
    TileByteCounts = 0x0145,
    SubDirectories = 0x014a,
    ExtraSamples = 0x0152,
    SampleFormat = 0x0153,
    JpegStart = 0x0201,
    JpegLength = 0x0202,
    Xmp = 0x02bc,
    Rating = 0x4746,
    RatingPercent = 0x4749,
    Copyright = 0x8298,
    ExposureTime = 0x829a,
    FNumber = 0x829d,
    Iptc = 0x83bb,
    PhotoshopResources = 0x8649,
    ExifDirectory = 0x8769,
    IccProfile = 0x8773,
    GpsDirectory = 0x8825,
    Iso = 0x8827,
    ExifVersion = 0x9000,
    DateTimeOriginal = 0x9003,
    OffsetTimeOriginal = 0x9011,
    FocalLength = 0x920a,
    SubjectArea = 0x9214,
    MakerNote = 0x927c,
    SubSecTimeOriginal = 0x9291,
    WindowsTitle = 0x9c9b,
    WindowsComment = 0x9c9c,
    WindowsAuthor = 0x9c9d,
    WindowsKeywords = 0x9c9e,
    WindowsSubject = 0x9c9f,
    ColourSpace = 0xa001,
    PixelWidth = 0xa002,
    PixelHeight = 0xa003,
    InteropDirectory = 0xa005,
    SubjectLocation = 0xa214,
    CfaPattern = 0xa302,
    FocalLengthIn35mm = 0xa405,
    Lens = 0xa434,
    Gamma = 0xa500,
    DngVersion = 0xc612,
    DefaultCropOrigin = 0xc61f,
    DefaultCropSize = 0xc620,
    AsShotWhiteXy = 0xc629,
    BaselineExposure = 0xc62a,
    ActiveArea = 0xc68d,
    OpcodeList1 = 0xc740,
    OpcodeList2 = 0xc741,
    OpcodeList3 = 0xc74e,
    BaselineExposureOffset = 0xc7a5,
    DefaultUserCrop = 0xc7b5,
};

/// The type and the values of one tag.
struct TiffEntry {
    /// TIFF's field types. `Text` is the standard's ASCII, and `Opaque` its UNDEFINED.
    enum Type : std::uint16_t {
        Byte = 1,
        Text = 2,
        Short = 3,
        Long = 4,
        Rational = 5,
        Opaque = 7,
        SignedRational = 10,
        Long8 = 16
    };

    std::uint16_t type;
    Bytes value;                    ///< In the file's byte order.
    std::uint64_t valueOffset = 0;  ///< Its offset in the file that it was read from; 0 if it was inline.
};
using TiffDirectory = std::map<TiffTag, TiffEntry>;

/// A file's first directory, and those that it points to.
struct TiffTags {
    ByteOrder order = ByteOrder::Little;
    TiffDirectory image, exif, gps, interop;
    std::vector<TiffDirectory>
        children;  ///< The SubIFDs: further pictures, as in a DNG. They are not written.

    /// All values of an integer or rational tag. A ratio with a denominator of 0 counts as 0.
    std::vector<double> numbers(const TiffDirectory& directory, TiffTag tag) const;
    /// The first value of a tag, or nothing if the tag is missing.
    std::optional<double> number(const TiffDirectory& directory, TiffTag tag) const;
    /// The same for a tag in the `image` directory.
    std::optional<double> number(TiffTag tag) const { return number(image, tag); }

    /// These make an entry of one value, in this file's byte order.
    TiffEntry integer(TiffEntry::Type type, std::uint64_t value) const;
    TiffEntry ratio(double value) const;

    /// Copies from `other` the tags that are missing here, and converts their byte order.
    void fillFrom(const TiffTags& other);
};

/// The undecoded bytes of a tag's value. Empty if the tag is missing.
std::string_view bytesOf(const TiffDirectory& directory, TiffTag tag);

/// Returns nothing unless the bytes start like a TIFF file. Entries that point outside the file are left out.
std::optional<TiffTags> parseTiff(std::string_view bytes);
std::optional<TiffTags> parseTiff(const ByteSource& file);

/// The small JPEG file that an EXIF block may hold; empty if it has none.
std::string_view thumbnailIn(std::string_view exif);

/// Appends the directories to a file of the same byte order, and makes `tags.image` its first.
void appendDirectories(Bytes& file, TiffTags tags);

/// Encodes the directories as a TIFF structure without pixels, such as an EXIF block. A maker note is written
/// at its original offset, because many hold absolute offsets.
Bytes tiffBlock(TiffTags tags);

}  // namespace edgewise
