#pragma once

#include <span>
#include <vector>

#include "core/io/files.h"

/// The picture formats that Edgewise writes, and the file extensions that it reads.
namespace edgewise {

/// A format that Edgewise writes.
struct FileFormat {
    enum class Kind { Jpeg, Png, Tiff, WebP, Avif, JpegXl, Exr };

    Kind kind;
    std::string_view name;
    std::vector<std::string_view> extensions;  ///< In lower case, without the dot; the usual one first.
    std::vector<int> depths;                   ///< The possible bits per sample, in ascending order.
    int longestSide;                           ///< The largest width or height, in pixels.
    int defaultQuality;                        ///< 0 if the format is always lossless.

    /// The least depth that holds `wanted` bits, or else the deepest there is.
    int depthFor(int wanted) const;
};

std::span<const FileFormat> fileFormats();

/// Null if no format has this extension (without the dot, in any letter case).
const FileFormat* findFormat(std::string_view extension);

/// The format that the file's extension names. Otherwise throws InvalidValue, which lists the known ones.
const FileFormat& formatFor(const Path& file);

/// The extensions of the files that Edgewise reads, in lower case and without the dot.
std::span<const std::string_view> pictureExtensions();
/// The subset of `pictureExtensions` that belongs to camera raw files.
std::span<const std::string_view> rawExtensions();
/// Ignores the letter case of the file's name. `extensions` are in lower case and without the dot.
bool hasExtensionAmong(const Path& file, std::span<const std::string_view> extensions);

}  // namespace edgewise
