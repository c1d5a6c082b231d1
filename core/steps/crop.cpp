// The photo is mirrored, turned, straightened and then cut. The cut is given as shares of the largest upright
// frame of the photo's shape that the straightened photo fills: it never shows a blank corner, and one recipe
// suits photos of any size.

#include "core/steps/step.h"

namespace edgewise {
namespace {

Framing frameOf(const Step& step, Size photo) {
    const bool sideways = step.whole("turns") % 2 == 1;
    const double width = sideways ? photo.height : photo.width,
                 height = sideways ? photo.width : photo.height;
    const Point slant = Affine::turn(std::abs(step["angle"])).xAxis;
    const double fit = 1 / (slant.x + slant.y * std::max(width / height, height / width));
    const Size whole{std::max(1, int(width * fit)), std::max(1, int(height * fit))};

    const auto cut = [&](const char* from, const char* to, int length) {
        const auto [first, last] =
            std::minmax({int(std::lround(step[from] * length)), int(std::lround(step[to] * length))});
        return std::pair{std::min(first, length - 1), std::max(last - first, 1)};
    };
    const auto [left, across] = cut("left", "right", whole.width);
    const auto [top, down] = cut("top", "bottom", whole.height);
    return {{across, down},
            Affine::shift({left - whole.width / 2., top - whole.height / 2.})
                .then(Affine::turn(-step["angle"] - 90 * step["turns"]))
                .then(Affine::scale(step.isOn("flip") ? -1 : 1, 1))
                .then(Affine::shift({photo.width / 2., photo.height / 2.}))};
}

Parameter edge(std::string_view key, double initial) {
    return {.key = key,
            .label = "Edge",
            .help = "Where this edge of the crop lies, as a share of the straightened photo.",
            .initial = initial,
            .place = Parameter::Place::Canvas};
}

}  // namespace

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
                           edge("left", 0),
                           edge("top", 0),
                           edge("right", 1),
                           edge("bottom", 1)},
            .frame = frameOf};
}

}  // namespace edgewise
