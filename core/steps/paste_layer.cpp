#include "core/steps/paste_layer.h"

#include <opencv2/imgproc.hpp>

#include "core/edit/coverage.h"
#include "core/image/encoding.h"
#include "core/image/mixing.h"
#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/poisson/seamless.h"
#include "core/steps/paste_light.h"
#include "core/steps/remove.h"

namespace edgewise {
namespace {

constexpr float kLeastBlended = 0.1F;  // Of cover. Below it lies the ringing of a mask saved as JPEG.

Image coverOf(const Selection& region, const StepInput& source, Rect part, int shrink) {
    Image cover = region.empty() ? filledImage(part, source.size().shrunk(shrink), 1, 1)
                                 : renderCoverage(region, source, part, shrink);
    if (const SharedImage alpha = source.alpha(part, shrink))
        forEachPixel(part, [&](int x, int y) { cover(0, x, y) *= (*alpha)(0, x, y); });
    return cover;
}

/// Colours under transparency mean nothing, so they must not be mixed in.
Image warpedByAlpha(const Placing::View& view, const Image& colour, const Image& alpha) {
    constexpr float kTrace = 1e-4F;  // Keeps some colour where all is transparent.
    Image weights = alpha.copy(view.read);
    asMat(weights) += kTrace;
    const Image weighted = view.warped(
        computeImage(weights, 3, [&](int c, int x, int y) { return weights(0, x, y) * colour(c, x, y); }));
    weights = view.warped(weights);
    constexpr float kLeastWeight = kTrace / 2, kRinging = 0.02F;
    return computeImage(weighted, 3, [&](int c, int x, int y) {
        const float value = weighted(c, x, y) / greater(weights(0, x, y), kLeastWeight);
        return weights(0, x, y) < kRinging ? within(value, 0, 1) : value;
    });
}

Image landedColour(const Placing& placing, const Placing::View& view, const StepInput& source,
                   const Image& cover) {
    const Selection& region = placing.step.selection("region");
    SharedImage colour = source.pixels(view.read, view.sourceShrink);
    if (region.isMatte()) {
        Image own = colour->copy(view.read);
        own.paste(*source.remember(source.key().add(region.hash()).add(view.sourceShrink),
                                   [&] { return ownColoursOf(region, cover, source, view.sourceShrink); }));
        colour = share(std::move(own));
    }
    const SharedImage alpha = source.alpha(view.read, view.sourceShrink);
    return alpha ? warpedByAlpha(view, *colour, *alpha) : view.warped(*colour);
}

Image rolesFrom(const Image& cover, const Placing::View& view, bool hasAlpha) {
    Image roles = computeImage(cover, 1, [&](int, int x, int y) {
        return cover(0, x, y) > kLeastBlended ? Membrane::kFree : Membrane::kFixed;
    });
    // The rim must have a colour to meet the photo by.
    if (hasAlpha) cv::erode(asMat(roles), asMat(roles), cv::Mat(), {-1, -1}, 1, cv::BORDER_REPLICATE);
    view.markAbsent(roles);
    return roles;
}

void amplify(Image& colour, Rgb gains) {
    parallelRows(colour.bounds().top, colour.bounds().bottom, [&](int y) {
        for (int c = 0; c < 3; ++c) {
            const std::span<float> row = colour.row(c, y);
            toLinear(row);
            for (float& value : row) value *= gains[c];
            toEncoded(row);
        }
    });
}

}  // namespace

bool isPlain(const Step& paste) {
    return paste["own-colours"] == 1 && paste["edge"] == 0;
}

bool fillsItsPlace(const Step& paste) {
    return paste.isOn("fill") && !paste.file("source");
}

Pasting::Pasting(const Step& paste, const StepInput& input) : Placing(paste, input) {
    if (fillsItsPlace(step)) filled = removalOf(step.selection("region"), input);
    if (step["match-light"] == 0 || landed.empty()) return;
    gains = withSource(input, [&](const StepInput& source) {
        return gainsToMatchLight({source, selected}, {input, landed}, step.number("match-light"));
    });
}

SharedImage Pasting::under(const StepInput& target, Rect region, int shrink) const {
    if (!filled || (region & removalExtent(step.selection("region"), target.size()).shrunk(shrink)).empty())
        return target.pixels(region, shrink);
    return share(filled(target, region, shrink));
}

Layer Pasting::layer(const StepInput& target, Rect part, int shrink) const {
    return withSource(target, [&](const StepInput& source) {
        const View view = viewOf(source, target, part, shrink);
        const Selection& region = step.selection("region");
        // The region stays the same while it is dragged, unless earlier steps decide its alpha.
        Hash key = source.hasAlpha() ? source.key() : source.scene().key();
        const SharedImage cover = source.remember(key.add(region.hash()).add(view.sourceShrink), [&] {
            return coverOf(region, source, selectedIn(view), view.sourceShrink);
        });
        Image window = filledImage(view.read, view.sourceFrame, 1, 0);
        window.paste(*cover);
        Layer made{landedColour(*this, view, source, *cover), view.warped(window)};
        convert(made.colour, source, target);
        if (gains != Rgb{1, 1, 1}) amplify(made.colour, gains);
        view.markAbsent(made.cover);  // That is negative.
        parallelRows(part.top, part.bottom, [&](int y) {
            for (float& value : made.cover.row(0, y)) value = within(value, 0, 1);
        });
        if (!isPlain(step)) made.roles = rolesFrom(made.cover, view, source.hasAlpha());
        return made;
    });
}

Image Pasting::blended(const Layer& layer, const Image& photo, int shrink,
                       const std::stop_token& stop) const {
    const float own = step.number("own-colours"), edge = step.number("edge") / float(shrink);
    const Image offset =
        own < 1 ? seamlessOffset(layer.colour, layer.roles, photo, step.is("mode", "mixed"), stop) : Image();
    const Image fade = own > 0 && edge > 0 ? fadeFromRim(layer.roles, edge) : Image();
    return computeImage(layer.colour, 3, [&](int c, int x, int y) {
        const float before = photo(c, x, y), pasted = layer.colour(c, x, y);
        const float seamless =
            offset && layer.roles(0, x, y) == Membrane::kFree ? pasted + offset(c, x, y) : before;
        const float kept = fade ? before + fade(0, x, y) * (pasted - before) : pasted;
        return (1 - own) * seamless + own * kept;
    });
}

Image laidOver(const Image& photo, const Layer& layer, Rect region) {
    Image result = photo.copy(region);
    const Rect part = layer.colour.bounds() & region;
    parallelRows(part.top, part.bottom, [&](int y) {
        for (int c = 0; c < 3; ++c)
            mixRows(photo.at(c, part.left, y), layer.colour.at(c, part.left, y), 1,
                    layer.cover.at(0, part.left, y), {result.at(c, part.left, y), std::size_t(part.width())});
    });
    return result;
}

}  // namespace edgewise
