#include "core/solve/merge/frame_light.h"

#include <numeric>

namespace edgewise {

FrameLight::FrameLight(Image levels, const Response& response, float relativeExposure)
    : level(computeImage(levels, 1,
                         [&](int, int x, int y) {
                             return greater(levels(0, x, y), greater(levels(1, x, y), levels(2, x, y)));
                         })),
      light(std::move(levels)),
      exposure(relativeExposure),
      ceiling(std::midpoint(kShoulderLevel, kClippedLevel)) {
    const auto measure = [&](std::span<float> values) {
        response.toLight(values);
        for (float& value : values) value /= exposure;
    };
    measure({&ceiling, 1});
    parallelRows(light.bounds().top, light.bounds().bottom, [&](int y) {
        for (int c = 0; c < 3; ++c) measure(light.row(c, y));
    });
}

}  // namespace edgewise
