#include "core/io/codecs/tiff_samples.h"

#include <half.h>

#include <bit>

#include "core/io/byte_order.h"

namespace edgewise {
namespace {

constexpr int kMostTiffChannels = 64;

bool isLab(int photometric) {
    return photometric == PHOTOMETRIC_CIELAB || photometric == PHOTOMETRIC_ICCLAB;
}

/// Decodes Photoshop's 24-bit float: a sign, 7 bits of exponent and 16 of fraction.
float fromFloat24(std::uint64_t bits) {
    const int exponent = int(bits >> 16 & 0x7f);
    const float magnitude =
        std::ldexp(float((bits & 0xffff) + (exponent > 0 ? 0x10000 : 0)), std::max(exponent, 1) - 63 - 16);
    return bits >> 23 != 0 ? -magnitude : magnitude;
}

/// Converts CIELAB to XYZ relative to the white point, so that white is (1, 1, 1).
Rgb xyzFromLab(float lightness, float a, float b) {
    const auto expand = [](float t) { return t > 6.F / 29 ? t * t * t : 108.F / 841 * (t - 4.F / 29); };
    const float middle = (lightness + 16) / 116;
    return {expand(middle + a / 500), expand(middle), expand(middle - b / 200)};
}

/// Converts XYZ relative to D50 into linear ProPhoto RGB. Lab and LogLuv can hold any colour, and these
/// primaries hold nearly all without going below zero.
const Matrix3& proPhotoFromXyz() {
    constexpr Primaries kRelativeToD50{{{{0.9642F, 0, 0}, {0, 1, 0}, {0, 0, 0.8249F}}}};
    static const Matrix3 kMatrix = kRelativeToD50.conversionTo(Primaries::proPhoto());
    return kMatrix;
}

}  // namespace

TiffSamples::TiffSamples(const TiffFile& file)
    : photometric_(file.field<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK)),
      bits_(file.field(TIFFTAG_BITSPERSAMPLE)),
      samplesPerPixel_(file.field(TIFFTAG_SAMPLESPERPIXEL)),
      floats_(file.field(TIFFTAG_SAMPLEFORMAT) == SAMPLEFORMAT_IEEEFP),
      planar_(file.field(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE && samplesPerPixel_ > 1) {
    const int format = file.field(TIFFTAG_SAMPLEFORMAT);
    if (!floats_ && format != SAMPLEFORMAT_UINT && format != SAMPLEFORMAT_VOID)
        failAsUnsupported("a TIFF file of signed or complex samples");
    if (floats_ ? bits_ != 16 && bits_ != 24 && bits_ != 32 && bits_ != 64 : bits_ < 1 || bits_ > 32)
        failAsUnsupported("a TIFF file of " + std::to_string(bits_) + "-bit samples");
    switch (photometric_) {
        case PHOTOMETRIC_MINISWHITE:
        case PHOTOMETRIC_MINISBLACK:
        case PHOTOMETRIC_LOGL: break;
        case PHOTOMETRIC_RGB:
        case PHOTOMETRIC_YCBCR:  // libtiff's JPEG decoder gives RGB.
        case PHOTOMETRIC_LOGLUV: storedColours_ = 3; break;
        case PHOTOMETRIC_CIELAB:
        case PHOTOMETRIC_ICCLAB: storedColours_ = samplesPerPixel_ >= 3 ? 3 : 1; break;
        case PHOTOMETRIC_SEPARATED: storedColours_ = 4; break;
        case PHOTOMETRIC_PALETTE:
            file.check(
                !floats_ && bits_ <= 16 &&
                TIFFGetField(file.get(), TIFFTAG_COLORMAP, palette_.data(), &palette_[1], &palette_[2]) == 1);
            for (const std::uint16_t* levels : palette_) {  // Some writers give 8 bits where 16 are due.
                if (*std::max_element(levels, levels + (1 << bits_)) > 255) paletteShift_ = 8;
            }
            break;
        default: failAsUnsupported("a TIFF file of colour model " + std::to_string(photometric_));
    }
    if (samplesPerPixel_ < storedColours_ || samplesPerPixel_ > kMostTiffChannels)
        failAsUnsupported("a TIFF file of " + std::to_string(samplesPerPixel_) +
                          " channels in its colour model");

    const bool needsConversion = photometric_ == PHOTOMETRIC_PALETTE ||
                                 photometric_ == PHOTOMETRIC_MINISWHITE ||
                                 photometric_ == PHOTOMETRIC_LOGLUV || isLab(photometric_);
    passThrough_ = !planar_ && !needsConversion && (floats_ ? bits_ == 32 : bits_ == 8 || bits_ == 16);
    const int colours = palette_[0] ? 3 : storedColours_;
    using enum RasterLayout::Sample;
    layout_ = {.sample = !passThrough_ || floats_ ? Float
                         : bits_ == 8             ? Byte
                                                  : Word,
               .bits = floats_       ? 0
                       : palette_[0] ? 8
                                     : bits_,
               .model = modelWith(colours),
               .bands = colours + samplesPerPixel_ - storedColours_};
    if (isLab(photometric_) || photometric_ == PHOTOMETRIC_LOGLUV)
        layout_.profile = Profile::linear(Primaries::proPhoto());
}

float TiffSamples::sampleAt(const std::uint8_t* row, std::size_t index) const {
    const std::size_t first = index * bits_, end = first + bits_;
    const std::string_view bytes(reinterpret_cast<const char*>(row) + first / 8, (end + 7) / 8 - first / 8);
    // libtiff puts whole bytes in the machine's order. Other depths are packed from the highest bit.
    const bool little = bits_ % 8 == 0 && std::endian::native == std::endian::little;
    const std::uint64_t value = readInteger(bytes, little ? ByteOrder::Little : ByteOrder::Big);
    if (!floats_) {
        const std::uint64_t full = (std::uint64_t(1) << bits_) - 1;
        return float(value >> (8 - end % 8) % 8 & full) / float(full);
    }
    if (bits_ == 16) return imath_half_to_float(std::uint16_t(value));
    if (bits_ == 24) return fromFloat24(value);
    return bits_ == 32 ? std::bit_cast<float>(std::uint32_t(value)) : float(std::bit_cast<double>(value));
}

void TiffSamples::unpack(const std::uint8_t* row, int plane, int count, float* pixels) const {
    const int samplesInPlane = planar_ ? 1 : samplesPerPixel_, added = layout_.bands - samplesPerPixel_;
    for (std::size_t x = 0; x < std::size_t(count); ++x) {
        for (int k = 0; k < samplesInPlane; ++k) {
            const int channel = plane + k;
            pixels[x * layout_.bands + (channel < storedColours_ ? channel : channel + added)] =
                sampleAt(row, x * samplesInPlane + k);
        }
    }
}

void TiffSamples::convert(std::span<float> pixels) const {
    const float full = std::ldexp(1.F, bits_) - 1;
    // Lab's a and b have 256 steps whatever the depth; further bits are a fraction.
    const auto decodeChroma = [&](float stored) {
        if (floats_) return stored;
        const float steps = std::round(stored * full) * 256 / (full + 1);
        return photometric_ == PHOTOMETRIC_ICCLAB ? steps - 128 : steps >= 128 ? steps - 256 : steps;
    };
    const float fullLightness = floats_                                             ? 1
                                : photometric_ == PHOTOMETRIC_ICCLAB && bits_ == 16 ? 100 * 65535.F / 65280
                                                                                    : 100;
    for (float* pixel = pixels.data(); pixel < pixels.data() + pixels.size(); pixel += layout_.bands) {
        if (photometric_ == PHOTOMETRIC_MINISWHITE) {
            pixel[0] = 1 - pixel[0];
        } else if (photometric_ == PHOTOMETRIC_PALETTE) {
            const long index = std::lround(pixel[0] * full);
            for (int c = 0; c < 3; ++c) pixel[c] = float(palette_[c][index] >> paletteShift_) / 255;
        } else if (photometric_ == PHOTOMETRIC_LOGLUV) {
            std::ranges::copy(multiply(proPhotoFromXyz(), Rgb{pixel[0], pixel[1], pixel[2]}), pixel);
        } else if (isLab(photometric_) && storedColours_ == 1) {
            pixel[0] = xyzFromLab(pixel[0] * fullLightness, 0, 0)[1];
        } else if (isLab(photometric_)) {
            const Rgb xyz =
                xyzFromLab(pixel[0] * fullLightness, decodeChroma(pixel[1]), decodeChroma(pixel[2]));
            std::ranges::copy(multiply(proPhotoFromXyz(), xyz), pixel);
        }
    }
}

}  // namespace edgewise
