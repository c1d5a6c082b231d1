// Spreading colour over a photo takes several frames. Meanwhile the newest dabs colour just the pixels near
// them that look like the one under the brush.

#include "core/edit/stroke_layer.h"
#include "core/image/rows.h"
#include "core/steps/colorize.h"

namespace edgewise {
namespace {

/// In source pixels. A small brush reaches well beyond itself; a large one must not cost the whole screen.
double reachOf(const Stroke& stroke, Size photo) {
    return stroke.width / 2 + std::min(2 * stroke.width, photo.longSide() / 50.);
}

Rect around(Point centre, double reach) {
    return enclosing(centre - Point{reach, reach}, centre + Point{reach, reach});
}

/// Along the stroke, a third of its reach apart, and at its end.
std::vector<Point> dabsOf(const Stroke& stroke, double reach) {
    const double spacing = std::max(reach / 3, 1.);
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
    Image field = filledImage(region, photo->frame(), 3, 0);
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
    parallelRows(region.top, region.bottom, [&, strength = step.number("strength")](int y) {
        colourRow({photo->at(0, region.left, y), photo->at(1, region.left, y), photo->at(2, region.left, y)},
                  rgbRows(field, y), strength);
    });
    return field;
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
    // What keeping and erasing undo is known only after the solve.
    std::erase_if(fresh, [](const SharedStroke& stroke) { return stroke->kind != Stroke::Kind::Paint; });
    return fresh;
}

}  // namespace

Steps sketchColorize(const Step& analysed, const Step& now) {
    const std::optional<Strokes> fresh = strokesSince(analysed.strokes("strokes"), now.strokes("strokes"));
    Step same = now;
    same.strokes("strokes") = analysed.strokes("strokes");
    if (!fresh || same != analysed) return {};
    static const StepType kDabs{
        .key = "dabs",
        .parameters = {*now.type->parameter("strength"), *now.type->parameter("strokes")},
        .analyse = analyseDabs,
        .extent = extentOfDabs};
    Step dabs(kDabs);
    dabs.set("strength", now["strength"]).strokes("strokes") = *fresh;
    dabs.opacity = now.opacity;
    dabs.mask = now.mask;
    return {analysed, dabs};
}

}  // namespace edgewise
