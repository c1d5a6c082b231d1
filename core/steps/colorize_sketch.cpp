// Colorize's stand-ins during a gesture, since its real solve takes several frames. While the user paints,
// the last solve is shown with the newest dabs (brush stamps) on top, and each dab colours just the pixels
// near it that look like the one at its centre. While a slider moves, the colour is rendered coarsely.

#include "core/steps/colorize.h"

#include "core/colorize/mark_costs.h"
#include "core/colorize/shading.h"
#include "core/edit/stroke_layer.h"
#include "core/image/colour_models.h"
#include "core/image/resample.h"

namespace edgewise {
namespace {

/// Dabs along a stroke are their reach divided by this apart.
constexpr double kDabsInReach = 3;

/// The radius that a dab colours, in source pixels. A small brush reaches well beyond itself; a large one
/// must not cost the whole screen.
double reachOf(const Stroke& stroke, Size photo) {
    return stroke.width / 2 + std::min(2 * stroke.width, photo.longSide() / 50.);
}

Rect squareAround(Point centre, double reach) {
    return enclosing(centre - Point{reach, reach}, centre + Point{reach, reach});
}

/// The centres of a stroke's dabs: evenly spaced along it, with one more at its end.
std::vector<Point> dabsOf(const Stroke& stroke, double reach) {
    const double spacing = std::max(reach / kDabsInReach, 1.);
    std::vector<Point> dabs{stroke.samples.front().at};
    for (const Stroke::Sample& sample : stroke.samples) {
        while ((sample.at - dabs.back()).length() > spacing)
            dabs.push_back(dabs.back() +
                           (sample.at - dabs.back()) * (spacing / (sample.at - dabs.back()).length()));
    }
    dabs.push_back(stroke.samples.back().at);
    return dabs;
}

/// Raises row `y` of channel 2 of `shares` to the dab's weight, from 0 to 1. The weight falls with a pixel's
/// distance from `centre`, and with its difference in colour from the pixel there.
void addDab(const Image& photo, Point centre, double reach, int y, Image& shares) {
    constexpr float kColourTolerance = 0.12F;  // The distance in RGB at which no colour is left.
    const Rect part =
        squareAround(centre, reach) & Rect{shares.bounds().left, y, shares.bounds().right, y + 1};
    const int u = int(std::floor(centre.x)), v = int(std::floor(centre.y));
    if (part.empty() || !photo.bounds().contains(u, v)) return;
    const Rgb centreColour{photo(0, u, v), photo(1, u, v), photo(2, u, v)};
    const float *red = photo.at(0, part.left, y), *green = photo.at(1, part.left, y),
                *blue = photo.at(2, part.left, y);
    float* __restrict out = shares.at(2, part.left, y);
    const auto perPixel = float(1 / reach), start = float(part.left + 0.5 - centre.x),
               down = float(y + 0.5 - centre.y);
    for (int x = 0, width = part.width(); x < width; ++x) {
        const float distanceSquared = square((start + float(x)) * perPixel) + square(down * perPixel);
        const float differenceSquared = square(red[x] - centreColour[0]) +
                                        square(green[x] - centreColour[1]) +
                                        square(blue[x] - centreColour[2]);
        out[x] = greater(out[x], square(greater(1 - distanceSquared, 0)) *
                                     greater(1 - differenceSquared * (1 / square(kColourTolerance)), 0));
    }
}

/// Paints the step's strokes as dabs into the four-channel field that `applyTints` takes, and applies that.
Image renderDabs(const Step& step, const StepInput& input, Rect region, int shrink) {
    double farthest = 0;
    for (const SharedStroke& stroke : step.strokes("strokes"))
        farthest = std::max(farthest, reachOf(*stroke, input.size()));
    const SharedImage photo = input.pixels(region.grown(int(farthest / shrink) + 2), shrink);
    Image field = filledImage(region, photo->frame(), 4, 0);
    for (const SharedStroke& stroke : step.strokes("strokes")) {
        const double reach = reachOf(*stroke, input.size());
        const std::vector<Point> dabs = dabsOf(*stroke, reach);
        const std::array<float, 2> tint = tintOf(paintOf(*stroke, input.photo().primaries));
        parallelRows(region.top, region.bottom, [&](int y) {
            Image added = filledImage({region.left, y, region.right, y + 1}, photo->frame(), 3, 0);
            for (const Point dab : dabs) addDab(*photo, dab * (1. / shrink), reach / shrink, y, added);
            const float* shares = added.row(2, y).data();
            for (int c = 0; c < 3; ++c) {
                const std::span<float> row = field.row(c, y);
                const float full = c < 2 ? tint[c] : 1;
                for (std::size_t x = 0; x < row.size(); ++x) row[x] += shares[x] * (full - row[x]);
            }
        });
    }
    forEachPixel(region, [&](int x, int y) { field(3, x, y) = greyAt(*photo, x, y); });
    return applyTints(*photo, field, step.number("strength"));
}

Rect extentOfDabs(const Step& step, Size photo) {
    Rect extent;
    for (const SharedStroke& stroke : step.strokes("strokes")) {
        for (const Stroke::Sample& sample : stroke->samples)
            extent = extent | squareAround(sample.at, reachOf(*stroke, photo));
    }
    return extent & photo.rect();
}

Operation analyseDabs(const Step& step, const StepInput& input) {
    return {.render = [step, extent = extentOfDabs(step, input.size())](const StepInput& from, Rect region,
                                                                        int shrink) {
        const Rect part = extent.shrunk(shrink) & region;
        if (part == region) return renderDabs(step, from, region, shrink);
        Image result = from.pixels(region, shrink)->copy(region);
        if (!part.empty()) result.paste(renderDabs(step, from, part, shrink));
        return result;
    }};
}

void addTo(Image& sum, const Image& term, float sign) {
    const Rect region = sum.bounds();
    parallelRows(region.top, region.bottom, [&](int y) {
        for (int c = 0; c < sum.channels(); ++c) {
            const float* from = term.at(c, region.left, y);
            for (float& value : sum.row(c, y)) value += sign * *from++;
        }
    });
}

/// Renders the change that Colorize makes at a third of the resolution, and adds it to the sharp photo.
Operation analyseCoarsely(const Step& step, const StepInput& input) {
    constexpr int kCoarser = 3;
    Operation operation = colorizeStep().analyse(step, input);
    operation.isSlow = false;  // Not worth caching: no frame of a drag is shown twice.
    // A small photo is quick enough, and earlier steps might have to solve for the new scale.
    if (!operation.render || solvedScales(input.size()).front() < kCoarser) return operation;
    operation.render = [exact = operation.render](const StepInput& from, Rect region, int shrink) {
        const Rect part = region.shrunk(kCoarser).grown(1) & from.size().shrunk(kCoarser * shrink).rect();
        Image change = exact(from, part, kCoarser * shrink);
        addTo(change, *from.pixels(part, kCoarser * shrink), -1);
        Image result = enlargeImage(change, kCoarser, region, from.size().shrunk(shrink));
        addTo(result, *from.pixels(region, shrink), 1);
        return result;
    };
    return operation;
}

/// The same step, rendered coarsely. Empty for an earlier version, which is quick enough as it is.
Steps coarseSketch(const Step& now) {
    static const StepType kCoarse = [] {
        StepType type = colorizeStep();
        type.key = "coarse-colorize";
        type.analyse = analyseCoarsely;
        return type;
    }();
    if (now.type->version != kCoarse.version) return {};
    Step coarse = now;
    coarse.type = &kCoarse;
    return {coarse};
}

/// The paint that `now` adds to `old`: new strokes, and the continuation of the last old one. It has no value
/// if nothing was added, or if the strokes have changed in any other way.
std::optional<Strokes> strokesSince(const Strokes& old, const Strokes& now) {
    const auto [oldRest, rest] =
        std::ranges::mismatch(old, now, {}, &SharedStroke::hash, &SharedStroke::hash);
    if (rest == now.end() || old.end() - oldRest > 1) return std::nullopt;
    Strokes newStrokes(rest, now.end());
    if (oldRest != old.end()) {
        const std::size_t known = (*oldRest)->samples.size();
        Stroke head = *newStrokes.front(), tail = head;
        head.samples.resize(std::min(known, head.samples.size()));
        if (head.hash() != oldRest->hash()) return std::nullopt;
        tail.samples.erase(tail.samples.begin(), tail.samples.begin() + std::ptrdiff_t(known) - 1);
        newStrokes.front() = SharedStroke(tail);
    }
    // Only paint is sketched: what the other kinds of stroke undo is known only after the solve.
    std::erase_if(newStrokes, [](const SharedStroke& stroke) { return stroke->kind != Stroke::Kind::Paint; });
    return newStrokes;
}

/// The dabs' `StepType::difference`. It includes one spacing more, because a new dab may lie that far behind
/// the old end of its stroke.
Rect differenceOfDabs(const Step& before, const Step& after, Size photo) {
    const std::optional<Strokes> newStrokes =
        strokesSince(before.strokes("strokes"), after.strokes("strokes"));
    if (!newStrokes || newStrokes->empty() || before["strength"] != after["strength"]) return photo.rect();
    return extentOfDabs(Step(after).set("strokes", *newStrokes), photo)
        .grown(int(reachOf(*newStrokes->front(), photo) / kDabsInReach) + 2);
}

}  // namespace

Steps sketchColorize(const Step& analysed, const Step& now) {
    const std::optional<Strokes> newStrokes =
        strokesSince(analysed.strokes("strokes"), now.strokes("strokes"));
    Step withOldStrokes = now;
    withOldStrokes.strokes("strokes") = analysed.strokes("strokes");
    if (now.type->parameter("selections")) withOldStrokes.set("selections", analysed.list("selections"));
    if (!newStrokes || withOldStrokes != analysed)
        return now.values() == analysed.values() ? Steps() : coarseSketch(now);
    static const StepType kDabs{
        .key = "dabs",
        .parameters = {*now.type->parameter("strength"), *now.type->parameter("strokes")},
        .analyse = analyseDabs,
        .extent = extentOfDabs,
        .difference = differenceOfDabs};
    Step dabs(kDabs);
    dabs.set("strength", now["strength"]).strokes("strokes") = *newStrokes;
    dabs.opacity = now.opacity;
    const Selection* selection = newStrokes->empty() || !now.type->parameter("selections")
                                     ? nullptr
                                     : selectionFor(newStrokes->back()->within, now);
    dabs.mask = selection ? *selection : now.mask;
    return {analysed, dabs};
}

}  // namespace edgewise
