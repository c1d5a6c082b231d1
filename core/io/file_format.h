#pragma once

#include <span>
#include <vector>

#include "core/io/files.h"

namespace edgewise {

/// A format that Edgewise writes.
struct FileFormat {
    enum class Kind { Jpeg, Png, Tiff, WebP, Avif, JpegXl, Exr };

    Kind kind;
    std::string_view name;
    std::vector<std::string_view> extensions;  ///< In lower case, without the dot; the usual one first.
    std::vector<int> depths;                   ///< Rising.
    int longestSide;
    int defaultQuality;  ///< 0 if the format is always lossless.

    /// The least depth that holds `wanted` bits, or else the deepest there is.
    int depthFor(int wanted) const;
};

std::span<const FileFormat> fileFormats();

/// Null if no format has this extension (without the dot, in any letter case).
const FileFormat* findFormat(std::string_view extension);

/// By the file's extension. Throws InvalidValue, which lists the known ones.
const FileFormat& formatFor(const Path& file);

/// The endings of the files that Edgewise reads, in lower case and without the dot.
std::span<const std::string_view> pictureExtensions();
/// Those of camera raw files, which are among them.
std::span<const std::string_view> rawExtensions();
/// In any letter case.
bool hasExtensionAmong(const Path& file, std::span<const std::string_view> extensions);

}  // namespace edgewise
