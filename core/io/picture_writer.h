#pragma once

#include <functional>
#include <stop_token>

#include "core/io/file_format.h"
#include "core/io/metadata/metadata.h"
#include "core/io/profile.h"

namespace edgewise {

/// Told the share of some work that is done, from 0 to 1, on any thread. It may be empty.
using Progress = std::function<void(double)>;

struct WriterSettings {
    const FileFormat& format;
    Size size;
    int depth = 8;      ///< One of the format's. 32, and any depth of OpenEXR, store linear light.
    int quality = 0;    ///< 1 to 100, or 0 for the format's default. 100 is lossless where the format can be.
    bool grey = false;  ///< The three channels are equal.
    bool alpha = false;        ///< JPEG has none, and shows the picture on white.
    bool blanksClear = false;  ///< Pixels whose alpha is written as 0 become black, and so hide nothing.
    Primaries primaries = Primaries::srgb();  ///< Of the pixels handed in.
    SharedProfile profile = Profile::srgb();  ///< Of the file.
    Metadata metadata;
};

/// A picture that is made as the encoder asks for it.
struct BandedPicture {
    /// Takes `region` from images in the working encoding. `alpha` is needed if the settings promise it.
    using Put = std::function<void(const Image& colour, const Image* alpha, Rect region)>;

    std::vector<Rect> bands;  ///< Whole rows, top to bottom.
    /// Puts all of a band, in any number of parts. Calls come in order, but from any thread.
    std::function<void(Rect band, const Put& put)> make;
};

/// JPEG, PNG, TIFF and OpenEXR hold only a band or two beside the file. The other encoders need all at once.
Bytes encodePicture(const WriterSettings& settings, const BandedPicture& picture,
                    const Progress& progress = {}, const std::stop_token& stop = {});
Bytes encodePicture(const WriterSettings& settings, const Image& colour, const Image* alpha = nullptr,
                    const std::stop_token& stop = {});

}  // namespace edgewise
