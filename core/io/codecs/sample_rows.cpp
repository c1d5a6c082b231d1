#include "core/io/codecs/sample_rows.h"

#include <cstring>

#include "core/image/rows.h"
#include "core/image/samples.h"

namespace edgewise {
namespace {

using Kind = FileFormat::Kind;

/// Rounds values in [0, 1] to 16 bits, and writes them to every `kBands`-th word.
template <int kBands>
void roundToWords(const float* values, std::size_t count, std::uint16_t* __restrict out) {
    for (std::size_t x = 0; x < count; ++x)
        out[x * kBands] = std::uint16_t(int(within(values[x] * 65535 + 0.5F, 0, 65535)));
}

float madeFinite(float value) {
    constexpr float kLargest = 1e30F;
    return std::isnan(value) ? 0 : within(value, -kLargest, kLargest);
}

}  // namespace

bool storesLinearLight(const WriterSettings& settings) {
    return settings.depth == 32 || settings.format.kind == Kind::Exr;
}

SampleRows::SampleRows(const WriterSettings& settings, const BandedPicture& picture, Progress progress)
    : settings_(settings),
      picture_(picture),
      progress_(std::move(progress)),
      colours_(settings.grey ? 1 : 3),
      bands_(colours_ + (settings.alpha && settings.format.kind != Kind::Jpeg ? 1 : 0)),
      sampleBytes_(storesLinearLight(settings) ? 4 : settings.depth / 8),
      rowBytes_(std::size_t(settings.size.width) * bands_ * sampleBytes_),
      transform_(ColourTransform::writing(settings.primaries, settings.profile)) {}

const void* SampleRows::rows(int top, int count) {
    if (top < top_ || top > bottom_) throw std::logic_error("rows were asked for out of order");
    if (top + count <= bottom_) return row(top);
    // Rows from `top` on that are already held move to the front of the buffer. The bands that are still
    // needed are rendered behind them.
    const auto bands = std::span(picture_.bands).subspan(nextBand_);
    const auto last = std::ranges::find_if(bands, [&](Rect band) { return band.bottom >= top + count; });

    const std::size_t neededBytes = (last->bottom - top) * rowBytes_, heldBytes = (bottom_ - top) * rowBytes_;
    PixelMemory larger = neededBytes > samples_.get_deleter().bytes
                             ? allocatePixels(neededBytes / sizeof(float) + 1)
                             : nullptr;
    if (heldBytes > 0) std::memmove((larger ? larger : samples_).get(), row(top), heldBytes);
    if (larger) samples_ = std::move(larger);
    top_ = top;

    for (const Rect band : std::span(bands.begin(), last + 1)) {
        picture_.make(band, std::bind_front(&SampleRows::put, this));
        bottom_ = band.bottom;
        ++nextBand_;
        progress_(double(bottom_) / settings_.size.height);
    }
    return row(top);
}

void SampleRows::put(const Image& colour, const Image* alpha, Rect region) const {
    const bool onWhite = settings_.format.kind == Kind::Jpeg;
    const bool premultiplies = settings_.alpha && (onWhite || settings_.format.kind == Kind::Exr);
    parallelRows(region.top, region.bottom, [&](int y) {
        const Rect line{region.left, y, region.right, y + 1};
        const float* opacity = settings_.alpha ? alpha->at(0, line.left, y) : nullptr;
        Image converted = premultiplies || !transform_.isIdentity() ? colour.copy(line) : Image();
        if (converted) transform_.apply(rgbRows(converted, y));
        for (int c = 0; c < 3 && premultiplies; ++c) {
            const std::span<float> values = converted.row(c, y);
            for (std::size_t x = 0; x < values.size(); ++x)
                values[x] = values[x] * opacity[x] + (onWhite ? 1 - opacity[x] : 0);
        }
        const Image& from = converted ? converted : colour;
        const std::array channels{from.at(0, line.left, y), from.at(1, line.left, y),
                                  from.at(2, line.left, y)};
        pack(std::span(channels).first(colours_), bands_ > colours_ ? opacity : nullptr, line);
        if (settings_.zeroesTransparent && bands_ > colours_) zeroTransparentPixels(line);
    });
}

void SampleRows::zeroTransparentPixels(Rect line) const {
    const std::ptrdiff_t colourBytes = std::ptrdiff_t(colours_) * sampleBytes_,
                         pixelBytes = colourBytes + sampleBytes_;
    for (int x = line.left; x < line.right; ++x) {
        char* pixel = row(line.top) + x * pixelBytes;
        if (std::all_of(pixel + colourBytes, pixel + pixelBytes, std::logical_not()))
            std::memset(pixel, 0, colourBytes);
    }
}

void SampleRows::pack(std::span<const float* const> colours, const float* alpha, Rect line) const {
    void* out = row(line.top) + std::ptrdiff_t(line.left) * bands_ * sampleBytes_;
    if (sampleBytes_ == 1) {
        return ditherToBytes(
            {.colours = colours, .alpha = alpha, .left = line.left, .y = line.top, .count = line.width()},
            static_cast<std::uint8_t*>(out));
    }
    // A constant stride lets the compiler vectorise.
    const auto toWords =
        std::array{roundToWords<1>, roundToWords<2>, roundToWords<3>, roundToWords<4>}[bands_ - 1];
    const std::size_t count = line.width();
    for (int band = 0; band < bands_; ++band) {
        const float* values = band < colours_ ? colours[band] : alpha;
        if (sampleBytes_ == 2) {
            toWords(values, count, static_cast<std::uint16_t*>(out) + band);
        } else {
            for (std::size_t x = 0; x < count; ++x)
                static_cast<float*>(out)[x * bands_ + band] = madeFinite(values[x]);
        }
    }
}

}  // namespace edgewise
