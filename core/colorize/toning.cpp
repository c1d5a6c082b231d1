#include "core/colorize/toning.h"

#include "core/image/colour_models.h"
#include "core/image/rows.h"

namespace edgewise {

std::vector<float> straysFromToning(const Image& photo) {
    constexpr int kLevels = 16;
    constexpr float kStrongestToning = 0.15F;
    std::array<std::array<float, 3>, kLevels> sums{};
    std::vector<float> strays;
    for (const bool measuring : {false, true}) {
        for (int y = 0; y < photo.height(); y += 2) {
            for (int x = 0; x < photo.width(); x += 2) {
                const float grey = greyAt(photo, x, y);
                auto& [red, blue, count] = sums[int(within(grey * kLevels, 0, kLevels - 1))];
                if (measuring) {
                    const float faint =
                        kStrongestToning / std::max(std::hypot(red, blue) / count, kStrongestToning);
                    strays.push_back(std::hypot(photo(0, x, y) - grey - faint * red / count,
                                                photo(2, x, y) - grey - faint * blue / count));
                } else {
                    red += photo(0, x, y) - grey;
                    blue += photo(2, x, y) - grey;
                    ++count;
                }
            }
        }
    }
    return strays;
}

bool isMonochrome(const Image& photo) {
    constexpr double kMost = 0.9, kNearlyAll = 0.998;
    constexpr float kNoise = 0.027F, kStain = 0.12F;
    std::vector<float> strays = straysFromToning(photo);
    return percentile(strays, kNearlyAll) < (percentile(strays, kMost) < kNoise ? kStain : kNoise);
}

}  // namespace edgewise
