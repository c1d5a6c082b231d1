#include "core/io/picture_writer.h"

#include "core/io/codecs/codecs.h"
#include "core/io/metadata/exif.h"
#include "core/io/metadata/iptc.h"

namespace edgewise {
namespace {

using Kind = FileFormat::Kind;

/// Checks the size, and adjusts the quality, profile and greyness to what the format and the profile allow.
WriterSettings resolveSettings(WriterSettings settings) {
    const FileFormat& format = settings.format;
    if (settings.size.longSide() > format.longestSide) {
        throw Error(std::string(format.name) + " holds at most " + std::to_string(format.longestSide) +
                    " pixels a side; choose another format or a smaller size");
    }
    if (settings.quality == 0) settings.quality = format.defaultQuality;
    if (storesLinearLight(settings)) settings.profile = Profile::linear(settings.profile->primaries);

    const bool greyProfile = settings.profile->model == Profile::Model::Grey;
    const bool holdsGrey = format.kind == Kind::Jpeg || format.kind == Kind::Png || format.kind == Kind::Tiff;
    settings.grey = settings.grey && holdsGrey && (greyProfile || settings.profile == Profile::srgb());
    if (greyProfile && !settings.grey) settings.profile = Profile::srgb();
    return settings;
}

/// Updates the EXIF to describe the new file's pixels. If the format has no place for a resolution or for
/// IPTC records, they go into the EXIF or the XMP instead.
Metadata metadataToWrite(const WriterSettings& settings) {
    const Kind kind = settings.format.kind;
    Metadata metadata = settings.metadata;
    const bool holdsResolution = kind == Kind::Jpeg || kind == Kind::Png || kind == Kind::Tiff;
    if (!metadata.exif.empty() || (metadata.pixelsPerMillimetre > 0 && !holdsResolution))
        metadata.exif = tiffBlock(exifForPicture(metadata, settings.size, *settings.profile));
    if (metadata.pixelsPerMillimetre == 0) metadata.pixelsPerMillimetre = 72 / kMillimetresPerInch;
    if (!metadata.iptc.empty() && kind != Kind::Jpeg && kind != Kind::Tiff) {
        Xmp xmp = Xmp::parse(metadata.xmp).value_or(Xmp());
        copyIptcToXmp(metadata.iptc, xmp);
        metadata.xmp = xmp.packet();
    }
    return metadata;
}

/// An encoder's working memory beside the samples and the file: measured, and rounded well up. It is 0 for
/// the encoders that stream, and positive for those that need the whole picture at once.
int encoderBytesPerPixel(Kind kind) {
    return kind == Kind::JpegXl ? 128 : kind == Kind::Avif ? 64 : kind == Kind::WebP ? 40 : 0;
}

}  // namespace

Bytes encodePicture(const WriterSettings& settings, const BandedPicture& picture, const Progress& progress,
                    const std::stop_token& stop) {
    WriterSettings resolved = resolveSettings(settings);
    resolved.metadata = metadataToWrite(resolved);
    const Kind kind = resolved.format.kind;
    // An encoder that takes all at once does its work after the last row is made.
    const double shareOfRows = encoderBytesPerPixel(kind) > 0 ? 0.5 : 1;
    SampleRows samples(resolved, picture, [&](double share) {
        if (progress) progress(shareOfRows * share);
    });
    // Rendering first, so that the memory found free below is still free when such an encoder starts.
    if (encoderBytesPerPixel(kind) > 0) samples.all();
    // The file grows in a buffer that doubles.
    requireMemory(resolved.size.area() *
                  (encoderBytesPerPixel(kind) + 2 * samples.bands() * resolved.depth / 8));
    const EncodeJob job{resolved, samples, stop};
    switch (kind) {
        case Kind::Avif: return encodeAvif(job);
        case Kind::Exr: return encodeExr(job);
        case Kind::Jpeg: return encodeJpeg(job);
        case Kind::JpegXl: return encodeJxl(job);
        default: return encodeWithVips(job);
    }
}

Bytes encodePicture(const WriterSettings& settings, const Image& colour, const Image* alpha,
                    const std::stop_token& stop) {
    constexpr int kRows = 256;
    const auto make = [&](Rect band, const BandedPicture::Put& put) { put(colour, alpha, band); };
    return encodePicture(settings, {cutIntoTiles(colour.bounds(), 1, divideUp(colour.height(), kRows)), make},
                         {}, stop);
}

}  // namespace edgewise
