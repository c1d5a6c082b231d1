#include "core/solve/tone/light_meter.h"

#include "core/base/vectors.h"
#include "core/image/encoding.h"

namespace edgewise {

void LightMeter::read(const RgbRows& light, std::span<float> stops) const {
    vectorised([&] {
        const LightMeter meter = *this;  // So that the compiler knows no write changes it.
        const auto [red, green, blue] = light;
#pragma GCC ivdep
        for (std::size_t x = 0; x < stops.size(); ++x)
            stops[x] = meter.lightOf(red[x], green[x], blue[x]) + meter.floor;
    });
    toStops(stops);
}

Image LightMeter::stopsOf(const Image& photo) const {
    Image light = photo.copy(), stops = photo.blank(1);
    parallelRows(photo.bounds().top, photo.bounds().bottom, [&](int y) {
        for (const std::span<float> row : rgbRows(light, y)) toLinear(row);
        read(rgbRows(light, y), stops.row(0, y));
    });
    return stops;
}

std::vector<float> sampleOf(const Image& image, const Image* alpha) {
    constexpr std::int64_t kSampledPixels = 20'000;
    std::vector<float> values;
    const int stride = image.frame().shrinkToFit(kSampledPixels);
    for (int y = std::min(stride, image.height()) / 2; y < image.height(); y += stride) {
        for (int x = std::min(stride, image.width()) / 2; x < image.width(); x += stride) {
            if (!alpha || (*alpha)(0, x, y) > 0.5F) values.push_back(image(0, x, y));
        }
    }
    return values;
}

float meanOf(const std::vector<float>& values, const std::function<float(float)>& mapped) {
    double sum = 0;
    for (const float value : values) sum += mapped(value);
    return float(sum / double(std::max<std::size_t>(values.size(), 1)));
}

}  // namespace edgewise
