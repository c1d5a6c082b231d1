#pragma once

#include <array>
#include <optional>
#include <span>

#include "core/image/image.h"

/// RGB colour spaces, and the 3 x 3 matrices that convert between them.
namespace edgewise {

using Rgb = std::array<float, 3>;
/// A matrix stored by rows, which multiplies colours as column vectors.
using Matrix3 = std::array<Rgb, 3>;
/// A run of pixels, a span for each of red, green and blue.
using RgbRows = std::array<std::span<float>, 3>;

inline Rgb multiply(const Matrix3& matrix, Rgb colour) {
    Rgb result{};
    for (int c = 0; c < 3; ++c) {
        result[c] = matrix[c][0] * colour[0] + matrix[c][1] * colour[1] + matrix[c][2] * colour[2];
    }
    return result;
}
void multiply(const Matrix3& matrix, const RgbRows& rows);
/// Applies the matrix in linear light to rows in the working encoding: it decodes, multiplies and encodes.
void multiplyLight(const Matrix3& matrix, const RgbRows& rows);
/// As `multiplyLight`, for a whole image.
void transformLight(Image& encoded, const Matrix3& matrix);
/// The product first * second. Applied to a colour, `second` acts before `first`.
Matrix3 multiply(const Matrix3& first, const Matrix3& second);
Matrix3 diagonal(Rgb gains);
float determinant(const Matrix3& matrix);
/// The inverse of a singular matrix is returned as all zeros.
Matrix3 inverse(const Matrix3& matrix);

inline RgbRows rgbRows(Image& image, int y) {
    return {image.row(0, y), image.row(1, y), image.row(2, y)};
}

/// CIE xy of red, green, blue and white.
using Chromaticities = std::array<std::array<double, 2>, 4>;

/// The primary colours of a picture's RGB space.
struct Primaries {
    Matrix3 toXyz;  ///< From linear RGB, adapted to D50 as in ICC profiles.

    static Primaries srgb();
    static Primaries displayP3();
    static Primaries adobeRgb();
    static Primaries rec2020();
    static Primaries proPhoto();
    /// Throws Error if the chromaticities span no colour space.
    static Primaries from(const Chromaticities& xy);
    /// From a matrix to XYZ under any white. Nothing if that white is not a real colour.
    static std::optional<Primaries> adapted(const Matrix3& toXyz);

    /// The chromaticities of the primaries, adapted to a D65 white.
    Chromaticities chromaticities() const;
    /// Each channel's share of luminance. They sum to 1.
    Rgb luminance() const;
    /// Whether both are the same space, allowing for the rounding by which profiles of one space differ.
    bool matches(const Primaries& other) const;
    /// The matrix from linear RGB in this space to linear RGB in `other`. Neutral colours stay neutral.
    Matrix3 conversionTo(const Primaries& other) const;
};

/// Converts values in the working encoding to other primaries. Colours beyond the new gamut go negative; they
/// are not clipped.
void convertPrimaries(Image& image, const Primaries& from, const Primaries& to);
Rgb convertPrimaries(Rgb colour, const Primaries& from, const Primaries& to);

/// The luminance weights applied to encoded values: one channel of perceived lightness.
Image lumaOf(const Image& rgb, Rect region, const Primaries& primaries);

}  // namespace edgewise
