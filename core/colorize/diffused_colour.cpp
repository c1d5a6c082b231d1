// The steady state is solved on a small copy of the photo, and enlarged along the photo's edges.

#include "core/colorize/diffused_colour.h"

#include <opencv2/imgproc.hpp>

#include "core/colorize/mark_costs.h"
#include "core/edit/coverage.h"
#include "core/edit/filter_parameters.h"
#include "core/filter/guided_enlarge.h"
#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"
#include "core/solve/poisson/membrane.h"
#include "core/solve/propagation/barriers.h"
#include "core/solve/propagation/diffusion.h"

namespace edgewise {
namespace {

/// Not 0 where colour may not pass: along barriers, and just outside the selections that confine marks.
cv::Mat wallsOf(const std::vector<Mark>& marks, const Step& step, const StepInput& input, int shrink) {
    const Size frame = input.size().shrunk(shrink);
    Image lines = filledImage(frame.rect(), frame, 1, 0);
    drawBarriers(lines, barriersOf(step.strokes("strokes")), shrink, 1);
    cv::Mat walls = asMat(lines) > 0;
    for (int within = 1; const Selection* selection = selectionFor(within, step); ++within) {
        if (std::ranges::count(marks, within, &Mark::within) == 0) continue;
        const cv::Mat inside = asMat(renderCoverage(*selection, input, frame.rect(), shrink)) > 0.5;
        cv::Mat grown;
        cv::dilate(inside, grown, cv::Mat());
        walls |= grown & ~inside;
    }
    return walls;
}

}  // namespace

Image diffuseMarks(const std::vector<Mark>& marks, const std::function<Rgb(const Mark&)>& valuesOf,
                   const Step& step, const StepInput& input, int shrink, const FilterOptions& options) {
    const Rect all = input.size().shrunk(shrink).rect();
    const cv::Mat walls = wallsOf(marks, step, input, shrink);
    const bool hasWalls = cv::countNonZero(walls) > 0;
    const int channels = hasWalls || std::ranges::any_of(marks, &Mark::keepsColour) ? 3 : 2;
    Image values = filledImage(all, all.size(), channels, 0),
          roles = filledImage(all, all.size(), 1, Membrane::kFree);
    cv::Mat confined = cv::Mat1b::zeros(all.height(), all.width());
    for (const Mark& mark : marks) {
        Rect part = mark.bounds.shrunk(shrink).grown(1) & all;
        cv::Mat covered = asMat(mark.cover(part, shrink)) > 0;
        const Selection* selection = selectionFor(mark.within, step);
        if (mark.fills && selection && cv::countNonZero(covered) > 0) {
            part = all;
            covered = cv::Mat1b(all.height(), all.width(), 255);
        }
        if (selection) {
            covered &= asMat(renderCoverage(*selection, input, part, shrink)) > 0.5;
            confined(placeIn(values, part)) |= covered;
        }
        const Rgb held = mark.keepsColour ? Rgb{} : valuesOf(mark);
        for (int c = 0; c < channels; ++c) asMat(values, c)(placeIn(values, part)).setTo(held[c], covered);
        asMat(roles)(placeIn(roles, part)).setTo(Membrane::kFixed, covered);
    }
    // Where all marks fill selections or lie within them, no colour belongs outside. Nothing would say so
    // there.
    if (std::ranges::any_of(marks, &Mark::fills) && std::ranges::count(marks, 0, &Mark::within) == 0)
        asMat(roles).setTo(Membrane::kFixed, ~confined);
    const Image guide = greyImage(input.whole(shrink)->copy(all));
    if (hasWalls) {
        // A wide window would reach over a wall. So within its radius of one, the narrowest window decides.
        // The walls themselves are left free, and take the colours of both sides.
        FilterOptions narrowest = options;
        narrowest.radius = 1;
        Image open = roles.copy();
        asMat(open).setTo(Membrane::kAbsent, walls & (asMat(roles) == Membrane::kFree));
        values = diffuse(values, open, &guide, narrowest);
        cv::Mat distances;
        cv::distanceTransform(walls == 0, distances, cv::DIST_C, cv::DIST_MASK_3);
        asMat(roles).setTo(Membrane::kFixed, (distances <= options.radius) & ~walls);
    }
    return diffuse(values, roles, &guide, options);
}

Operation diffuseColours(const std::vector<Mark>& marks, const Step& step, const StepInput& input) {
    const auto field = input.memoize(input.key().add(Step(step).set("strength", 1).values().hash()), [&] {
        const int shrink = solvedScales(input.size()).front();
        const auto chromaOf = [](const Mark& mark) {
            const float grey = greyOf(mark.colour[0], mark.colour[1], mark.colour[2]);
            return Rgb{mark.colour[0] - grey, mark.colour[2] - grey, 1};
        };
        const FilterOptions options{step.number("p"), draftRadius(step.whole("radius"), shrink),
                                    step.number("threshold"), nullptr, input.stop()};
        return CoarseField{diffuseMarks(marks, chromaOf, step, input, shrink, options),
                           input.whole(shrink)->copy(), shrink};
    });
    const auto render = [field, strength = step.number("strength")](const StepInput& from, Rect region,
                                                                    int shrink) {
        const SharedImage photo = from.pixels(region, shrink);
        const Image chroma = shrink == field->shrink
                                 ? field->values.copy(region)
                                 : enlargeAlongEdges(*field, *photo, region, shrink, from.stop());
        Image result = photo->blank(region, 3);
        forEachPixel(region, [&](int x, int y) {
            const float grey = greyAt(*photo, x, y),
                        own = chroma.channels() > 2 ? within(1 - chroma(2, x, y), 0, 1) : 0;
            const Rgb colour = colourFrom(grey, strength * chroma(0, x, y) + own * ((*photo)(0, x, y) - grey),
                                          strength * chroma(1, x, y) + own * ((*photo)(2, x, y) - grey));
            for (int c = 0; c < 3; ++c) result(c, x, y) = colour[c];
        });
        return result;
    };
    return {.render = render, .isSlow = true, .heldBytes = field->bytes()};
}

}  // namespace edgewise
