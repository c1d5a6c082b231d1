#include "core/image/colour_models.h"

#include "core/image/encoding.h"

namespace edgewise {

Image oklabImage(const Image& rgb, const Primaries& primaries) {
    // The matrices are Björn Ottosson's.
    constexpr Matrix3 kSrgbToCones{
        {{0.41222F, 0.53633F, 0.05145F}, {0.21190F, 0.68070F, 0.10740F}, {0.08830F, 0.28172F, 0.62998F}}};
    constexpr Matrix3 kConesToLab{
        {{0.21045F, 0.79362F, -0.00407F}, {1.97800F, -2.42859F, 0.45059F}, {0.02590F, 0.78277F, -0.80867F}}};
    constexpr float kFlare = 0.002F;  // Keeps the cube root from magnifying noise near black.
    const Matrix3 toSrgb = primaries.conversionTo(Primaries::srgb());
    Image lab = rgb.copy();
    parallelRows(lab.bounds().top, lab.bounds().bottom, [&](int y) {
        const RgbRows rows = rgbRows(lab, y);
        for (const auto row : rows) toLinear(row);
        multiply(toSrgb, rows);
        multiply(kSrgbToCones, rows);
        for (const auto row : rows) {
            for (float& value : row) value = std::cbrt(within(value, 0, 4) + kFlare);
        }
        multiply(kConesToLab, rows);
    });
    return lab;
}

}  // namespace edgewise
