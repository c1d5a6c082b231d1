// The colour range shape: selects the pixels whose colour is like the photo's at any of the picked points, in
// light and shade alike.

#include "core/edit/shape_coverage.h"
#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"

namespace edgewise {
namespace {

/// Added to Oklab lightness before chroma is divided by it, so that noise in shadows has little tint.
constexpr float kDarkFloor = 0.3F;
/// Pixels within this share of the tolerance are fully selected. From there the selection fades.
constexpr float kFullyWithin = 0.4F;

/// A picked colour is the mean over this radius in pixels, which evens out the noise.
constexpr int kPickedRadius = 2;
/// The weight of lightness in the distance between colours, where each axis of tint has 1.
constexpr float kLightnessGain = 0.12F;
/// The distances between tints at the two ends of the Range slider, which is logarithmic.
constexpr float kLeastTolerance = 0.008F, kMostTolerance = 0.25F;

/// The features by which colours are compared: weighted Oklab lightness, then a and b divided by lightness.
/// Shade lowers chroma along with lightness, so their ratio changes little.
Image tintsOf(const StepInput& photo, Rect region, int shrink) {
    const Image lab = oklabImage(photo.pixels(region, shrink)->copy(region), photo.photo().primaries);
    return computeImage(lab, 3, [&](int c, int x, int y) {
        return c == 0 ? kLightnessGain * lab(0, x, y) : lab(c, x, y) / (kDarkFloor + lab(0, x, y));
    });
}

void addColour(Image& total, const SelectionPart& part, const StepInput& photo, int shrink) {
    std::vector<Rgb> picked;
    for (const Point point : part.points("points")) {
        const Rect around =
            Rect{0, 0, 1, 1}.shifted(int(point.x), int(point.y)).grown(kPickedRadius) & photo.size().rect();
        if (around.empty()) continue;
        const Image tints = tintsOf(photo, around, 1);
        Rgb& mean = picked.emplace_back();
        for (int c = 0; c < 3; ++c) mean[c] = float(cv::mean(asMat(tints, c))[0]);
    }
    const Image tints = tintsOf(photo, total.bounds(), shrink);
    const float tolerance =
        kLeastTolerance * std::pow(kMostTolerance / kLeastTolerance, part.number("range"));
    const auto covered = [&](int, int x, int y) {
        float nearest = 1e6F;
        for (const Rgb& tint : picked)
            nearest = lesser(nearest, square(tints(0, x, y) - tint[0]) + square(tints(1, x, y) - tint[1]) +
                                          square(tints(2, x, y) - tint[2]));
        return smoothStep(tolerance, kFullyWithin * tolerance, std::sqrt(nearest));
    };
    combine(total, computeImage(total, 1, covered), part);
}

}  // namespace

ShapeType colourShape() {
    return {.key = "colour",
            .parameters = {{.key = "points", .kind = Parameter::Kind::Outline, .required = true},
                           {.key = "range",
                            .label = "Range",
                            .help = "How unlike the picked colours a pixel may be.",
                            .initial = 0.5}},
            .edge = ShapeType::Edge::Fade,
            .add = addColour};
}

}  // namespace edgewise
