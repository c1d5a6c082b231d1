#include "core/image/primaries.h"

#include <opencv2/core.hpp>

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/vectors.h"
#include "core/image/encoding.h"

namespace edgewise {
namespace {

/// The CIE xy chromaticities of the two standard white points.
constexpr std::array kD65{0.3127, 0.3290};
constexpr std::array kD50{0.345703, 0.358539};

cv::Matx33d toMatx(const Matrix3& m) {
    return {m[0][0], m[0][1], m[0][2], m[1][0], m[1][1], m[1][2], m[2][0], m[2][1], m[2][2]};
}

Matrix3 fromMatx(const cv::Matx33d& m) {
    Matrix3 result{};
    for (int i = 0; i < 9; ++i) result[i / 3][i % 3] = float(m.val[i]);
    return result;
}

/// The XYZ of a white point, with Y = 1.
cv::Vec3d whiteOf(std::array<double, 2> xy) {
    return {xy[0] / xy[1], 1, (1 - xy[0] - xy[1]) / xy[1]};
}

/// Bradford chromatic adaptation.
cv::Matx33d adaptation(std::array<double, 2> from, std::array<double, 2> to) {
    const cv::Matx33d cones(0.8951, 0.2664, -0.1614, -0.7502, 1.7135, 0.0367, 0.0389, -0.0685, 1.0296);
    const cv::Vec3d a = cones * whiteOf(from);
    const cv::Vec3d b = cones * whiteOf(to);
    return cones.inv() * cv::Matx33d::diag({b[0] / a[0], b[1] / a[1], b[2] / a[2]}) * cones;
}

}  // namespace

void multiply(const Matrix3& matrix, const RgbRows& rows) {
    vectorised([&] {
        const Matrix3 local = matrix;  // The rows cannot alias a copy, which lets the loop vectorise.
        const auto [red, green, blue] = rows;
#pragma GCC ivdep
        for (std::size_t x = 0; x < red.size(); ++x) {
            const Rgb colour = multiply(local, Rgb{red[x], green[x], blue[x]});
            red[x] = colour[0];
            green[x] = colour[1];
            blue[x] = colour[2];
        }
    });
}

Matrix3 multiply(const Matrix3& first, const Matrix3& second) {
    return fromMatx(toMatx(first) * toMatx(second));
}

Matrix3 diagonal(Rgb gains) {
    return {{{gains[0], 0, 0}, {0, gains[1], 0}, {0, 0, gains[2]}}};
}

float determinant(const Matrix3& matrix) {
    return float(cv::determinant(toMatx(matrix)));
}

Matrix3 inverse(const Matrix3& matrix) {
    return fromMatx(toMatx(matrix).inv());
}

Primaries Primaries::srgb() {
    return from({{{0.64, 0.33}, {0.30, 0.60}, {0.15, 0.06}, kD65}});
}

Primaries Primaries::displayP3() {
    return from({{{0.68, 0.32}, {0.265, 0.69}, {0.15, 0.06}, kD65}});
}

Primaries Primaries::adobeRgb() {
    return from({{{0.64, 0.33}, {0.21, 0.71}, {0.15, 0.06}, kD65}});
}

Primaries Primaries::rec2020() {
    return from({{{0.708, 0.292}, {0.170, 0.797}, {0.131, 0.046}, kD65}});
}

Primaries Primaries::proPhoto() {
    return from({{{0.7347, 0.2653}, {0.1596, 0.8404}, {0.0366, 0.0001}, kD50}});
}

Primaries Primaries::from(const Chromaticities& xy) {
    cv::Matx33d directions;
    for (int c = 0; c < 3; ++c) {
        directions(0, c) = xy[c][0];
        directions(1, c) = xy[c][1];
        directions(2, c) = 1 - xy[c][0] - xy[c][1];
    }
    // Each primary is scaled so that the three add up to the white.
    const cv::Vec3d lengths = directions.inv() * whiteOf(xy[3]);
    const cv::Matx33d toXyz = adaptation(xy[3], kD50) * directions * cv::Matx33d::diag(lengths);
    if (!std::isnormal(float(cv::determinant(toXyz)))) throw Error("its primary colours are not valid");
    return {fromMatx(toXyz)};
}

std::optional<Primaries> Primaries::adapted(const Matrix3& toXyz) {
    const auto [x, y, z] = multiply(toXyz, Rgb{1, 1, 1});
    if (!(x > 0 && y > 0 && z > 0)) return std::nullopt;
    const double sum = x + y + z;
    return Primaries{fromMatx(adaptation({x / sum, y / sum}, kD50) * toMatx(toXyz) * (1. / y))};
}

Chromaticities Primaries::chromaticities() const {
    const cv::Matx33d underD65 = adaptation(kD50, kD65) * toMatx(toXyz);
    Chromaticities xy{};
    for (int c = 0; c < 3; ++c) {
        const double sum = underD65(0, c) + underD65(1, c) + underD65(2, c);
        xy[c] = {underD65(0, c) / sum, underD65(1, c) / sum};
    }
    xy[3] = kD65;
    return xy;
}

Rgb Primaries::luminance() const {
    const float sum = toXyz[1][0] + toXyz[1][1] + toXyz[1][2];
    return {toXyz[1][0] / sum, toXyz[1][1] / sum, toXyz[1][2] / sum};
}

bool Primaries::matches(const Primaries& other) const {
    return cv::norm(toMatx(toXyz) - toMatx(other.toXyz), cv::NORM_INF) < 5e-4;
}

Matrix3 Primaries::conversionTo(const Primaries& other) const {
    const cv::Matx33d direct = toMatx(other.toXyz).inv() * toMatx(toXyz);
    const cv::Vec3d white = direct * cv::Vec3d(1, 1, 1);
    return fromMatx(cv::Matx33d::diag({1 / white[0], 1 / white[1], 1 / white[2]}) * direct);
}

void multiplyLight(const Matrix3& matrix, const RgbRows& rows) {
    for (const auto row : rows) toLinear(row);
    multiply(matrix, rows);
    for (const auto row : rows) toEncoded(row);
}

void transformLight(Image& encoded, const Matrix3& matrix) {
    if (matrix == diagonal({1, 1, 1})) return;
    parallelRows(encoded.bounds().top, encoded.bounds().bottom,
                 [&](int y) { multiplyLight(matrix, rgbRows(encoded, y)); });
}

void convertPrimaries(Image& image, const Primaries& from, const Primaries& to) {
    if (!from.matches(to)) transformLight(image, from.conversionTo(to));
}

Rgb convertPrimaries(Rgb colour, const Primaries& from, const Primaries& to) {
    if (from.matches(to)) return colour;
    toLinear(colour);
    colour = multiply(from.conversionTo(to), colour);
    toEncoded(colour);
    return colour;
}

Image lumaOf(const Image& rgb, Rect region, const Primaries& primaries) {
    Image luma = rgb.blank(region, 1);
    parallelRows(region.top, region.bottom, [&, share = primaries.luminance()](int y) {
        const float* r = rgb.at(0, region.left, y);
        const float* g = rgb.at(1, region.left, y);
        const float* b = rgb.at(2, region.left, y);
        const auto out = luma.row(0, y);
        const float red = share[0];
        const float blue = share[2];
        // Written around green so that a neutral pixel's luma is exactly its value.
        for (std::size_t x = 0; x < out.size(); ++x)
            out[x] = g[x] + red * (r[x] - g[x]) + blue * (b[x] - g[x]);
    });
    return luma;
}

}  // namespace edgewise
