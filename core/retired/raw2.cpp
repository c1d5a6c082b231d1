// Raw development, version 2. Unlike version 3, it has LibRaw demosaic every sensor, uses only the daylight
// matrix, clips what is below black, has one curve for all highlights, and corrects no lens's geometry.

#include "core/development/raw.h"
#include "core/development/raw_curve.h"
#include "core/edit/released.h"
#include "core/image/encoding.h"
#include "core/image/orientation.h"
#include "core/image/rows.h"
#include "core/io/raw/camera_colour.h"
#include "core/io/raw/dng.h"
#include "core/io/raw/libraw_processing.h"
#include "core/io/raw/raw_decoder.h"

namespace edgewise {
namespace {

/// The file as this version read it.
struct LibRawSensor {
    SharedAsset asset;  ///< Its light, in the working encoding.
    RawData raw;

    std::size_t bytes() const { return asset->picture.colour.bytes(); }
};

LibRawSensor decodeWithLibRaw(const Asset& file, const std::stop_token& stop) {
    constexpr double kHeadroomStops = 0.7;
    const std::unique_ptr<RawReader> reader = RawReader::open(file.bytes, stop);
    const TiffTags dng = dngTags(file.bytes);
    SensorLayout layout = sensorLayoutOf(reader->library(), dng);
    if (file.picture.raw.value().hasBorder) layout.crop = layout.size.rect();
    Warnings ignored;
    RawData raw = reader->data().idata.colors == 3 ? coloursOfCamera(reader->data(), ignored)
                                                   : coloursOfSpace(Primaries::proPhoto());
    raw.gain = float(std::exp2(kHeadroomStops + baselineExposure(dng)));
    Image light = processWithLibRaw(*reader, layout, raw, stop);
    parallelRows(0, light.height(), [&](int y) {
        for (const auto row : rgbRows(light, y)) toEncoded(row);
    });
    if (const int orientation = file.picture.metadata.orientation; orientation != 1)
        light = turned(light, orientation);
    Asset asset{.picture = {.colour = share(std::move(light))}, .hash = Hash(file.hash).add("LibRaw")};
    requireSameSize(asset, file.picture.size());
    return {std::make_shared<const Asset>(std::move(asset)), raw};
}

/// Empty while the slider is at 0.
std::function<double(double)> highlightCurveOf(const Step& step) {
    constexpr double kStart = 0.4, kPower = 0.3;
    if (step["highlights"] == 0) return {};
    return [power = kPower * step["highlights"]](double light) {
        return light * std::pow(1 + std::pow(light / kStart, 2), power);
    };
}

Operation analyseRaw2(const Step& step, const StepInput& input) {
    const auto sensor =
        input.memoize(input.key(), [&] { return decodeWithLibRaw(input.file(), input.stop()); });
    const auto develop = [matrix = developmentMatrix(step, sensor->raw, input.photo()),
                          curve = RawCurve(step, false, highlightCurveOf(step))](const RgbRows& rows) {
        for (const auto row : rows) toLinear(row);
        multiply(matrix, rows);
        for (const auto row : rows) {
            for (float& value : row) value = curve.isIdentity() ? value : greater(value, 0);
        }
        curve.applyTo(rows);
        for (const auto row : rows) toEncoded(row);
    };
    const auto prepare = [=](const StepInput& from, const RunFunction&, Rect region, int shrink) {
        return [=, read = readerOf(from.open(sensor->asset)->pixels(region, shrink))](const PixelRun& run) {
            read(run);
            vectorised([&] { develop(run.rgb); });
        };
    };
    return {.kind = Operation::Kind::Pointwise, .prepare = prepare, .fillsRuns = true};
}

}  // namespace

StepType raw2Development() {
    StepType type = releasedStep("raw", 2);
    type.analyse = analyseRaw2;
    return type;
}

}  // namespace edgewise
