// Border detection. Narrow strips, the probes, run inwards from each side of the picture. A side has a border
// if they all start in one colour, and most of them leave it abruptly at about the same depth.

#include "core/edit/border.h"

#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The number of probes on each side, and the width of each in pixels.
constexpr int kProbes = 7, kProbeWidth = 8;
/// How many pixels on either side of an edge JPEG's blocks disturb.
constexpr int kRinging = 8;
/// The least depth of a border, in pixels.
constexpr int kLeastBorderDepth = 4;
/// The greatest depth of a border, as a share of the picture's extent in that direction; and how much the
/// depth may vary along a side, as a share of that side's length.
constexpr double kMostBorderShare = 0.4, kMostSkew = 0.01;
/// Colours are the same below the first `distance`, and different above the second. In encoded values.
constexpr float kSameColour = 0.024F, kOtherColour = 0.035F;

float distance(const Rgb& a, const Rgb& b) {
    return std::max({std::abs(a[0] - b[0]), std::abs(a[1] - b[1]), std::abs(a[2] - b[2])});
}

/// The mean colours along a strip that runs in from one side, `along` pixels from that side's start.
/// Sides are numbered left, top, right, bottom.
std::vector<Rgb> probe(const StepInput& input, int side, int along, int length) {
    const Size size = input.size();
    const bool isHorizontal = side % 2 == 0, isFromFarSide = side >= 2;
    const int start = isFromFarSide ? (isHorizontal ? size.width : size.height) - length : 0;
    const SharedImage strip =
        input.pixels(isHorizontal ? Rect{start, along, start + length, along + kProbeWidth}
                                  : Rect{along, start, along + kProbeWidth, start + length},
                     1);
    std::vector<Rgb> colours(length);
    for (int depth = 0; depth < length; ++depth) {
        const int at = start + (isFromFarSide ? length - 1 - depth : depth);
        for (int i = along; i < along + kProbeWidth; ++i) {
            for (int c = 0; c < 3; ++c)
                colours[depth][c] += (isHorizontal ? (*strip)(c, at, i) : (*strip)(c, i, at)) / kProbeWidth;
        }
    }
    return colours;
}

/// The border along one side.
struct BorderBand {
    int depth = 0;  ///< In pixels, with a safety margin. 0 if the side has no border.
    Rgb colour{};
};

BorderBand bandOn(const StepInput& input, int side) {
    const Size size = input.size();
    const int across = side % 2 == 0 ? size.width : size.height,
              breadth = side % 2 == 0 ? size.height : size.width;
    // The probes are spread over the middle half of the side.
    const auto probePosition = [&](int i) { return breadth * (kProbes + 2 * i) / (4 * kProbes); };
    const Rgb colour = probe(input, side, probePosition(0), 1)[0];
    std::vector<int> depths;
    for (int i = 1; i < kProbes; ++i) {
        if (distance(probe(input, side, probePosition(i), 1)[0], colour) > kOtherColour) return {};
    }
    for (int i = 0; i < kProbes; ++i) {
        const std::vector<Rgb> line = probe(input, side, probePosition(i), int(kMostBorderShare * across));
        const auto end = std::ranges::find_if(
            line, [&](const Rgb& each) { return distance(each, line[0]) > kOtherColour; });
        const int depth = int(end - line.begin());
        const bool isAbrupt = distance(line[std::max(depth - kRinging - 1, 0)], line[0]) < kSameColour;
        if (end != line.end() && depth >= kLeastBorderDepth && isAbrupt) depths.push_back(depth);
    }
    // A probe overshoots where the picture resembles its border, so only a majority must agree.
    const int tolerance = kRinging + int(kMostSkew * breadth);
    std::ranges::sort(depths);
    for (std::size_t first = 0, last = kProbes / 2; last < depths.size(); ++first, ++last) {
        if (depths[last] - depths[first] <= tolerance) return {depths[first] + tolerance + kRinging, colour};
    }
    return {};
}

}  // namespace

Rect insideBorder(const StepInput& input) {
    const Rect all = input.size().rect();
    if (std::min(all.width(), all.height()) < kProbes * kProbeWidth) return all;
    const std::array bands{bandOn(input, 0), bandOn(input, 1), bandOn(input, 2), bandOn(input, 3)};
    const auto isPair = [&](const BorderBand& a, const BorderBand& b) {
        return a.depth > 0 && b.depth > 0 && distance(a.colour, b.colour) < kOtherColour;
    };
    const Rect inside{bands[0].depth, bands[1].depth, all.right - bands[2].depth,
                      all.bottom - bands[3].depth};
    return (isPair(bands[0], bands[2]) || isPair(bands[1], bands[3])) && !inside.empty() ? inside : all;
}

}  // namespace edgewise
