// Spreading colour over a photo takes several frames. Meanwhile the newest dabs colour just the pixels near
// them that look like the one under the brush. While a slider moves, the colour is rendered coarsely.

#include "core/steps/colorize.h"

#include "core/colorize/mark_costs.h"
#include "core/colorize/shading.h"
#include "core/edit/stroke_layer.h"
#include "core/image/colour_models.h"
#include "core/image/resample.h"

namespace edgewise {
namespace {

constexpr double kDabsInReach = 3;

/// In source pixels. A small brush reaches well beyond itself; a large one must not cost the whole screen.
double reachOf(const Stroke& stroke, Size photo) {
    return stroke.width / 2 + std::min(2 * stroke.width, photo.longSide() / 50.);
}

Rect around(Point centre, double reach) {
    return enclosing(centre - Point{reach, reach}, centre + Point{reach, reach});
}

/// Evenly along the stroke, and at its end.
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

/// Raises `shares` to how near and how alike each pixel of a row is to the one at `centre`.
void addDab(const Image& photo, Point centre, double reach, int y, Image& shares) {
    constexpr float kUnlike = 0.12F;  // The distance in RGB at which no colour is left.
    const Rect part = around(centre, reach) & Rect{shares.bounds().left, y, shares.bounds().right, y + 1};
    const int u = int(std::floor(centre.x)), v = int(std::floor(centre.y));
    if (part.empty() || !photo.bounds().contains(u, v)) return;
    const Rgb own{photo(0, u, v), photo(1, u, v), photo(2, u, v)};
    const float *red = photo.at(0, part.left, y), *green = photo.at(1, part.left, y),
                *blue = photo.at(2, part.left, y);
    float* __restrict out = shares.at(2, part.left, y);
    const auto perPixel = float(1 / reach), start = float(part.left + 0.5 - centre.x),
               down = float(y + 0.5 - centre.y);
    for (int x = 0, width = part.width(); x < width; ++x) {
        const float far = square((start + float(x)) * perPixel) + square(down * perPixel);
        const float unlike = square(red[x] - own[0]) + square(green[x] - own[1]) + square(blue[x] - own[2]);
        out[x] =
            greater(out[x], square(greater(1 - far, 0)) * greater(1 - unlike * (1 / square(kUnlike)), 0));
    }
}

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
    return coloured(*photo, field, step.number("strength"));
}

Rect extentOfDabs(const Step& step, Size photo) {
    Rect extent;
    for (const SharedStroke& stroke : step.strokes("strokes")) {
        for (const Stroke::Sample& sample : stroke->samples)
            extent = extent | around(sample.at, reachOf(*stroke, photo));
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

/// What the step adds to the photo, from a third of the resolution.
Operation analyseCoarsely(const Step& step, const StepInput& input) {
    constexpr int kCoarser = 3;
    Operation operation = colorizeStep().analyse(step, input);
    operation.isSlow = false;  // No frame of a drag is shown twice.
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

/// The same step, rendered coarsely. An earlier version is quick enough as it is.
Steps coarsely(const Step& now) {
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

/// What has been painted since; nothing if strokes have changed in any other way.
std::optional<Strokes> strokesSince(const Strokes& old, const Strokes& now) {
    const auto [oldRest, rest] =
        std::ranges::mismatch(old, now, {}, &SharedStroke::hash, &SharedStroke::hash);
    if (rest == now.end() || old.end() - oldRest > 1) return std::nullopt;
    Strokes fresh(rest, now.end());
    if (oldRest != old.end()) {
        const std::size_t known = (*oldRest)->samples.size();
        Stroke head = *fresh.front(), tail = head;
        head.samples.resize(std::min(known, head.samples.size()));
        if (head.hash() != oldRest->hash()) return std::nullopt;
        tail.samples.erase(tail.samples.begin(), tail.samples.begin() + std::ptrdiff_t(known) - 1);
        fresh.front() = SharedStroke(tail);
    }
    // What the other kinds undo is known only after the solve.
    std::erase_if(fresh, [](const SharedStroke& stroke) { return stroke->kind != Stroke::Kind::Paint; });
    return fresh;
}

/// A new dab may lie as far behind the old end of its stroke as dabs are apart.
Rect differenceOfDabs(const Step& before, const Step& after, Size photo) {
    const std::optional<Strokes> fresh = strokesSince(before.strokes("strokes"), after.strokes("strokes"));
    if (!fresh || fresh->empty() || before["strength"] != after["strength"]) return photo.rect();
    return extentOfDabs(Step(after).set("strokes", *fresh), photo)
        .grown(int(reachOf(*fresh->front(), photo) / kDabsInReach) + 2);
}

}  // namespace

Steps sketchColorize(const Step& analysed, const Step& now) {
    const std::optional<Strokes> fresh = strokesSince(analysed.strokes("strokes"), now.strokes("strokes"));
    Step same = now;
    same.strokes("strokes") = analysed.strokes("strokes");
    if (now.type->parameter("selections")) same.set("selections", analysed.list("selections"));
    if (!fresh || same != analysed) return now.values() == analysed.values() ? Steps() : coarsely(now);
    static const StepType kDabs{
        .key = "dabs",
        .parameters = {*now.type->parameter("strength"), *now.type->parameter("strokes")},
        .analyse = analyseDabs,
        .extent = extentOfDabs,
        .difference = differenceOfDabs};
    Step dabs(kDabs);
    dabs.set("strength", now["strength"]).strokes("strokes") = *fresh;
    dabs.opacity = now.opacity;
    const Selection* selection = fresh->empty() || !now.type->parameter("selections")
                                     ? nullptr
                                     : selectionFor(fresh->back()->within, now);
    dabs.mask = selection ? *selection : now.mask;
    return {analysed, dabs};
}

}  // namespace edgewise
