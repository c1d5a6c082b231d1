// Raw development, version 1: a brighter, camera-like look with contrast, and a shoulder that ends where the
// sensor clips. Unlike version 2, it takes its brightness from the photo, and clips highlights on decoding.

#include "core/edit/released.h"
#include "core/image/encoding.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/io/picture_builder.h"
#include "core/io/raw/raw_reader.h"

namespace edgewise {
namespace {

/// The file as this version read it: in ProPhoto, clipped to white.
struct ClippedSensor {
    SharedAsset asset;

    std::size_t bytes() const { return asset->picture.colour.bytes(); }
};

ClippedSensor decodeClipped(const Asset& file, const std::stop_token& stop) {
    const std::unique_ptr<RawReader> reader = RawReader::open(file.bytes, stop);
    libraw_output_params_t& settings = reader->data().params;
    settings.use_camera_wb = 1;
    settings.output_color = 4;
    settings.output_bps = 16;
    settings.no_auto_bright = 1;
    settings.gamm[0] = settings.gamm[1] = 1;
    reader->process();
    int code = 0;
    const std::unique_ptr<libraw_processed_image_t, decltype(&LibRaw::dcraw_clear_mem)> image(
        reader->library().dcraw_make_mem_image(&code), LibRaw::dcraw_clear_mem);
    if (!image) throw std::bad_alloc();
    reader->library().free_image();

    PictureBuilder builder({.size = {image->width, image->height},
                            .sample = RasterLayout::Sample::Word,
                            .model = modelWith(image->colors),
                            .bands = image->colors,
                            .profile = Profile::linear(Primaries::proPhoto())});
    builder.addAll(image->data, stop);
    Asset asset{.picture = std::move(builder).finish(), .hash = Hash(file.hash).add("clipped")};
    requireSameSize(asset, file.picture.size());
    return {std::make_shared<const Asset>(std::move(asset))};
}

/// Cameras expose raw data well below the sensor's limit, by varying amounts. So the brightest hundredth of
/// the photo is brought to near white, within the gains that cameras leave room for.
float measuredGain(const Image& sensor) {
    constexpr float kHighlight = 0.85F, kLeastGain = 1.4F, kMostGain = 6;
    constexpr std::int64_t kSampledPixels = 100'000;
    std::vector<float> samples;
    const int stride = sensor.frame().shrinkToFit(kSampledPixels);
    for (int y = 0; y < sensor.height(); y += stride) {
        for (int x = 0; x < sensor.width(); x += stride)
            samples.push_back(std::max({sensor(0, x, y), sensor(1, x, y), sensor(2, x, y)}));
    }
    const auto highlight = samples.begin() + std::ptrdiff_t(samples.size() * 99 / 100);
    std::ranges::nth_element(samples, highlight);
    return std::clamp(kHighlight / std::max(toLinear(*highlight), 1e-3F), kLeastGain, kMostGain);
}

Image develop(const StepInput& sensor, Rect region, int shrink, float gain) {
    constexpr float kKnee = 0.7F;      // Where the shoulder begins, encoded.
    constexpr float kContrast = 0.3F;  // The share of a full S-curve.
    const float headroom = std::max((toEncoded(gain) - kKnee) / (1 - kKnee), 1.F);
    const auto tone = [&](float v) {
        if (v > kKnee) {
            const float over = (v - kKnee) / (1 - kKnee);
            v = kKnee + (1 - kKnee) * over / (1 + over * (1 - 1 / headroom));
        }
        v = std::clamp(v, 0.F, 1.F);
        return std::lerp(v, v * v * (3 - 2 * v), kContrast);
    };
    const Matrix3 matrix = sensor.photo().primaries.conversionTo(Primaries::rec2020());
    Image colour = sensor.pixels(region, shrink)->copy(region);
    const auto developRow = [&](int y) {
        const RgbRows rows = rgbRows(colour, y);
        for (const auto row : rows) toLinear(row);
        multiply(matrix, rows);
        for (const auto row : rows) {
            for (float& value : row) value *= gain;
            toEncoded(row);
            for (float& value : row) value = tone(value);
        }
    };
    parallelRows(region.top, region.bottom, developRow, sensor.stop());
    return colour;
}

/// Develops at full size and then shrinks, in strips, so that the full size is never held whole.
Image developThenShrink(const StepInput& sensor, Rect region, int shrink, float gain) {
    constexpr int kStripRows = 256;
    Image result(region, sensor.size().shrunk(shrink), 3);
    for (const Rect strip :
         cutIntoTiles(region, 1, divideUp(region.height(), divideUp(kStripRows, shrink)))) {
        const Image full = develop(sensor, strip.enlarged(shrink) & sensor.size().rect(), 1, gain);
        result.paste(shrinkImage(full, shrink, strip));
    }
    return result;
}

Operation analyseRaw1(const Step& step, const StepInput& input) {
    const SharedAsset sensor =
        input.memoize(input.key(), [&] { return decodeClipped(input.file(), input.stop()); })->asset;
    const float measured = measuredGain(*sensor->picture.colour.whole());
    // Saved edits were solved on small copies of the photo as it first opened. Any other exposure may shrink
    // first, which is fast enough for dragging the slider.
    const auto render = [sensor, gain = measured * std::exp2(step.number("exposure")),
                         asOpened = step["exposure"] == 0](const StepInput& from, Rect region, int shrink) {
        return (asOpened && shrink > 1 ? developThenShrink : develop)(*from.open(sensor), region, shrink,
                                                                      gain);
    };
    return {.render = render, .findings = {{"gain", double(std::log2(measured))}}};
}

}  // namespace

StepType raw1Development() {
    StepType type = releasedStep("raw", 1);
    type.analyse = analyseRaw1;
    return type;
}

}  // namespace edgewise
