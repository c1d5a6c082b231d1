#include "core/colorize/fresh_paint.h"

#include "core/colorize/shading.h"
#include "core/edit/stroke_layer.h"
#include "core/image/colour_models.h"
#include "core/image/resample.h"

namespace edgewise {
namespace {

/// `first`, followed by the pointwise `second`.
Operation followedBy(Operation first, const Operation::Prepare& second) {
    first.prepare = [before = first.prepare, second](const StepInput& input, const RunFunction& read,
                                                     Rect region, int shrink) {
        return [one = before(input, read, region, shrink),
                two = second(input, read, region, shrink)](const PixelRun& run) {
            one(run);
            two(run);
        };
    };
    return first;
}

/// Replaces each pixel's colour differences by `differences(x, grey, red, blue)`, and keeps its grey.
template <class Differences>
void changeColours(const PixelRun& run, const Differences& differences) {
    vectorised([&] {
        const auto [red, green, blue] = run.rgb;
        const std::size_t count = run.size();
#pragma GCC ivdep
        for (std::size_t x = 0; x < count; ++x) {
            const float grey = greyOf(red[x], green[x], blue[x]);
            const auto [newRed, newBlue] = differences(x, grey, red[x] - grey, blue[x] - grey);
            const Rgb colour = colourFrom(grey, newRed, newBlue);
            red[x] = colour[0];
            green[x] = colour[1];
            blue[x] = colour[2];
        }
    });
}

/// The stroke as wide as its fresh paint reaches: well beyond a small brush, but not over the whole screen.
Stroke widened(Stroke stroke, Size photo) {
    stroke.width += std::min(4 * stroke.width, photo.longSide() / 25.);
    return stroke;
}

/// For even steps of grey, how like it is to any grey along the stroke, from 0 to 1.
std::array<float, 256> likenessTo(const Stroke& stroke, const StepInput& input, int shrink) {
    constexpr float kUnlike = 0.08F;
    std::array<float, 256> likeness{};
    const Rect bounds = stroke.bounds().shrunk(shrink) & input.size().shrunk(shrink).rect();
    if (bounds.empty()) return likeness;
    const SharedImage photo = input.pixels(bounds, shrink);
    for (const Stroke::Sample& sample : stroke.samples) {
        const int x = int(sample.at.x / shrink), y = int(sample.at.y / shrink);
        if (!bounds.contains(x, y)) continue;
        const float grey = greyAt(*photo, x, y);
        for (int level = 0; float& value : likeness)
            value = greater(value, 1 - square((float(level++) / 255 - grey) / kUnlike));
    }
    return likeness;
}

/// The share of fresh paint in each pixel of `region` that has any: all under the stroke, and less and less
/// around it, where it takes only greys like the stroke's. No image if there is none.
Image freshShares(const Stroke& stroke, const StepInput& input, Rect region, int shrink) {
    constexpr double kPixelsAcross = 16;  // The fade is smooth, so it is drawn this coarsely.
    const Stroke wide = widened(stroke, input.size());
    region = region & wide.bounds().shrunk(shrink);
    if (region.empty()) return {};
    const int coarser = std::max(int(wide.width / kPixelsAcross / shrink), 1), coarse = coarser * shrink;
    const Size frame = input.size().shrunk(coarse);
    Image fade = filledImage(region.shrunk(coarser).grown(1) & frame.rect(), frame, 1, 0);
    if (const Image drawn = strokeCoverage(wide, fade.bounds(), frame, coarse, 1 - stroke.width / wide.width))
        fade.paste(drawn);
    Image shares = enlargeImage(fade, coarser, region, input.size().shrunk(shrink));
    const std::array likeness = likenessTo(stroke, input, shrink);
    const SharedImage photo = input.pixels(region, shrink);
    forEachPixel(region, [&](int x, int y) {
        constexpr float kAtStroke = 0.98F;
        float& share = shares(0, x, y);
        if (share > 0 && share < kAtStroke) share *= likeness[int(255 * within(greyAt(*photo, x, y), 0, 1))];
    });
    return shares;
}

}  // namespace

Operation withFreshPaint(Operation held, const Step& solved, const Step& now) {
    for (const SharedStroke& stroke : now.strokes("strokes")) {
        const Strokes& old = solved.strokes("strokes");
        if (stroke->kind != Stroke::Kind::Paint ||
            std::ranges::count(old, stroke.hash(), &SharedStroke::hash) > 0)
            continue;
        const auto prepare = [stroke, strength = now.number("strength")](
                                 const StepInput& input, const RunFunction&, Rect region, int shrink) {
            const SharedImage coverage = share(freshShares(*stroke, input, region, shrink));
            return [=, tint = tintOf(paintOf(*stroke, input.photo().primaries))](const PixelRun& whole) {
                if ((whole.bounds() & coverage->bounds()).empty()) return;
                const PixelRun run = whole.within(coverage->bounds());
                const float* shares = coverage->at(0, run.x, run.y);
                changeColours(run, [=](std::size_t x, float grey, float red, float blue) {
                    const float gain = strength * shading(grey, greater(grey, 0));
                    return std::pair(red + shares[x] * (gain * tint[0] - red),
                                     blue + shares[x] * (gain * tint[1] - blue));
                });
            };
        };
        held = followedBy(std::move(held), prepare);
    }
    return held;
}

Rect freshPaintDifference(const Step& before, const Step& after, Size photo) {
    if (before["strength"] != after["strength"]) return photo.rect();
    const Strokes &old = before.strokes("strokes"), &now = after.strokes("strokes");
    const auto [firstOld, firstNew] =
        std::ranges::mismatch(old, now, {}, &SharedStroke::hash, &SharedStroke::hash);
    Rect area;
    for (const auto& rest : {std::span(firstOld, old.end()), std::span(firstNew, now.end())}) {
        for (const SharedStroke& stroke : rest) area = area | widened(*stroke, photo).bounds();
    }
    return area;
}

Operation withChangedTint(Operation held, Hash key, const Operation::Render& field,
                          std::array<float, 2> change) {
    return followedBy(
        std::move(held), [=](const StepInput& input, const RunFunction&, Rect region, int shrink) {
            const SharedImage gains = input.keep(input.key().add(key).add(shrink), region, [&](Rect part) {
                const Image values = field(input, part, shrink);
                const SharedImage photo = input.pixels(part, shrink);
                return computeImage(values, 1, [&](int, int x, int y) {
                    return values(0, x, y) * shading(greyAt(*photo, x, y), greater(values(3, x, y), 0));
                });
            });
            return [=](const PixelRun& run) {
                changeColours(
                    run, [=, gain = gains->at(0, run.x, run.y)](std::size_t x, float, float red, float blue) {
                        return std::pair(red + gain[x] * change[0], blue + gain[x] * change[1]);
                    });
            };
        });
}

}  // namespace edgewise
