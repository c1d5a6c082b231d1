#include "core/solve/removal/fill_level.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/poisson/membrane.h"

namespace edgewise {
namespace {

/// The side, in pixels, of the window over which roughness is averaged.
constexpr int kRoughnessWindow = 5;
/// Roughness is this times the root of the mean step in bytes. At this gain a fill has about as much texture
/// as the photo.
constexpr double kRoughnessGain = 28;
/// The grid of colour cells: cells along each axis, and a cell's size in bytes of lightness and of chroma.
constexpr int kCells = 40, kLightnessCell = 24, kChromaCell = 8;
/// A source patch is excluded once this share of the pixels around it have colours that the rim lacks.
constexpr double kMostUnlikeShare = 0.06;

/// The least and greatest values in a sample of the known pixels, ignoring a few highlights.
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

/// The roughness byte of each pixel, from the mean step in green between known neighbours around it.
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

/// The cell that holds a colour, in a grid that is finer in chroma than in lightness.
cv::Vec3i cellOf(cv::Vec4b colour) {
    const auto chroma = [](int difference) {
        return std::clamp(difference / kChromaCell + kCells / 2, 1, kCells - 2);
    };
    return {1 + colour[1] / kLightnessCell, chroma(colour[0] - colour[1]), chroma(colour[2] - colour[1])};
}

}  // namespace

void FillLevel::excludeUnlikeSources() {
    cv::Mat1b near;
    cv::dilate(hole, near, cv::Mat(), {-1, -1}, kPatch / 2);
    const std::array sides{kCells, kCells, kCells};
    cv::Mat1b onRim(3, sides.data(), std::uint8_t(0));
    std::vector<cv::Point> rim;
    cv::findNonZero(near & known, rim);
    for (const cv::Point at : rim) {
        const cv::Vec3i cell = cellOf(pixels(at));
        for (const int step : {-1, 1}) {
            for (int axis = 0; axis < 3; ++axis) {
                cv::Vec3i next = cell;
                next[axis] += step;
                onRim(cell) = onRim(next) = 1;
            }
        }
    }
    cv::Mat1f unlike(pixels.size());
    for (int y = 0; y < pixels.rows; ++y) {
        for (int x = 0; x < pixels.cols; ++x)
            unlike(y, x) = float(known(y, x) != 0 && onRim(cellOf(pixels(y, x))) == 0);
    }
    // Average over each patch and half a patch around it.
    cv::blur(unlike, unlike, {2 * kPatch, 2 * kPatch}, {kPatch / 2, kPatch / 2});
    const cv::Mat remaining = validSources & (unlike < kMostUnlikeShare);
    if (4 * cv::countNonZero(remaining) > cv::countNonZero(validSources)) validSources = remaining;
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
    const auto quantise = [&](const Image& from, Rect part, const cv::Mat1b& where) {
        parallelRows(part.top, part.bottom, [&](int y) {
            const int left = part.left - bounds.left, row = y - bounds.top;
            const float *red = from.at(0, part.left, y), *green = from.at(1, part.left, y),
                        *blue = from.at(2, part.left, y);
            const std::uint8_t* selected = &where(row, left);
            auto* __restrict out = pixels.ptr<std::uint32_t>(row) + left;
            const auto byte = [black = black, perUnit = perUnit](float value) {
                return std::uint32_t(int(within((value - black) * perUnit + 0.5F, 0, 255)));
            };
            for (int x = 0, width = part.width(); x < width; ++x) {
                const std::uint32_t colour = byte(red[x]) | byte(green[x]) << 8 | byte(blue[x]) << 16;
                out[x] = selected[x] != 0 ? colour : out[x];
            }
        });
    };
    pixels = cv::Vec4b();
    quantise(photo, bounds, known);
    quantise(guess, guess.bounds(), hole);

    // The hole starts with the mean roughness of its rim.
    cv::Mat1b roughness = roughnessOf(pixels, known);
    const cv::Rect box = placeIn(roles, guess.bounds());
    cv::Mat1b rim;
    cv::dilate(hole(box), rim, cv::Mat());
    roughness(box).setTo(cv::mean(roughness(box), rim & known(box)), hole(box));
    cv::insertChannel(roughness, pixels, 3);
    cv::erode(known, validSources, cv::Mat::ones(kPatch, kPatch, CV_8U), {0, 0}, 1, cv::BORDER_CONSTANT, 0);
}

}  // namespace edgewise
