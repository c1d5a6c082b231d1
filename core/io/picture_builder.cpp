#include "core/io/picture_builder.h"

#include "core/base/parallel.h"
#include "core/image/orientation.h"
#include "core/image/samples.h"

namespace edgewise {
namespace {

using Model = Profile::Model;
using Sample = RasterLayout::Sample;

/// Rows are converted in groups of this many. Turned by 90 degrees, a group's floats fill a cache line.
constexpr int kRowsAtOnce = 16;
/// Float samples are clamped to this magnitude.
constexpr float kLargestFloatSample = 1e9F;

int largestSampleOf(const RasterLayout& layout) {
    return (1 << (layout.bits == 0 ? 8 * layout.sampleBytes() : layout.bits)) - 1;
}

/// Whether the file's integers can be stored as they are, in a PackedImage. That needs each channel's working
/// value to follow from its own sample alone.
bool canStayPacked(const RasterLayout& layout) {
    const Profile& profile = *layout.profile;
    return layout.sample != Sample::Float && layout.model != Model::Cmyk && !layout.premultiplied &&
           !profile.usesTables && profile.light != Profile::Light::Hlg;
}

/// The conversion from the file's values to the working encoding. It is empty for sRGB, which needs none.
PackedImage::Curve curveOf(const Profile& profile) {
    if (std::ranges::all_of(profile.curves, &TransferCurve::isSrgb)) return {};
    return [&](int channel, std::span<float> values) {
        profile.curves[profile.model == Model::Grey ? 0 : channel].toWorking(values);
    };
}

/// Scales every `kBands`-th sample to [0, 1]. `full` is the largest sample value.
template <class T, int kBands>
void unpackFixed(const T* stored, float full, std::span<float> out) {
    for (std::size_t x = 0; x < out.size(); ++x) out[x] = float(stored[x * kBands]) / full;
}

template <class T>
void unpackIntegers(const T* stored, const RasterLayout& layout, std::span<float> out) {
    const auto full = float(largestSampleOf(layout));
    switch (layout.bands) {  // A constant stride lets the compiler vectorise.
        case 1: return unpackFixed<T, 1>(stored, full, out);
        case 3: return unpackFixed<T, 3>(stored, full, out);
        case 4: return unpackFixed<T, 4>(stored, full, out);
        default:
            for (std::size_t x = 0; x < out.size(); ++x)
                unpackFixed<T, 1>(stored + x * layout.bands, full, out.subspan(x, 1));
    }
}

/// Copies one band of floats and makes them finite, since one NaN or infinity would spoil a running sum for
/// the rest of the picture.
void unpackFloats(const float* stored, int bands, std::span<float> out) {
    for (std::size_t x = 0; x < out.size(); ++x) {
        const float value = stored[x * bands];
        // An infinity usually comes from a half float that overflowed.
        constexpr float kLargestHalf = 65504;
        out[x] = std::isfinite(value) ? std::clamp(value, -kLargestFloatSample, kLargestFloatSample)
                 : value > 0          ? kLargestHalf
                                      : 0;
    }
}

/// Checks the size, supplies the default profile, and resets an invalid orientation.
RasterLayout validatedLayout(RasterLayout layout) {
    checkPictureSize(layout.size.width, layout.size.height);
    if (!layout.profile) {
        layout.profile = layout.isFloatFile() ? Profile::linear(Primaries::srgb()) : Profile::srgb();
    }
    if (layout.orientation < 1 || layout.orientation > 8) layout.orientation = 1;
    return layout;
}

template <class Test>
bool anyPixel(const Image& image, const Test& test) {
    for (int c = 0; c < image.channels(); ++c) {
        for (int y = 0; y < image.height(); ++y) {
            if (std::ranges::any_of(image.row(c, y), test)) return true;
        }
    }
    return false;
}

}  // namespace

void checkPictureSize(std::int64_t width, std::int64_t height) {
    if (width < 1 || height < 1) throw Error("has no pixels");
    if (width > kLongestSide || height > kLongestSide || width * height > kMostPixels) {
        throw Error("is too large at " + std::to_string(width) + " x " + std::to_string(height) +
                    "; the limit is " + std::to_string(kMostPixels / 1'000'000) + " megapixels and " +
                    std::to_string(kLongestSide) + " pixels a side");
    }
}

void failAsDamaged(std::string_view format, std::string_view cause) {
    throwIfOutOfMemory(cause);
    throw Error("is a damaged or truncated " + std::string(format) + " file" +
                (cause.empty() ? "" : " (" + std::string(cause) + ")"));
}

void failAsUnsupported(const std::string& kind) {
    throw Error("is " + kind + ", which Edgewise does not read");
}

Profile::Model modelWith(int colours) {
    return colours == 1 ? Model::Grey : colours == 4 ? Model::Cmyk : Model::Colour;
}

PictureBuilder::PictureBuilder(RasterLayout layout)
    : layout_(validatedLayout(std::move(layout))),
      colours_(layout_.model == Model::Grey     ? 1
               : layout_.model == Model::Colour ? 3
                                                : 4),
      transform_(ColourTransform::reading(layout_.profile)) {
    const Size upright = uprightSize(layout_.size, layout_.orientation);
    if (canStayPacked(layout_)) {
        packed_.emplace(upright, colours_, layout_.sampleBytes(), largestSampleOf(layout_),
                        curveOf(*layout_.profile));
    } else {
        colour_ = Image(upright, 3);
    }
    if (layout_.bands > colours_ + layout_.otherBands) alpha_ = Image(upright, 1);
}

template <class T>
void PictureBuilder::pack(const void* rows, std::ptrdiff_t stride, Rect part) {
    const int width = layout_.size.width;
    const UprightStrides strides = uprightStrides(layout_.size, layout_.orientation, packed_->size().width);
    const auto* samples = static_cast<const T*>(rows);
    stride /= std::ptrdiff_t(sizeof(T));
    if (layout_.orientation == 1 && layout_.bands == 3 && colours_ == 3) {
        for (int y = part.top; y < part.bottom; ++y, samples += stride) {
            const auto row = [&](int c) { return packed_->plane<T>(c) + y * strides.down; };
            splitIntoPlanes(samples, width, {row(0), row(1), row(2)});
        }
        return;
    }
    for (int c = 0; c < colours_; ++c)
        strides.copy(samples + c, layout_.bands, stride, part, packed_->plane<T>(c));
}

void PictureBuilder::addRows(int top, int count, const void* rows, std::ptrdiff_t stride) {
    const auto convert = [&](Rect part, Image& colour, Image& alpha) {
        for (int y = part.top; y < part.bottom; ++y) {
            normaliseRow(static_cast<const char*>(rows) + (y - top) * stride,
                         colour ? rgbRows(colour, y) : RgbRows(),
                         alpha ? alpha.row(0, y) : std::span<float>());
        }
    };
    for (int y = top; y < top + count; y += kRowsAtOnce) {
        const Rect part{0, y, layout_.size.width, std::min(y + kRowsAtOnce, top + count)};
        if (packed_) {
            const char* first = static_cast<const char*>(rows) + (y - top) * stride;
            layout_.sample == Sample::Byte ? pack<std::uint8_t>(first, stride, part)
                                           : pack<std::uint16_t>(first, stride, part);
            if (!alpha_) continue;
        }
        if (layout_.orientation == 1) {
            convert(part, colour_, alpha_);
            continue;
        }
        Image colour = colour_ ? Image(part, layout_.size, 3) : Image();
        Image alpha = alpha_ ? Image(part, layout_.size, 1) : Image();
        convert(part, colour, alpha);
        if (colour) placeUpright(colour, layout_.orientation, colour_);
        if (alpha) placeUpright(alpha, layout_.orientation, alpha_);
    }
}

void PictureBuilder::addAll(const void* rows, const std::stop_token& stop, std::ptrdiff_t stride) {
    if (stride == 0) stride = std::ptrdiff_t(layout_.size.width) * layout_.bands * layout_.sampleBytes();
    const auto addSome = [&](int i) {
        const int top = i * kRowsAtOnce;
        addRows(top, std::min(kRowsAtOnce, layout_.size.height - top),
                static_cast<const char*>(rows) + top * stride, stride);
    };
    parallelFor(divideUp(layout_.size.height, kRowsAtOnce), addSome, stop);
}

void PictureBuilder::normaliseRow(const void* stored, const RgbRows& colour, std::span<float> alpha) const {
    const auto unpack = [&](int band, std::span<float> out) {
        switch (layout_.sample) {
            case Sample::Byte:
                return unpackIntegers(static_cast<const std::uint8_t*>(stored) + band, layout_, out);
            case Sample::Word:
                return unpackIntegers(static_cast<const std::uint16_t*>(stored) + band, layout_, out);
            case Sample::Float:
                return unpackFloats(static_cast<const float*>(stored) + band, layout_.bands, out);
        }
    };
    std::vector<float> black(layout_.model == Model::Cmyk ? colour[0].size() : 0);
    for (int c = 0; c < 3; ++c) unpack(layout_.model == Model::Grey ? 0 : c, colour[c]);
    if (!black.empty()) unpack(3, black);
    if (!alpha.empty()) unpack(colours_ + layout_.otherBands, alpha);

    const float most = layout_.isFloatFile() ? kLargestFloatSample : 1;
    for (std::size_t x = 0; x < alpha.size(); ++x) {
        alpha[x] = std::clamp(alpha[x], 0.F, 1.F);
        if (!layout_.premultiplied || alpha[x] == 0) continue;
        for (const auto row : colour) row[x] = std::clamp(row[x] / alpha[x], -most, most);
    }
    if (!colour[0].empty()) transform_.apply(colour, black);
}

Picture PictureBuilder::finish(Metadata metadata, Warnings warnings) && {
    const Profile& profile = *layout_.profile;
    const bool isFloat = layout_.isFloatFile();
    const bool exportsProfile =
        !profile.icc.empty() && !profile.usesTables && !(isFloat && profile.curves[0].isLinear());
    const bool transparent = alpha_ && anyPixel(alpha_, [](float alpha) { return alpha < 1; });
    const bool exceedsWhite = isFloat && anyPixel(colour_, [](float value) { return value > 1.1F; });
    const int bits = layout_.bits != 0 ? layout_.bits : 8 * layout_.sampleBytes();
    if (layout_.orientation != 1) metadata.orientation = layout_.orientation;
    return {.colour = packed_ ? StoredImage(*std::move(packed_)) : share(std::move(colour_)),
            .alpha = transparent ? share(std::move(alpha_)) : nullptr,
            .primaries = profile.primaries,
            .profile = exportsProfile ? layout_.profile : Profile::srgb(),
            .spaceName = profile.name,
            .depth = isFloat    ? 32
                     : bits > 8 ? 16
                                : 8,
            .grey = layout_.model == Model::Grey,
            .highDynamicRange = exceedsWhite || profile.light != Profile::Light::Standard,
            .metadata = std::move(metadata),
            .warnings = std::move(warnings)};
}

}  // namespace edgewise
