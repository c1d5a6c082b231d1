// An unsharp mask of 3 x 3 pixels on the light's brightness. It spares what is as faint as the noise, and
// takes no pixel beyond the range of its neighbours, so edges steepen without a rim.

#include "core/development/sharpening.h"

#include "core/image/rows.h"

namespace edgewise {

void readSharpened(const Image& light, float amount, float noise, const PixelRun& run) {
    // The gain is `amount` times the first plus its square times the second, so the slider starts gently.
    constexpr float kGain = 1, kGainOfSquare = 4;
    // The light at which photon noise is as strong as the noise near black, and below which colour is not
    // kept.
    constexpr float kDark = 0.01F;
    const float gain = amount * (kGain + kGainOfSquare * amount), faint = square(noise) / kDark + 1e-12F;
    const int count = int(run.size()), left = std::max(run.x - 1, 0),
              right = std::min(run.x + count + 1, light.frame().width);

    // For each column of three, from the one before the run to the one after it.
    RunValues middle, blurred, least, most;
    const auto brightnessOf = [&](int y) {
        y = std::clamp(y, 0, light.frame().height - 1);
        return [red = light.at(0, left, y), green = light.at(1, left, y),
                blue = light.at(2, left, y)](int x) { return 0.5F * green[x] + 0.25F * (red[x] + blue[x]); };
    };
    const auto rows = std::array{brightnessOf(run.y - 1), brightnessOf(run.y), brightnessOf(run.y + 1)};
    const int first = left - run.x + 1;
#pragma GCC ivdep
    for (int x = 0; x < right - left; ++x) {
        const float above = rows[0](x), here = rows[1](x), below = rows[2](x);
        middle[first + x] = here;
        blurred[first + x] = 0.5F * here + 0.25F * (above + below);
        least[first + x] = lesser(lesser(above, below), here);
        most[first + x] = greater(greater(above, below), here);
    }
    for (RunValues<>* columns : {&blurred, &least, &most}) {
        if (left == run.x) (*columns)[0] = (*columns)[1];
        if (right == run.x + count) (*columns)[count + 1] = (*columns)[count];
    }

    RunValues change;  // As a share of the light plus `kDark`.
    for (int x = 0; x < count; ++x) {
        const float here = middle[x + 1], level = greater(here, 0) + kDark,
                    detail = here - 0.5F * blurred[x + 1] - 0.25F * (blurred[x] + blurred[x + 2]);
        const float sharp = within(here + gain * detail * square(detail) / (square(detail) + faint * level),
                                   lesser(lesser(least[x], least[x + 2]), least[x + 1]),
                                   greater(greater(most[x], most[x + 2]), most[x + 1]));
        change[x] = (sharp - here) / level;
    }
    for (int c = 0; c < 3; ++c) {
        const float* from = light.at(c, run.x, run.y);
        float* to = run.rgb[c].data();
#pragma GCC ivdep
        for (int x = 0; x < count; ++x) to[x] = from[x] + change[x] * (greater(from[x], 0) + kDark);
    }
}

}  // namespace edgewise
