#pragma once

#include <functional>
#include <stop_token>

#include "core/io/file_format.h"
#include "core/io/metadata/metadata.h"
#include "core/io/profile.h"

/// The entry points that encode a picture in any of the formats that Edgewise writes.
namespace edgewise {

/// Called with the fraction of some work that is done, from 0 to 1, on any thread. It may be empty.
using Progress = std::function<void(double)>;

/// Describes the file to encode, and the pixels that will be supplied.
struct WriterSettings {
    const FileFormat& format;
    Size size;
    /// Bits per sample: one of the format's `depths`. 32, and any depth of OpenEXR, store linear light.
    int depth = 8;
    int quality = 0;    ///< 1 to 100, or 0 for the format's default. 100 is lossless where the format can be.
    bool grey = false;  ///< The three channels are equal.
    /// Whether alpha is supplied. JPEG cannot store it, so there the picture is composited over white.
    bool alpha = false;
    /// Whether pixels whose alpha is written as 0 become black, so that no hidden content stays in the file.
    bool zeroesTransparent = false;
    Primaries primaries = Primaries::srgb();  ///< The primaries of the pixels supplied.
    SharedProfile profile = Profile::srgb();  ///< The colour space of the file.
    Metadata metadata;
};

/// A picture that is rendered in horizontal bands, as the encoder asks for them.
struct BandedPicture {
    /// Hands `region` of images in the working encoding to the encoder. `alpha` is required if
    /// `WriterSettings::alpha` is set.
    using Put = std::function<void(const Image& colour, const Image* alpha, Rect region)>;

    std::vector<Rect> bands;  ///< Whole rows, top to bottom.
    /// Renders a band, and passes all of it to `put`, in any number of parts. Calls come in order, but from
    /// any thread.
    std::function<void(Rect band, const Put& put)> make;
};

/// Returns the encoded file. JPEG, PNG, TIFF and OpenEXR hold only a band or two in memory beside the file.
/// The other encoders need the whole picture at once.
Bytes encodePicture(const WriterSettings& settings, const BandedPicture& picture,
                    const Progress& progress = {}, const std::stop_token& stop = {});
Bytes encodePicture(const WriterSettings& settings, const Image& colour, const Image* alpha = nullptr,
                    const std::stop_token& stop = {});

}  // namespace edgewise
