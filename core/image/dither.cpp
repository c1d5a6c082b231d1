#include "core/image/dither.h"

#include <cstdint>

namespace edgewise {

std::vector<float> ditherRow(int left, int y, std::size_t width) {
    constexpr std::uint32_t kAcross = 0xc13fa9a9,
                            kDown = 0x91e10da5;  // 2^32 over powers of the plastic number.
    constexpr float kMargin = 0.02F;
    std::vector<float> offsets(width);
    const std::uint32_t start = std::uint32_t(left) * kAcross + std::uint32_t(y) * kDown;
    for (std::uint32_t x = 0; x < width; ++x)
        offsets[x] = kMargin + float(int((start + x * kAcross) >> 8)) * ((1 - 2 * kMargin) / 0x1p24F);
    return offsets;
}

}  // namespace edgewise
