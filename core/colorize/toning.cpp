#include "core/colorize/toning.h"

#include "core/image/colour_models.h"
#include "core/image/rows.h"

namespace edgewise {

std::vector<float> deviationsFromToning(const Image& photo) {
    constexpr int kLevels = 16;
    // The greatest chroma that counts as toning.
    constexpr float kStrongestToning = 0.15F;
    std::array<std::array<float, 3>, kLevels> sums{};
    std::vector<float> deviations;
    // The first pass sums the chroma at each level of grey, and the second measures the deviations.
    for (const bool measuring : {false, true}) {
        for (int y = 0; y < photo.height(); y += 2) {
            for (int x = 0; x < photo.width(); x += 2) {
                const float grey = greyAt(photo, x, y);
                auto& [red, blue, count] = sums[int(within(grey * kLevels, 0, kLevels - 1))];
                if (measuring) {
                    const float scale =
                        kStrongestToning / std::max(std::hypot(red, blue) / count, kStrongestToning);
                    deviations.push_back(std::hypot(photo(0, x, y) - grey - scale * red / count,
                                                    photo(2, x, y) - grey - scale * blue / count));
                } else {
                    red += photo(0, x, y) - grey;
                    blue += photo(2, x, y) - grey;
                    ++count;
                }
            }
        }
    }
    return deviations;
}

bool isMonochrome(const Image& photo) {
    // Nearly all deviations must be within noise or, if most are, within what a stain can cause.
    constexpr double kMost = 0.9, kNearlyAll = 0.998;
    constexpr float kNoise = 0.027F, kStain = 0.12F;
    std::vector<float> deviations = deviationsFromToning(photo);
    return percentile(deviations, kNearlyAll) < (percentile(deviations, kMost) < kNoise ? kStain : kNoise);
}

}  // namespace edgewise
