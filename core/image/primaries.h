#pragma once

#include <array>
#include <span>

#include "core/image/image.h"

namespace edgewise {

using Rgb = std::array<float, 3>;
using Matrix3 = std::array<Rgb, 3>;
/// A run of pixels, a span for each of red, green and blue.
using RgbRows = std::array<std::span<float>, 3>;

Rgb multiply(const Matrix3& matrix, Rgb colour);
void multiply(const Matrix3& matrix, const RgbRows& rows);
/// The same on the light of rows that are in the working encoding.
void multiplyLight(const Matrix3& matrix, const RgbRows& rows);
/// The same on a whole image.
void transformLight(Image& encoded, const Matrix3& matrix);
/// `second` acts first.
Matrix3 multiply(const Matrix3& first, const Matrix3& second);
Matrix3 diagonal(Rgb gains);
float determinant(const Matrix3& matrix);
/// All zeros if there is none.
Matrix3 inverse(const Matrix3& matrix);

inline RgbRows rgbRows(Image& image, int y) {
    return {image.row(0, y), image.row(1, y), image.row(2, y)};
}

/// CIE xy of red, green, blue and white.
using Chromaticities = std::array<std::array<double, 2>, 4>;

/// What a picture's red, green and blue are.
struct Primaries {
    Matrix3 toXyz;  ///< From linear RGB, adapted to D50 as in ICC profiles.

    static Primaries srgb();
    static Primaries displayP3();
    static Primaries adobeRgb();
    static Primaries rec2020();
    static Primaries proPhoto();
    /// Throws Error if they span no colour space.
    static Primaries from(const Chromaticities& xy);

    /// With a D65 white.
    Chromaticities chromaticities() const;
    /// Each channel's share of luminance. They sum to 1.
    Rgb luminance() const;
    /// Profiles of one space differ by rounding; such differences do not count.
    bool matches(const Primaries& other) const;
    /// For linear RGB. Neutral colours stay neutral.
    Matrix3 conversionTo(const Primaries& other) const;
};

/// Both work on the working encoding. Colours beyond the new gamut go negative; they are not clipped.
void convertPrimaries(Image& image, const Primaries& from, const Primaries& to);
Rgb convertPrimaries(Rgb colour, const Primaries& from, const Primaries& to);

/// The luminance weights applied to encoded values: one channel of perceived lightness.
Image lumaOf(const Image& rgb, Rect region, const Primaries& primaries);

}  // namespace edgewise
