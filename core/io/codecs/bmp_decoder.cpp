// Decodes BMP files: palettes, bit fields and run-length encoding. libvips is not used, because it leaves BMP
// to ImageMagick, whose policy on most systems stops at 16,000 pixels.

#include <bit>

#include "core/base/parallel.h"
#include "core/io/byte_order.h"
#include "core/io/codecs/codecs.h"
#include "core/io/picture_builder.h"
#include "core/io/stated_colour.h"

namespace edgewise {
namespace {

using Rgba = std::array<std::uint8_t, 4>;

/// A parsed BMP header of any version, with views of the file's pixel data and ICC profile.
struct BmpHeader {
    enum Compression { None, Rle8, Rle4, BitFields, AlphaBitFields = 6 };
    /// The offset of the bitmap header, which follows the file header.
    static constexpr std::size_t kStart = 14;

    Size size;
    bool topDown = false;
    int bits = 0;  ///< Per pixel.
    std::uint64_t compression = None;
    std::array<std::uint32_t, 4> masks{};  ///< The bits of a pixel that hold red, green, blue and alpha.
    std::array<Rgba, 256> palette{};
    std::string_view pixels, icc;
    double pixelsPerMillimetre = 0;

    explicit BmpHeader(std::string_view file) {
        const std::string_view header = slice(file, kStart);
        const auto field = [&](std::size_t at, int length = 4) { return littleEndianAt(header, at, length); };
        const std::uint64_t length = field(0);
        const bool isCoreHeader = length == 12;
        if (length < 12 || length > header.size()) failAsDamaged("BMP", "its header is cut short");
        const std::int64_t width = std::int32_t(isCoreHeader ? field(4, 2) : field(4));
        const std::int64_t height = std::int32_t(isCoreHeader ? field(6, 2) : field(8));
        checkPictureSize(width, std::abs(height));
        size = {int(width), int(std::abs(height))};
        topDown = height < 0;
        bits = int(field(isCoreHeader ? 10 : 14, 2));
        pixels = slice(file, littleEndianAt(file, 10, 4));
        if (length >= 40) {
            compression = field(16);
            pixelsPerMillimetre = double(field(24)) / 1000;
        }
        if (length >= 124 && slice(header, 56, 4) == "DEBM") icc = slice(header, field(112), field(116));

        masks = bits == 16 ? std::array{0x7c00U, 0x3e0U, 0x1fU, 0U}
                           : std::array{0xff0000U, 0xff00U, 0xffU, bits == 32 ? 0xff000000U : 0};
        for (int c = 0; c < 4 && hasMasks(); ++c)
            masks[c] =
                c < 3 || length >= 56 || compression == AlphaBitFields ? std::uint32_t(field(40 + 4 * c)) : 0;
        for (std::size_t i = 0; i < palette.size(); ++i) {
            const std::uint64_t colour = field(length + i * (isCoreHeader ? 3 : 4), 3);
            palette[i] = {std::uint8_t(colour >> 16), std::uint8_t(colour >> 8), std::uint8_t(colour), 255};
        }
    }

    bool hasMasks() const { return compression == BitFields || compression == AlphaBitFields; }
    bool isRle() const { return (compression == Rle8 && bits == 8) || (compression == Rle4 && bits == 4); }
    std::size_t stride() const { return (std::size_t(size.width) * bits + 31) / 32 * 4; }

    Rgba pixelAt(std::string_view row, std::size_t x) const {
        if (bits <= 8)
            return palette[std::uint8_t(row[x * bits / 8]) >> (8 - bits - x * bits % 8) & ((1 << bits) - 1)];
        const std::uint64_t value = littleEndianAt(row, x * bits / 8, bits / 8);
        Rgba pixel{0, 0, 0, 255};
        for (int c = 0; c < 4; ++c) {
            if (masks[c] != 0) pixel[c] = std::uint8_t(((value & masks[c]) * 255 + masks[c] / 2) / masks[c]);
        }
        return pixel;
    }
};

/// Decodes RLE8 or RLE4 data, which is pairs of a count and a value. A count of 0 starts a command, or a run
/// of literal values.
void decodeRle(const BmpHeader& header, const std::function<Rgba*(int)>& rowAt) {
    enum Command { EndOfRow, EndOfPicture, Skip };
    std::string_view codes = header.pixels;
    const auto take = [&](std::size_t count) {
        if (count > codes.size()) failAsDamaged("BMP", "it ends early");
        return std::exchange(codes, codes.substr(count)).substr(0, count);
    };
    for (std::int64_t x = 0, y = 0; y < header.size.height;) {
        const std::string_view pair = take(2);
        const int count = std::uint8_t(pair[0]), command = std::uint8_t(pair[1]);
        const auto put = [&](Rgba pixel) {
            if (x < header.size.width) rowAt(int(y))[x] = pixel;
            ++x;
        };
        if (count > 0) {
            for (int i = 0; i < count; ++i) put(header.pixelAt(pair.substr(1), i % (8 / header.bits)));
        } else if (command == EndOfRow || command == EndOfPicture) {
            x = 0;
            y = command == EndOfRow ? y + 1 : header.size.height;
        } else if (command == Skip) {
            x += std::uint8_t(take(1)[0]);
            y += std::uint8_t(take(1)[0]);
        } else {
            const std::string_view literal = take((command * header.bits + 15) / 16 * 2);
            for (int i = 0; i < command; ++i) put(header.pixelAt(literal, i));
        }
    }
}

}  // namespace

Picture decodeBmp(std::string_view bytes, const std::stop_token& stop) {
    const BmpHeader header(bytes);
    const Size size = header.size;
    const bool uncompressed =
        (header.compression == BmpHeader::None || header.hasMasks()) &&
        (header.bits == 24 || (header.bits <= 32 && std::has_single_bit(unsigned(header.bits))));
    if (!uncompressed && !header.isRle()) failAsUnsupported("a BMP file of an unusual depth or compression");
    // The last row's padding may be missing.
    const std::size_t lastRowBytes = (std::size_t(size.width) * header.bits + 7) / 8;
    if (uncompressed && header.pixels.size() < header.stride() * (size.height - 1) + lastRowBytes)
        failAsDamaged("BMP", "it ends early");

    requireMemory(size.area() * sizeof(Rgba));
    std::vector<Rgba> pixels(size.area(), header.palette[0]);
    const auto rowAt = [&](int y) {
        return &pixels[std::size_t(header.topDown ? y : size.height - 1 - y) * size.width];
    };
    const auto readRow = [&](int y) {
        const std::string_view row = header.pixels.substr(y * header.stride());
        for (int x = 0; x < size.width; ++x) rowAt(y)[x] = header.pixelAt(row, x);
    };
    uncompressed ? parallelRows(0, size.height, readRow, stop) : decodeRle(header, rowAt);

    Warnings warnings;
    // Most writers of 32 bits leave the fourth byte at zero, which does not mean transparent.
    const bool hasAlpha = std::ranges::any_of(pixels, [](const Rgba& pixel) { return pixel[3] != 0; });
    PictureBuilder builder({.size = size,
                            .bands = 4,
                            .otherBands = hasAlpha && header.masks[3] != 0 ? 0 : 1,
                            .profile = embeddedProfile(Bytes(header.icc), Profile::Model::Colour, warnings)});
    builder.addAll(pixels.data(), stop);
    return std::move(builder).finish({.pixelsPerMillimetre = header.pixelsPerMillimetre},
                                     std::move(warnings));
}

}  // namespace edgewise
