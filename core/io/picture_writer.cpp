#include "core/io/picture_writer.h"

#include <limits>

#include "core/base/parallel.h"
#include "core/image/dither.h"
#include "core/io/codecs/codecs.h"
#include "core/io/metadata/exif.h"
#include "core/io/metadata/iptc.h"

namespace edgewise {
namespace {

using Kind = FileFormat::Kind;

bool storesLight(const WriterSettings& settings) {
    return settings.depth == 32 || settings.format.kind == Kind::Exr;
}

/// Settles what the format and the profile allow.
WriterSettings settle(WriterSettings settings) {
    const FileFormat& format = settings.format;
    if (settings.size.longSide() > format.longestSide) {
        throw Error(std::string(format.name) + " holds at most " + std::to_string(format.longestSide) +
                    " pixels a side; choose another format or a smaller size");
    }
    if (settings.quality == 0) settings.quality = format.defaultQuality;
    if (storesLight(settings)) settings.profile = Profile::linear(settings.profile->primaries);

    const bool greyProfile = settings.profile->model == Profile::Model::Grey;
    const bool holdsGrey = format.kind == Kind::Jpeg || format.kind == Kind::Png || format.kind == Kind::Tiff;
    settings.grey = settings.grey && holdsGrey && (greyProfile || settings.profile == Profile::srgb());
    if (greyProfile && !settings.grey) settings.profile = Profile::srgb();
    return settings;
}

/// Adds what the new file says of its own pixels, and moves what its format cannot hold to where it can.
Metadata settledMetadata(const WriterSettings& settings) {
    const Kind kind = settings.format.kind;
    Metadata metadata = settings.metadata;
    const bool holdsResolution = kind == Kind::Jpeg || kind == Kind::Png || kind == Kind::Tiff;
    if (!metadata.exif.empty() || (metadata.pixelsPerMillimetre > 0 && !holdsResolution))
        metadata.exif = tiffBlock(exifForPicture(metadata, settings.size, *settings.profile));
    if (metadata.pixelsPerMillimetre == 0) metadata.pixelsPerMillimetre = 72 / 25.4;
    if (!metadata.iptc.empty() && kind != Kind::Jpeg && kind != Kind::Tiff) {
        Xmp xmp = Xmp::parse(metadata.xmp).value_or(Xmp());
        copyIptcToXmp(metadata.iptc, xmp);
        metadata.xmp = xmp.packet();
    }
    return metadata;
}

template <class T, int kBands>
void quantise(std::span<const float> values, const float* offsets, T* __restrict out) {
    constexpr auto kFull = float(std::numeric_limits<T>::max());
    for (std::size_t x = 0; x < values.size(); ++x) {
        const float scaled = values[x] * kFull + offsets[x];
        const float positive = scaled > 0 ? scaled : 0;
        out[x * kBands] = T(int(positive < kFull ? positive : kFull));
    }
}

/// What an encoder holds for each pixel beside the samples and the file: measured, and rounded well up.
int workingBytes(Kind kind) {
    return kind == Kind::JpegXl ? 128 : kind == Kind::Avif ? 64 : kind == Kind::WebP ? 40 : 0;
}

}  // namespace

PictureWriter::PictureWriter(const WriterSettings& settings)
    : settings_(settle(settings)),
      colours_(settings_.grey ? 1 : 3),
      bands_(colours_ + (settings_.alpha && settings_.format.kind != Kind::Jpeg ? 1 : 0)),
      transform_(ColourTransform::writing(settings_.primaries, settings_.profile)),
      samples_(allocatePixels(settings_.size.area() * bands_ * (isFloat() ? 32 : settings_.depth) / 32 + 1)) {
    settings_.metadata = settledMetadata(settings_);
}

bool PictureWriter::isFloat() const {
    return storesLight(settings_);
}

template <class T>
void PictureWriter::pack(std::span<const float> values, const float* offsets, int band, int x, int y) {
    T* out =
        reinterpret_cast<T*>(samples_.get()) + (std::ptrdiff_t(y) * settings_.size.width + x) * bands_ + band;
    if constexpr (std::is_same_v<T, float>) {
        for (std::size_t i = 0; i < values.size(); ++i) out[i * bands_] = values[i];
    } else {
        // A constant stride lets the compiler vectorise.
        std::array{quantise<T, 1>, quantise<T, 2>, quantise<T, 3>, quantise<T, 4>}[bands_ - 1](values,
                                                                                               offsets, out);
    }
}

void PictureWriter::add(const Image& colour, const Image* alpha, Rect region) {
    const auto packer = isFloat()               ? &PictureWriter::pack<float>
                        : settings_.depth == 16 ? &PictureWriter::pack<std::uint16_t>
                                                : &PictureWriter::pack<std::uint8_t>;
    const bool onWhite = settings_.format.kind == Kind::Jpeg;
    const bool premultiply = onWhite || settings_.format.kind == Kind::Exr;
    const std::size_t width = region.width();
    const std::vector<float> halves(width, 0.5F);
    parallelRows(region.top, region.bottom, [&](int y) {
        const std::vector<float> dither =
            settings_.depth == 8 ? ditherRow(region.left, y, width) : std::vector<float>();
        Image line = colour.blank({region.left, y, region.right, y + 1}, 3);
        const RgbRows rows = rgbRows(line, y);
        for (int c = 0; c < 3; ++c) std::copy_n(colour.at(c, region.left, y), width, rows[c].data());
        transform_.apply(rows);
        if (settings_.alpha) {
            const std::span<const float> cover(alpha->at(0, region.left, y), width);
            for (int c = 0; c < 3 && premultiply; ++c) {
                for (std::size_t x = 0; x < width; ++x)
                    rows[c][x] = rows[c][x] * cover[x] + (onWhite ? 1 - cover[x] : 0);
            }
            if (bands_ > colours_) (this->*packer)(cover, halves.data(), colours_, region.left, y);
        }
        for (int c = 0; c < colours_; ++c)
            (this->*packer)(rows[c], (dither.empty() ? halves : dither).data(), c, region.left, y);
    });
}

Bytes PictureWriter::encode(const Progress& progress, const std::stop_token& stop) const {
    const Size size = settings_.size;
    const Kind kind = settings_.format.kind;
    // The file grows in a buffer that doubles.
    requireMemory(size.area() * (workingBytes(kind) + 2 * bands_ * settings_.depth / 8));
    const Encoding job{settings_, samples_.get(), bands_, progress, stop};
    switch (kind) {
        case Kind::Avif: return encodeAvif(job);
        case Kind::Exr: return encodeExr(job);
        case Kind::Jpeg: return encodeJpeg(job);
        case Kind::JpegXl: return encodeJxl(job);
        default: return encodeWithVips(job);
    }
}

}  // namespace edgewise
