#pragma once

#include <stop_token>
#include <vector>

#include "core/image/stored_image.h"
#include "core/io/metadata/metadata.h"
#include "core/io/profile.h"
#include "core/io/raw/raw_data.h"

/// The decoded picture, and the entry points that decode a file of any supported format.
namespace edgewise {

/// The largest picture that may be opened: its area, and its width or height, in pixels.
constexpr std::int64_t kMostPixels = 500'000'000;
constexpr int kLongestSide = 65'535;

/// A decoded picture, normalised once: upright, finite, and on the sRGB curve in its own primaries.
struct Picture {
    StoredImage colour;  ///< Three channels, even when grey.
    SharedImage alpha;   ///< Straight, not premultiplied. Null when the picture is opaque.
    Primaries primaries = Primaries::srgb();
    /// The profile that an export uses by default: the file's if it is plain primaries and curves, else sRGB.
    SharedProfile profile = Profile::srgb();
    std::string spaceName = "sRGB";  ///< The name of the file's colour space, for display.
    int depth = 8;                   ///< Bits per sample in the file: 8, 16, or 32 for any float.
    bool grey = false;
    bool highDynamicRange = false;  ///< Light as measured, which needs tone mapping to be seen.
    /// Set for a raw file. `colour` is then the sensor's light, which is linear, and all else here describes
    /// the picture that a development makes of it.
    std::optional<RawData> raw;
    Metadata metadata;
    std::vector<std::string> warnings;  ///< Problems with the file that the user should be shown.

    Size size() const { return colour.size(); }
};

bool isJpeg(std::string_view bytes);

/// Decodes a file, whose format is detected from its content. Throws Error with a message that is worded to
/// follow the file's name, such as "has no pixels".
Picture decodePicture(std::string_view bytes, const std::stop_token& stop = {});
/// Like `decodePicture`, but a DNG file retains the margin outside its default crop. Edits that were made
/// with the first version of raw development need this, because their positions count from that margin's
/// corner.
Picture decodeWithBorder(std::string_view bytes, const std::stop_token& stop = {});

/// Reads and decodes a file. Errors name the file.
Picture readPicture(const Path& file, const std::stop_token& stop = {});

/// Turns the picture as if its file had stated this EXIF orientation.
void reorient(Picture& picture, int orientation);

}  // namespace edgewise
