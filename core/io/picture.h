#pragma once

#include <stop_token>
#include <vector>

#include "core/image/stored_image.h"
#include "core/io/metadata/metadata.h"
#include "core/io/profile.h"
#include "core/io/raw/raw_data.h"

namespace edgewise {

constexpr std::int64_t kMostPixels = 500'000'000;
constexpr int kLongestSide = 65'535;

/// A decoded picture, normalised once: upright, finite, in the working encoding.
struct Picture {
    StoredImage colour;  ///< Three channels, even when grey.
    SharedImage alpha;   ///< Straight, not premultiplied. Null when the picture is opaque.
    Primaries primaries = Primaries::srgb();
    /// What an export keeps by default: the file's profile if it is plain primaries and curves, else sRGB.
    SharedProfile profile = Profile::srgb();
    std::string spaceName = "sRGB";  ///< What the file's own colours were, for display.
    int depth = 8;                   ///< Bits a sample in the file: 8, 16, or 32 for any float.
    bool grey = false;
    bool highDynamicRange = false;  ///< Light as measured, which needs tone mapping to be seen.
    /// Set for a raw file. `colour` is then the sensor's light, flat and dark, and all else here describes
    /// the picture that a development makes of it.
    std::optional<RawData> raw;
    Metadata metadata;
    std::vector<std::string> warnings;  ///< Doubts about the file that the user should hear.

    Size size() const { return colour.size(); }
};

bool isJpeg(std::string_view bytes);

/// Tells the format from the content. Throws Error with a cause that reads on from the file's name.
Picture decodePicture(std::string_view bytes, const std::stop_token& stop = {});
/// The same, but a raw file keeps the margin that it says should be cut off.
Picture decodeWithBorder(std::string_view bytes, const std::stop_token& stop = {});

/// The same from a file, which errors name.
Picture readPicture(const Path& file, const std::stop_token& stop = {});

/// Turns it as if its file had stated this orientation.
void reorient(Picture& picture, int orientation);

}  // namespace edgewise
