#include "core/io/file_format.h"

#include <algorithm>
#include <array>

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

std::span<const std::string_view> pictureExtensions() {
    // The raw formats come last, starting with "dng": `rawExtensions` relies on that.
    static constexpr auto kExtensions = std::to_array<std::string_view>(
        {"jpg",  "jpeg", "jpe", "jfif", "png", "tif", "tiff", "webp", "heic", "heif", "hif",
         "avif", "jxl",  "bmp", "hdr",  "exr", "pfm", "dng",  "3fr",  "arw",  "cr2",  "cr3",
         "crw",  "dcr",  "erf", "fff",  "iiq", "kdc", "mef",  "mos",  "mrw",  "nef",  "nrw",
         "orf",  "ori",  "pef", "raf",  "raw", "rw2", "rwl",  "sr2",  "srf",  "srw"});
    return kExtensions;
}

std::span<const std::string_view> rawExtensions() {
    return {std::ranges::find(pictureExtensions(), "dng"), pictureExtensions().end()};
}

bool hasExtensionAmong(const Path& file, std::span<const std::string_view> extensions) {
    const std::string extension = lowerCase(file.extension().string());
    return !extension.empty() && std::ranges::count(extensions, extension.substr(1)) > 0;
}

}  // namespace edgewise
