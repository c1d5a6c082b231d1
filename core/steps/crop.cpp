// The photo is mirrored, turned, straightened and then cut. The cut is given as shares of the largest upright
// frame of the photo's shape that the straightened photo fills: it never shows a blank corner, and one recipe
// suits photos of any size.

#include "core/steps/crop.h"

namespace edgewise {
namespace {

/// The largest box of this ratio (width over height) that fits the size `available`, centred on `middle` and
/// moved to lie inside `whole`. Only the long side is rounded from `available`, and the short one from that:
/// rounding each edge could miss the ratio by a pixel.
Rect heldToRatio(Point available, Point middle, double ratio, Size whole) {
    const auto nearest = [](double length, int most) {
        return std::clamp(int(std::lround(length)), 1, most);
    };
    const auto sides = [&](double longAvailable, double shortAvailable, double elongation, int longMost,
                           int shortMost) {
        int longSide = nearest(longAvailable, longMost);
        if (std::round(longSide / elongation) > std::round(shortAvailable))
            longSide = nearest(shortAvailable * elongation, longMost);
        return std::pair{longSide, nearest(longSide / elongation, shortMost)};
    };
    int across = 0, down = 0;
    if (ratio >= 1) {
        std::tie(across, down) = sides(available.x, available.y, ratio, whole.width, whole.height);
    } else {
        std::tie(down, across) = sides(available.y, available.x, 1 / ratio, whole.height, whole.width);
    }
    const int left = std::clamp(int(std::lround(middle.x - across / 2.)), 0, whole.width - across);
    const int top = std::clamp(int(std::lround(middle.y - down / 2.)), 0, whole.height - down);
    return {left, top, left + across, top + down};
}

/// Crop's `StepType::framing`: the size of the result, and the mapping from its pixels to the photo's.
Framing frameOf(const Step& step, Size photo) {
    const auto [whole, cropped] = cropBoxOf(step, photo);
    return {{cropped.width(), cropped.height()},
            Affine::shift({cropped.left - whole.width / 2., cropped.top - whole.height / 2.})
                .then(Affine::turn(-step["angle"] - 90 * step["turns"]))
                .then(Affine::scale(step.isOn("flip") ? -1 : 1, 1))
                .then(Affine::shift({photo.width / 2., photo.height / 2.}))};
}

Parameter ratioParameter(std::string_view key) {
    return {.key = key,
            .label = "Ratio",
            .help = "The crop is the largest of this ratio within its edges. 0 leaves its shape free.",
            .most = kLongestSide,
            .place = Parameter::Place::Canvas};
}

Parameter edgeParameter(std::string_view key, double initial) {
    return {.key = key,
            .label = "Edge",
            .help = "Where this edge of the crop lies, as a share of the straightened photo.",
            .initial = initial,
            .place = Parameter::Place::Canvas};
}

}  // namespace

double ratioOf(const Step& crop) {
    const double width = crop["ratio-width"], height = crop["ratio-height"];
    return width > 0 && height > 0 ? std::clamp(width / height, 1. / kLongestSide, double(kLongestSide)) : 0;
}

CropBox cropBoxOf(const Step& crop, Size photo) {
    const bool sideways = crop.whole("turns") % 2 == 1;
    const double width = sideways ? photo.height : photo.width,
                 height = sideways ? photo.width : photo.height;
    const Point slant = Affine::turn(std::abs(crop["angle"])).xAxis;
    const double fit = 1 / (slant.x + slant.y * std::max(width / height, height / width));
    const Size whole{std::max(1, int(width * fit)), std::max(1, int(height * fit))};

    const Point from{crop["left"] * whole.width, crop["top"] * whole.height};
    const Point to{crop["right"] * whole.width, crop["bottom"] * whole.height};
    if (const double ratio = ratioOf(crop); ratio > 0) {
        const Point available{std::abs(to.x - from.x), std::abs(to.y - from.y)};
        return {whole, heldToRatio(available, (from + to) * 0.5, ratio, whole)};
    }
    const auto cut = [](double one, double other, int length) {
        const auto [first, last] = std::minmax({int(std::lround(one)), int(std::lround(other))});
        const int start = std::min(first, length - 1);
        return std::pair{start, start + std::max(last - first, 1)};
    };
    const auto [left, right] = cut(from.x, to.x, whole.width);
    const auto [top, bottom] = cut(from.y, to.y, whole.height);
    return {whole, {left, top, right, bottom}};
}

StepType cropStep() {
    using enum Parameter::Place;
    return {.key = "crop",
            .label = "Crop",
            .summary = "Crop, straighten, turn and flip",
            .parameters = {{.key = "angle",
                            .label = "Straighten",
                            .help = "Turns the photo clockwise.",
                            .least = -45,
                            .most = 45,
                            .unit = "°"},
                           {.key = "turns",
                            .label = "Quarter turns",
                            .help = "Clockwise quarter turns.",
                            .kind = Parameter::Kind::Whole,
                            .most = 3,
                            .place = Canvas},
                           {.key = "flip",
                            .label = "Mirror",
                            .help = "Swaps left and right, before any turn.",
                            .kind = Parameter::Kind::Switch,
                            .place = Canvas},
                           edgeParameter("left", 0),
                           edgeParameter("top", 0),
                           edgeParameter("right", 1),
                           edgeParameter("bottom", 1),
                           ratioParameter("ratio-width"),
                           ratioParameter("ratio-height")},
            .shorthands = {{"ratio",
                            "WIDTH,HEIGHT",
                            "Hold the crop to a ratio, such as 16,9",
                            {"ratio-width", "ratio-height"}}},
            .framing = frameOf};
}

}  // namespace edgewise
