#include "core/solve/merge/response.h"

#include "core/image/encoding.h"
#include "core/image/rows.h"

namespace edgewise {

Response::Response(Correction correction) {
    // From knot to knot, the correction may cancel at most this share of the sRGB curve's own rise in stops.
    constexpr float kLargestFallShare = 0.8F;
    const auto mostFall = [](int knot) {
        const auto light = [](int at) { return toLinear(float(at) / (kKnots - 1)); };
        return kLargestFallShare * std::log2(light(knot + 2) / light(knot + 1));
    };
    for (int i = kKnots / 2; i + 1 < kKnots; ++i)
        correction[i + 1] = std::max(correction[i + 1], correction[i] - mostFall(i));
    for (int i = kKnots / 2 - 1; i >= 0; --i)
        correction[i] = std::min(correction[i], correction[i + 1] + mostFall(i));
    std::ranges::transform(correction, gains_.begin(), [](float stops) { return std::exp2(stops); });
}

void Response::toLight(std::span<float> levels) const {
    const std::vector<float> stored(levels.begin(), levels.end());
    toLinear(levels);
    for (std::size_t x = 0; x < levels.size(); ++x) {
        const float place = within(stored[x], 0, 1) * (kKnots - 1);
        const int i = std::min(int(place), kKnots - 2);
        levels[x] *= gains_[i] + (place - float(i)) * (gains_[i + 1] - gains_[i]);
    }
}

}  // namespace edgewise
