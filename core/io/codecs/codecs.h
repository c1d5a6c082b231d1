#pragma once

#include "core/io/codecs/sample_rows.h"
#include "core/io/picture.h"

/// The decoder and encoder of each format. Only `decodePicture` and the previews call the decoders, and only
/// `encodePicture` the encoders. A decoder returns metadata as the file holds it, not yet normalised.
namespace edgewise {

enum class VipsFormat { Png, WebP, Radiance };

Picture decodeBmp(std::string_view bytes, const std::stop_token& stop);
Picture decodeExr(std::string_view bytes, const std::stop_token& stop);
Picture decodeHeif(std::string_view bytes, const std::stop_token& stop);
Picture decodeJpeg(std::string_view bytes, const std::stop_token& stop);
/// Decodes at the smallest scale of 1/8, 1/4, 1/2 and 1 whose long side is at least `longSide`. The result is
/// turned by the EXIF `orientation`, or for 0 by the file's own.
Picture decodeJpegReduced(std::string_view bytes, int longSide, int orientation, const std::stop_token& stop);
Picture decodeJxl(std::string_view bytes, const std::stop_token& stop);
Picture decodePfm(std::string_view bytes, const std::stop_token& stop);
Picture decodeTiff(std::string_view bytes, const std::stop_token& stop);
Picture decodeWithVips(VipsFormat format, std::string_view bytes, const std::stop_token& stop);

/// Reads the EXIF and XMP boxes of a JPEG XL file, compressed or not, without decoding its pixels.
Metadata metadataOfJxl(std::string_view bytes);

/// A press profile for CMYK files that have none.
Bytes genericCmykProfile();

/// One line of UTF-8 text in the system's sans-serif font, as coverage. Throws Error if it has no ink.
Image renderText(const std::string& text, int fontPixels);

/// Everything that an encoder is given.
struct EncodeJob {
    const WriterSettings& settings;  ///< Already adjusted to what the format allows, the metadata too.
    SampleRows& samples;
    const std::stop_token& stop;

    /// The ICC profile to embed. Empty for a grey file without a grey profile, which is best left untagged.
    std::string_view icc() const {
        const bool suits = !settings.grey || settings.profile->model == Profile::Model::Grey;
        return suits ? settings.profile->icc : std::string_view();
    }
};

Bytes encodeAvif(const EncodeJob& job);
/// Expects the samples as premultiplied floats, even at a depth of 16.
Bytes encodeExr(const EncodeJob& job);
Bytes encodeJpeg(const EncodeJob& job);
Bytes encodeJxl(const EncodeJob& job);
/// Encodes PNG, TIFF and WebP.
Bytes encodeWithVips(const EncodeJob& job);

}  // namespace edgewise
