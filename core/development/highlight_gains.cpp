#include "core/development/highlight_gains.h"

#include "core/image/encoding.h"

namespace edgewise {
namespace {

/// Measures the sensor's own colours. Its floor is high, since shadows do not matter here.
constexpr LightMeter kSensorMeter{{0.25F, 0.6F, 0.15F}, 0x1p-8F};

BaseLayer baseLayerOf(const StepInput& sensor) {
    constexpr std::int64_t kBasePixels = 200'000;
    constexpr double kRadius = 0.04;  // A share of the long side.
    const int shrink = sensor.size().shrinkToFit(kBasePixels);
    Image light = sensor.whole(shrink)->copy(sensor.size().shrunk(shrink).rect()), stops = light.blank(1);
    parallelRows(0, light.height(), [&](int y) { kSensorMeter.read(rgbRows(light, y), stops.row(0, y)); });
    return {stops,
            nullptr,
            shrink,
            sensor.size(),
            {.radius = kRadius * sensor.size().longSide(), .edge = 0.9F, .p = -2, .largestDetail = 1.5F}};
}

}  // namespace

double highlightStopsAt(double light) {
    // It acts from about a stop above grey, and at -1 leaves what is far brighter 0.4 of its contrast.
    constexpr double kStart = 0.4, kPower = 0.3;
    return kPower * std::log2(1 + light * light / (kStart * kStart));
}

HighlightGains::HighlightGains(const Step& development, const StepInput& sensor) {
    const float highlights = development.number("highlights");
    if (highlights == 0) return;
    const float exposure = development.number("exposure") + std::log2(sensor.photo().raw.value().gain);
    gains_ = sensor.memoize(sensor.key(), [&] { return baseLayerOf(sensor); })->gains([=](float, float base) {
        return highlights * float(highlightStopsAt(std::exp2(base + exposure)));
    });
}

void HighlightGains::applyTo(const PixelRun& run, int shrink) const {
    if (!gains_) return;
    RunValues values;
    const std::span<float> gains = values.first(run.size());
    kSensorMeter.read(run.rgb, gains);
    gains_->lookUp(run.x, run.y, shrink, gains);
    fromStops(gains);
    for (const std::span<float> row : run.rgb) {
        for (std::size_t x = 0; x < row.size(); ++x) row[x] *= gains[x];
    }
}

}  // namespace edgewise
