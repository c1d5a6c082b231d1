#include "core/solve/tone/tone_curves.h"

#include <numeric>

#include "core/image/encoding.h"

namespace edgewise {
namespace {

// Percentiles that stand for the ends, so that a few pixels decide nothing.
constexpr double kBaseEnds = 0.01;

}  // namespace

BaseCurve::BaseCurve(std::vector<float> bases, float compression)
    : lowest_(percentile(bases, kBaseEnds)),
      outer_(compression),
      step_((percentile(bases, 1 - kBaseEnds) - lowest_ + 1e-3F) / kSteps) {
    constexpr int kSmoothings = 6;
    constexpr float kEqualising = 0.7F;  // 1 would equalise the histogram.
    std::array<float, kSteps> slopes{};
    for (const float base : bases) slopes[int(within((base - lowest_) / step_, 0, kSteps - 1))] += 1;
    for (int pass = 0; pass < kSmoothings; ++pass) {
        const auto before = slopes;
        for (int i = 0; i < kSteps; ++i)
            slopes[i] = (before[std::max(i - 1, 0)] + before[i] + before[std::min(i + 1, kSteps - 1)]) / 3;
    }
    for (float& slope : slopes) slope = std::pow(slope + 1e-3F, kEqualising);
    const float mean = std::accumulate(slopes.begin(), slopes.end(), 0.F) / kSteps;
    // The less is compressed, the less there is to share out; none is ever stretched.
    for (int i = 0; i < kSteps; ++i) {
        const float share = compression * slopes[i] / mean;
        levels_[i + 1] = levels_[i] + step_ * share / (share + 1 - compression);
    }
}

float BaseCurve::operator()(float base) const {
    const float place = (base - lowest_) / step_, inner = within(place, 0, kSteps - 1e-3F);
    return std::lerp(levels_[int(inner)], levels_[int(inner) + 1], inner - std::floor(inner)) +
           outer_ * step_ * (place - inner);
}

void ScreenCurve::show(std::span<float> stops) const {
    const ScreenCurve curve = *this;  // So that the compiler knows no write changes it.
    for (float& value : stops) value += curve.exposure;
    fromStops(stops);
    for (float& value : stops) value = curve.shoulder(value);
    toEncoded(stops);
    for (float& value : stops) value = curve.toe(value);
    toLinear(stops);
}

ScreenCurve fitScreenCurve(std::vector<float> stops, const ScreenAims& aims) {
    // The toe is soft, so it must reach past the black.
    constexpr float kToeGain = 1.5F;
    constexpr float kBlownStops = 0.02F;
    constexpr std::size_t kQuantiles = 200;
    constexpr int kBisections = 20;
    constexpr double kBrightest = 0.999;
    ScreenCurve screen;
    const float darkest = percentile(stops, aims.darkest),
                brightest = std::min(percentile(stops, kBrightest), aims.blown);
    const auto shown = [&](float value) {
        return toEncoded(screen.shoulder(std::exp2(value + screen.exposure)));
    };
    const auto expose = [&](float exposure) {
        screen.exposure = exposure;
        screen.white =
            std::max(std::exp2(brightest + exposure), std::isfinite(aims.blown) ? aims.lowestBlownWhite : 1);
        screen.black = std::clamp(kToeGain * (shown(darkest) - aims.black), 0.F, aims.deepestToe);
    };
    std::erase_if(stops, [=](float value) { return value > aims.blown - kBlownStops; });
    std::ranges::sort(stops);
    std::vector<float> few;
    for (std::size_t i = 0; i < kQuantiles && !stops.empty(); ++i)
        few.push_back(stops[(2 * i + 1) * stops.size() / (2 * kQuantiles)]);
    float low = -brightest - 12, high = -brightest + 16;
    for (int i = 0; i < kBisections; ++i) {
        expose((low + high) / 2);
        float sum = 0;
        for (const float value : few) sum += screen.toe(shown(value));
        (few.empty() || sum < aims.mean * float(few.size()) ? low : high) = screen.exposure;
    }
    expose(screen.exposure + aims.brightness);
    return screen;
}

}  // namespace edgewise
