#include "core/solve/tone/tone_curves.h"

#include <numeric>

#include "core/base/vectors.h"
#include "core/image/encoding.h"

namespace edgewise {
namespace {

// The base curve's range leaves out this share of the values at each end, so that a few pixels decide
// nothing.
constexpr double kBaseEnds = 0.01;

}  // namespace

BaseCurve::BaseCurve(std::vector<float> bases, float compression)
    : lowest_(percentile(bases, kBaseEnds)),
      outerSlope_(compression),
      step_((percentile(bases, 1 - kBaseEnds) - lowest_ + 1e-3F) / kSteps) {
    constexpr int kSmoothings = 6;       // Passes of a three-bin box filter over the histogram.
    constexpr float kEqualising = 0.7F;  // The power of the histogram; 1 would equalise it.
    std::array<float, kSteps> slopes{};
    for (const float base : bases) slopes[int(within((base - lowest_) / step_, 0, kSteps - 1))] += 1;
    for (int pass = 0; pass < kSmoothings; ++pass) {
        const auto before = slopes;
        for (int i = 0; i < kSteps; ++i)
            slopes[i] = (before[std::max(i - 1, 0)] + before[i] + before[std::min(i + 1, kSteps - 1)]) / 3;
    }
    for (float& slope : slopes) slope = std::pow(slope + 1e-3F, kEqualising);
    const float mean = std::accumulate(slopes.begin(), slopes.end(), 0.F) / kSteps;
    // A slope is always below 1, so no range is stretched, and all approach 1 as `compression` does.
    for (int i = 0; i < kSteps; ++i) {
        const float share = compression * slopes[i] / mean;
        levels_[i + 1] = levels_[i] + step_ * share / (share + 1 - compression);
    }
}

float BaseCurve::operator()(float base) const {
    const float place = (base - lowest_) / step_, inner = within(place, 0, kSteps - 1e-3F);
    return std::lerp(levels_[int(inner)], levels_[int(inner) + 1], inner - std::floor(inner)) +
           outerSlope_ * step_ * (place - inner);
}

void ScreenCurve::show(std::span<float> stops) const {
    vectorised([&] {
        const ScreenCurve curve = *this;  // So that the compiler knows no write changes it.
        for (float& value : stops) value += curve.exposure;
        fromStops(stops);
        for (float& value : stops) value = curve.shoulder(value);
        toEncoded(stops);
        for (float& value : stops) value = curve.toe(value);
        toLinear(stops);
    });
}

ScreenCurve fitScreenCurve(std::vector<float> stops, const ScreenTargets& targets) {
    // The toe is soft, so it must subtract this many times the darkest tone's excess over its target.
    constexpr float kToeGain = 1.5F;
    // Values within this many stops of `blown` count as blown, and are left out of the mean.
    constexpr float kBlownStops = 0.02F;
    // The mean is taken over this many quantiles of the sample.
    constexpr std::size_t kQuantiles = 200;
    constexpr int kBisections = 20;
    // The percentile that stands for the brightest tone.
    constexpr double kBrightest = 0.999;
    ScreenCurve screen;
    const float darkest = percentile(stops, targets.darkest),
                brightest = std::min(percentile(stops, kBrightest), targets.blown);
    const auto shown = [&](float value) {
        return toEncoded(screen.shoulder(std::exp2(value + screen.exposure)));
    };
    const auto expose = [&](float exposure) {
        screen.exposure = exposure;
        screen.white = std::max(std::exp2(brightest + exposure),
                                std::isfinite(targets.blown) ? targets.lowestBlownWhite : 1);
        screen.black = std::clamp(kToeGain * (shown(darkest) - targets.black), 0.F, targets.deepestToe);
    };
    std::erase_if(stops, [=](float value) { return value > targets.blown - kBlownStops; });
    std::ranges::sort(stops);
    std::vector<float> quantiles;
    for (std::size_t i = 0; i < kQuantiles && !stops.empty(); ++i)
        quantiles.push_back(stops[(2 * i + 1) * stops.size() / (2 * kQuantiles)]);
    // The exposure is found by bisection on the mean. White and black follow from each exposure that is
    // tried.
    float low = -brightest - 12, high = -brightest + 16;
    for (int i = 0; i < kBisections; ++i) {
        expose((low + high) / 2);
        float sum = 0;
        for (const float value : quantiles) sum += screen.toe(shown(value));
        (quantiles.empty() || sum < targets.mean * float(quantiles.size()) ? low : high) = screen.exposure;
    }
    expose(screen.exposure + targets.brightness);
    return screen;
}

}  // namespace edgewise
