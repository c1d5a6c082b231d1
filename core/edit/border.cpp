#include "core/edit/border.h"

#include "core/image/rows.h"

namespace edgewise {
namespace {

constexpr int kProbes = 7, kProbeWidth = 8;
constexpr int kRinging = 8;  // Pixels on either side of an edge that JPEG's blocks disturb.
constexpr int kThinnest = 4;
constexpr double kWidestShare = 0.4, kMostSkew = 0.01;  // Of the picture's side.
constexpr float kSameColour = 0.024F, kOtherColour = 0.035F;

float distance(const Rgb& a, const Rgb& b) {
    return std::max({std::abs(a[0] - b[0]), std::abs(a[1] - b[1]), std::abs(a[2] - b[2])});
}

/// The mean colours along a strip that runs in from one side, `along` pixels from that side's start.
/// Sides are numbered left, top, right, bottom.
std::vector<Rgb> probe(const StepInput& input, int side, int along, int length) {
    const Size size = input.size();
    const bool isLevel = side % 2 == 0, isFar = side >= 2;
    const int start = isFar ? (isLevel ? size.width : size.height) - length : 0;
    const SharedImage strip = input.pixels(isLevel ? Rect{start, along, start + length, along + kProbeWidth}
                                                   : Rect{along, start, along + kProbeWidth, start + length},
                                           1);
    std::vector<Rgb> colours(length);
    for (int depth = 0; depth < length; ++depth) {
        const int at = start + (isFar ? length - 1 - depth : depth);
        for (int i = along; i < along + kProbeWidth; ++i) {
            for (int c = 0; c < 3; ++c)
                colours[depth][c] += (isLevel ? (*strip)(c, at, i) : (*strip)(c, i, at)) / kProbeWidth;
        }
    }
    return colours;
}

struct Band {
    int depth = 0;  ///< 0 if the side has none.
    Rgb colour{};
};

Band bandOn(const StepInput& input, int side) {
    const Size size = input.size();
    const int across = side % 2 == 0 ? size.width : size.height,
              breadth = side % 2 == 0 ? size.height : size.width;
    const auto place = [&](int i) {
        return breadth * (kProbes + 2 * i) / (4 * kProbes);
    };  // In the middle half.
    const Rgb colour = probe(input, side, place(0), 1)[0];
    std::vector<int> ends;
    for (int i = 1; i < kProbes; ++i) {
        if (distance(probe(input, side, place(i), 1)[0], colour) > kOtherColour) return {};
    }
    for (int i = 0; i < kProbes; ++i) {
        const std::vector<Rgb> line = probe(input, side, place(i), int(kWidestShare * across));
        const auto end = std::ranges::find_if(
            line, [&](const Rgb& each) { return distance(each, line[0]) > kOtherColour; });
        const int depth = int(end - line.begin());
        const bool isAbrupt = distance(line[std::max(depth - kRinging - 1, 0)], line[0]) < kSameColour;
        if (end != line.end() && depth >= kThinnest && isAbrupt) ends.push_back(depth);
    }
    // Where the picture is like its border, a probe runs on. Most must agree.
    const int tolerance = kRinging + int(kMostSkew * breadth);
    std::ranges::sort(ends);
    for (std::size_t first = 0, last = kProbes / 2; last < ends.size(); ++first, ++last) {
        if (ends[last] - ends[first] <= tolerance) return {ends[first] + tolerance + kRinging, colour};
    }
    return {};
}

}  // namespace

Rect insideBorder(const StepInput& input) {
    const Rect all = input.size().rect();
    if (std::min(all.width(), all.height()) < kProbes * kProbeWidth) return all;
    const std::array bands{bandOn(input, 0), bandOn(input, 1), bandOn(input, 2), bandOn(input, 3)};
    const auto isPair = [&](const Band& a, const Band& b) {
        return a.depth > 0 && b.depth > 0 && distance(a.colour, b.colour) < kOtherColour;
    };
    const Rect inside{bands[0].depth, bands[1].depth, all.right - bands[2].depth,
                      all.bottom - bands[3].depth};
    return (isPair(bands[0], bands[2]) || isPair(bands[1], bands[3])) && !inside.empty() ? inside : all;
}

}  // namespace edgewise
