#include "core/image/colour_models.h"

#include "core/image/encoding.h"

namespace edgewise {

Image oklabImage(const Image& rgb, const Primaries& primaries) {
    const Matrix3 toSrgb = primaries.conversionTo(Primaries::srgb());
    Image lab = rgb.copy();
    parallelRows(lab.bounds().top, lab.bounds().bottom, [&](int y) {
        const RgbRows rows = rgbRows(lab, y);
        for (const auto row : rows) toLinear(row);
        multiply(toSrgb, rows);
        multiply(kSrgbToCones, rows);
        for (const auto row : rows) {
            for (float& value : row) value = std::cbrt(within(value, 0, 4) + kConeFlare);
        }
        multiply(kConesToLab, rows);
    });
    return lab;
}

}  // namespace edgewise
