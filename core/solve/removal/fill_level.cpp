#include "core/solve/removal/fill_level.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/poisson/membrane.h"

namespace edgewise {
namespace {

constexpr int kRoughnessWindow = 5;
constexpr double kRoughnessGain = 28;  // Keeps about as much texture as the photo has.
constexpr int kCells = 40, kLightnessCell = 24, kChromaCell = 8;  // The last two are in bytes.
constexpr double kMostStrange = 0.06;                             // Of the pixels around a patch.

/// Of the known pixels, but for a few glints.
std::pair<float, float> rangeOfKnown(const Image& photo, const Image& roles) {
    const Rect bounds = roles.bounds();
    const int stride = bounds.size().shrinkToFit(20'000);
    std::vector<float> values;
    for (int y = bounds.top; y < bounds.bottom; y += stride) {
        for (int x = bounds.left; x < bounds.right; x += stride) {
            for (int c = 0; c < 3 && roles(0, x, y) == Membrane::kFixed; ++c)
                values.push_back(photo(c, x, y));
        }
    }
    return {percentile(values, 0), percentile(values, 0.999)};
}

/// The mean step between known neighbours, around each pixel.
cv::Mat1b roughnessOf(const cv::Mat4b& pixels, const cv::Mat1b& known) {
    cv::Mat1b green, measured, steps;
    cv::extractChannel(pixels, green, 1);
    const cv::Mat square = cv::Mat::ones(2, 2, CV_8U);
    cv::morphologyEx(green, steps, cv::MORPH_GRADIENT, square);
    cv::erode(known, measured, square);
    const cv::Size window(kRoughnessWindow, kRoughnessWindow);
    cv::Mat1w sums, counts;
    cv::boxFilter(steps & measured, sums, CV_16U, window, {-1, -1}, false);
    cv::boxFilter(measured & 1, counts, CV_16U, window, {-1, -1}, false);
    // A root, so that faint grain counts beside strong edges.
    std::array<std::uint8_t, 256 * 16> roots{};
    for (std::size_t i = 0; i < roots.size(); ++i)
        roots[i] = cv::saturate_cast<std::uint8_t>(kRoughnessGain * std::sqrt(double(i) / 16));
    parallelRows(0, steps.rows, [&](int y) {
        for (int x = 0; x < steps.cols; ++x)
            steps(y, x) = roots[int(16 * float(sums(y, x)) / float(std::max<int>(counts(y, x), 1)))];
    });
    return steps;
}

/// A cell of a colour space that is finer in chroma than in lightness.
cv::Vec3i cellOf(cv::Vec4b colour) {
    const auto chroma = [](int difference) {
        return std::clamp(difference / kChromaCell + kCells / 2, 1, kCells - 2);
    };
    return {1 + colour[1] / kLightnessCell, chroma(colour[0] - colour[1]), chroma(colour[2] - colour[1])};
}

}  // namespace

void FillLevel::shunStrangers() {
    cv::Mat1b near;
    cv::dilate(hole, near, cv::Mat(), {-1, -1}, kPatch / 2);
    const std::array sides{kCells, kCells, kCells};
    cv::Mat1b familiar(3, sides.data(), std::uint8_t(0));
    std::vector<cv::Point> rim;
    cv::findNonZero(near & known, rim);
    for (const cv::Point at : rim) {
        const cv::Vec3i cell = cellOf(pixels(at));
        for (const int step : {-1, 1}) {
            for (int axis = 0; axis < 3; ++axis) {
                cv::Vec3i next = cell;
                next[axis] += step;
                familiar(cell) = familiar(next) = 1;
            }
        }
    }
    cv::Mat1f strange(pixels.size());
    for (int y = 0; y < pixels.rows; ++y) {
        for (int x = 0; x < pixels.cols; ++x)
            strange(y, x) = float(known(y, x) != 0 && familiar(cellOf(pixels(y, x))) == 0);
    }
    // Each patch, and half a patch around it.
    cv::blur(strange, strange, {2 * kPatch, 2 * kPatch}, {kPatch / 2, kPatch / 2});
    const cv::Mat kept = whole & (strange < kMostStrange);
    if (4 * cv::countNonZero(kept) > cv::countNonZero(whole)) whole = kept;
}

FillLevel::FillLevel(const Image& photo, const Image& roles, const Image& guess)
    : bounds(roles.bounds()),
      pixels(bounds.height(), bounds.width()),
      known(asMat(roles) == Membrane::kFixed),
      hole(asMat(roles) == Membrane::kFree) {
    constexpr float kLeastRange = 0.05F;
    const auto [darkest, lightest] = rangeOfKnown(photo, roles);
    black = darkest;
    perUnit = 255 / std::max(lightest - darkest, kLeastRange);
    const auto take = [&](const Image& from, Rect part, const cv::Mat1b& where) {
        parallelRows(part.top, part.bottom, [&](int y) {
            const int left = part.left - bounds.left, row = y - bounds.top;
            const float *red = from.at(0, part.left, y), *green = from.at(1, part.left, y),
                        *blue = from.at(2, part.left, y);
            const std::uint8_t* taken = &where(row, left);
            auto* __restrict out = pixels.ptr<std::uint32_t>(row) + left;
            const auto byte = [black = black, perUnit = perUnit](float value) {
                return std::uint32_t(int(within((value - black) * perUnit + 0.5F, 0, 255)));
            };
            for (int x = 0, width = part.width(); x < width; ++x) {
                const std::uint32_t colour = byte(red[x]) | byte(green[x]) << 8 | byte(blue[x]) << 16;
                out[x] = taken[x] != 0 ? colour : out[x];
            }
        });
    };
    pixels = cv::Vec4b();
    take(photo, bounds, known);
    take(guess, guess.bounds(), hole);

    cv::Mat1b roughness = roughnessOf(pixels, known);
    const cv::Rect box = placeIn(roles, guess.bounds());
    cv::Mat1b rim;
    cv::dilate(hole(box), rim, cv::Mat());
    roughness(box).setTo(cv::mean(roughness(box), rim & known(box)), hole(box));
    cv::insertChannel(roughness, pixels, 3);
    cv::erode(known, whole, cv::Mat::ones(kPatch, kPatch, CV_8U), {0, 0}, 1, cv::BORDER_CONSTANT, 0);
}

}  // namespace edgewise
