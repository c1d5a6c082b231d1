// The lightness shape (a luminosity mask): selects the pixels whose encoded grey lies in a range.

#include "core/edit/shape_coverage.h"
#include "core/image/colour_models.h"

namespace edgewise {
namespace {

void addLightness(Image& total, const SelectionPart& part, const StepInput& photo, int shrink) {
    const SharedImage pixels = photo.pixels(total.bounds(), shrink);
    const auto [darkest, lightest] = std::minmax({part.number("darkest"), part.number("lightest")});
    // The width of the fade beyond the range at full softness, in encoded grey.
    constexpr float kWidestFade = 0.3F;
    const float fade = greater(kWidestFade * part.number("softness"), 1e-3F);
    const auto covered = [&, darkest = darkest, lightest = lightest](int, int x, int y) {
        const float grey = within(greyAt(*pixels, x, y), 0, 1);
        return smoothStep(fade, 0, greater(darkest - grey, grey - lightest));
    };
    combine(total, computeImage(total, 1, covered), part);
}

}  // namespace

ShapeType lightnessShape() {
    return {.key = "lightness",
            .parameters = {{.key = "darkest",
                            .label = "From",
                            .help = "The darkest tone that is wholly selected.",
                            .initial = 0.7},
                           {.key = "lightest",
                            .label = "To",
                            .help = "The lightest tone that is wholly selected.",
                            .initial = 1},
                           {.key = "softness",
                            .label = "Softness",
                            .help = "How gently it fades into the tones beyond.",
                            .initial = 0.5}},
            .edge = ShapeType::Edge::Fade,
            .add = addLightness};
}

}  // namespace edgewise
