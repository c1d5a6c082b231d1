#pragma once

#include "core/io/codecs/sample_rows.h"
#include "core/io/picture.h"

/// Only `decodePicture` and the previews call the decoders, and only `encodePicture` the encoders. A decoder
/// leaves metadata as the file holds it.
namespace edgewise {

enum class VipsFormat { Png, WebP, Radiance };

Picture decodeBmp(std::string_view bytes, const std::stop_token& stop);
Picture decodeExr(std::string_view bytes, const std::stop_token& stop);
Picture decodeHeif(std::string_view bytes, const std::stop_token& stop);
Picture decodeJpeg(std::string_view bytes, const std::stop_token& stop);
/// At the smallest of 1/8, 1/4, 1/2 and its full size that is `longSide` or more, and turned as `orientation`
/// says, or for 0 as the file does.
Picture decodeJpegReduced(std::string_view bytes, int longSide, int orientation, const std::stop_token& stop);
Picture decodeJxl(std::string_view bytes, const std::stop_token& stop);
Picture decodePfm(std::string_view bytes, const std::stop_token& stop);
Picture decodeTiff(std::string_view bytes, const std::stop_token& stop);
Picture decodeWithVips(VipsFormat format, std::string_view bytes, const std::stop_token& stop);

Metadata metadataOfJxl(std::string_view bytes);

/// A press profile for CMYK files that have none.
Bytes genericCmykProfile();

struct Encoding {
    const WriterSettings& settings;  ///< Settled for the format, the metadata too.
    SampleRows& samples;
    const std::stop_token& stop;

    /// Empty for plain grey, which is best left untagged.
    std::string_view icc() const {
        const bool suits = !settings.grey || settings.profile->model == Profile::Model::Grey;
        return suits ? settings.profile->icc : std::string_view();
    }
};

Bytes encodeAvif(const Encoding& job);
/// Takes floats at any depth, premultiplied.
Bytes encodeExr(const Encoding& job);
Bytes encodeJpeg(const Encoding& job);
Bytes encodeJxl(const Encoding& job);
/// PNG, TIFF and WebP.
Bytes encodeWithVips(const Encoding& job);

}  // namespace edgewise
