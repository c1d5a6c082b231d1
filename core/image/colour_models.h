#pragma once

#include "core/image/primaries.h"
#include "core/image/rows.h"

/// Colour models derived from encoded RGB: luma with colour differences for colouring, and Oklab for
/// comparing.
namespace edgewise {

/// Rec. 601 luma: what a grey JPEG holds, and what the Color blend mode of other editors keeps.
inline float greyOf(float red, float green, float blue) {
    return 0.299F * red + 0.587F * green + 0.114F * blue;
}
inline float greyAt(const Image& rgb, int x, int y) {
    return greyOf(rgb(0, x, y), rgb(1, x, y), rgb(2, x, y));
}
inline Image greyImage(const Image& rgb) {
    return computeImage(rgb, 1, [&](int, int x, int y) { return greyAt(rgb, x, y); });
}

/// The colour with the luma `grey` and the colour differences `red` = R - grey and `blue` = B - grey. If it
/// is out of gamut, all three channels move towards the grey alike: saturation falls, and hue and lightness
/// stay.
inline Rgb colourFrom(float grey, float red, float blue) {
    const float green = -(0.299F * red + 0.114F * blue) * (1 / 0.587F);
    const float up = greater(greater(red, green), greater(blue, 1e-6F));
    const float down = greater(greater(-red, -green), greater(-blue, 1e-6F));
    const float share = within(lesser((1 - grey) / up, grey / down), 0, 1);
    return {grey + share * red, grey + share * green, grey + share * blue};
}

/// The two matrices of Björn Ottosson's Oklab: from linear sRGB to cone responses (LMS), and from the cube
/// roots of those to Lab.
constexpr Matrix3 kSrgbToCones{
    {{0.41222F, 0.53633F, 0.05145F}, {0.21190F, 0.68070F, 0.10740F}, {0.08830F, 0.28172F, 0.62998F}}};
constexpr Matrix3 kConesToLab{
    {{0.21045F, 0.79362F, -0.00407F}, {1.97800F, -2.42859F, 0.45059F}, {0.02590F, 0.78277F, -0.80867F}}};
/// Linear light added to each cone response, so that the cube root does not magnify noise near black.
constexpr float kConeFlare = 0.002F;

/// Converts encoded RGB to Oklab, in which equal distances look about equally different. Lightness runs from
/// 0 to 1.
Image oklabImage(const Image& rgb, const Primaries& primaries);

}  // namespace edgewise
