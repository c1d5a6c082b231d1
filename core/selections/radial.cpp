// The radial gradient shape: an ellipse whose coverage fades to 0 at its outline.

#include "core/edit/shape_coverage.h"
#include "core/image/affine.h"

namespace edgewise {
namespace {

/// The mapping from the unit circle to the ellipse, in source pixels.
Affine ellipseOf(const SelectionPart& part) {
    return Affine::scale(part["radius-x"], part["radius-y"])
        .then(Affine::turn(part["angle"]))
        .then(Affine::shift({part["x"], part["y"]}));
}

void addRadial(Image& total, const SelectionPart& part, const StepInput&, int shrink) {
    // Both are shares of the radius. The fade is at least a pixel wide, which antialiases a hard edge.
    const double pixelWidth = shrink / std::min(part["radius-x"], part["radius-y"]);
    const auto solidRadius = float(1 - std::max(part["softness"], pixelWidth));
    combineField(total, part, shrink, [=, toCircle = ellipseOf(part).inverse()](Point at) {
        const Point onCircle = toCircle(at);
        return smoothStep(1, solidRadius,
                          std::sqrt(float(onCircle.x * onCircle.x + onCircle.y * onCircle.y)));
    });
}

Parameter radiusAlong(std::string_view key, Parameter::Measure axis) {
    return {.key = key, .least = 1, .most = 1e6, .initial = 100, .sliderEnd = 40, .measure = axis};
}

}  // namespace

ShapeType radialShape() {
    using enum Parameter::Measure;
    return {.key = "radial",
            .parameters = {coordinate("x", Across),
                           coordinate("y", Down),
                           radiusAlong("radius-x", Across),
                           radiusAlong("radius-y", Down),
                           {.key = "angle", .least = -180, .most = 180},
                           {.key = "softness",
                            .label = "Softness",
                            .help = "How much of the ellipse fades.",
                            .initial = 0.6}},
            .edge = ShapeType::Edge::Fade,
            .add = addRadial,
            .bounds = [](const SelectionPart& part) {
                return ellipseOf(part)(Rect{-1, -1, 1, 1});
            }};
}

}  // namespace edgewise
