// Decodes Portable Float Map files. libvips reads them too, but takes a truncated file for a whole one.

#include <bit>
#include <charconv>

#include "core/base/parallel.h"
#include "core/io/codecs/codecs.h"
#include "core/io/metadata/tiff_directory.h"
#include "core/io/picture_builder.h"

namespace edgewise {
namespace {

/// Parses a header number, and removes it from `text` with the blanks before it and one character after it.
template <class Number>
Number takeNumber(std::string_view& text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
    Number number{};
    const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (failure != std::errc() || end == text.data() + text.size()) failAsDamaged("PFM", "bad header");
    text.remove_prefix(end - text.data() + 1);
    return number;
}

}  // namespace

Picture decodePfm(std::string_view bytes, const std::stop_token& stop) {
    const int bands = bytes[1] == 'F' ? 3 : 1;
    bytes.remove_prefix(2);
    const auto width = takeNumber<std::int64_t>(bytes);
    const auto height = takeNumber<std::int64_t>(bytes);
    const ByteOrder order = takeNumber<double>(bytes) < 0 ? ByteOrder::Little : ByteOrder::Big;
    checkPictureSize(width, height);
    const auto rowLength = std::size_t(width * bands);
    const std::size_t size = rowLength * height * sizeof(float);
    if (bytes.size() < size) failAsDamaged("PFM", "pixels are missing");
    if (bytes.size() == size + 1 && bytes[0] == '\n') bytes.remove_prefix(1);  // The header ended in CR LF.

    constexpr int kBottomUp = 4;  // The EXIF orientation of rows that are stored from the bottom up.
    PictureBuilder builder({.size = {int(width), int(height)},
                            .sample = RasterLayout::Sample::Float,
                            .model = bands == 3 ? Profile::Model::Colour : Profile::Model::Grey,
                            .bands = bands,
                            .orientation = kBottomUp});
    const auto addRow = [&](int y) {
        std::vector<float> row(rowLength);
        for (std::size_t i = 0; i < rowLength; ++i) {
            row[i] = std::bit_cast<float>(std::uint32_t(
                readInteger(bytes.substr((y * rowLength + i) * sizeof(float), sizeof(float)), order)));
        }
        builder.addRows(y, 1, row.data(), 0);
    };
    parallelRows(0, int(height), addRow, stop);
    Picture picture = std::move(builder).finish();
    picture.metadata.orientation = 1;  // The order of its rows is part of the format, not a turn.
    return picture;
}

}  // namespace edgewise
