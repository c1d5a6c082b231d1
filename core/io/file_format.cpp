#include "core/io/file_format.h"

#include <algorithm>

#include "core/base/text.h"

namespace edgewise {

int FileFormat::depthFor(int wanted) const {
    const auto found = std::ranges::lower_bound(depths, wanted);
    return found == depths.end() ? depths.back() : *found;
}

std::span<const FileFormat> fileFormats() {
    using enum FileFormat::Kind;
    static const std::vector<FileFormat> formats{
        {Jpeg, "JPEG", {"jpg", "jpeg"}, {8}, 65'500, 92},
        {Png, "PNG", {"png"}, {8, 16}, 65'535, 0},
        {Tiff, "TIFF", {"tif", "tiff"}, {8, 16, 32}, 65'535, 0},
        {WebP, "WebP", {"webp"}, {8}, 16'383, 90},
        {Avif, "AVIF", {"avif"}, {8, 16}, 16'384, 80},
        {JpegXl, "JPEG XL", {"jxl"}, {8, 16, 32}, 65'535, 90},
        {Exr, "OpenEXR", {"exr"}, {16, 32}, 65'535, 0},
    };
    return formats;
}

const FileFormat* findFormat(std::string_view extension) {
    for (const FileFormat& format : fileFormats()) {
        if (std::ranges::count(format.extensions, lowerCase(extension)) > 0) return &format;
    }
    return nullptr;
}

const FileFormat& formatFor(const Path& file) {
    const std::string extension = file.extension().string();
    if (const FileFormat* format = findFormat(extension.empty() ? "" : extension.substr(1))) return *format;
    std::vector<std::string_view> known;
    for (const FileFormat& format : fileFormats()) known.push_back(format.extensions[0]);
    throw InvalidValue(file.string() +
                       ": the name must end in a format that Edgewise writes: " + listAlternatives(known));
}

}  // namespace edgewise
