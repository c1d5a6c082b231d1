#include "core/composite/paste_layer.h"

#include <opencv2/imgproc.hpp>

#include "core/composite/light_match.h"
#include "core/composite/removal.h"
#include "core/edit/coverage.h"
#include "core/image/encoding.h"
#include "core/image/mixing.h"
#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/poisson/seamless.h"

namespace edgewise {
namespace {

constexpr float kLeastBlended = 0.1F;  // Of cover. Below it lies the ringing of a mask saved as JPEG.

Image coverOf(const Selection& region, const StepInput& source, Rect part, int shrink) {
    Image cover = region.empty() ? filledImage(part, source.size().shrunk(shrink), 1, 1)
                                 : renderCoverage(region, source, part, shrink);
    return withoutTransparent(std::move(cover), source, shrink);
}

/// Colours under transparency mean nothing, so they must not be mixed in.
Image warpedByAlpha(const PasteGeometry::View& view, const Image& colour, const Image& alpha) {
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

Image landedColour(const PasteGeometry& placing, const PasteGeometry::View& view, const StepInput& source,
                   const Image& cover) {
    const Selection& region = placing.step.selection("region");
    SharedImage colour = source.pixels(view.read, view.sourceShrink);
    if (region.isMatte()) {
        Image own = colour->copy(view.read);
        own.paste(*source.memoize(source.key().add(region.hash()).add(view.sourceShrink),
                                  [&] { return ownColoursOf(region, cover, source, view.sourceShrink); }));
        colour = share(std::move(own));
    }
    const SharedImage alpha = source.alpha(view.read, view.sourceShrink);
    return alpha ? warpedByAlpha(view, *colour, *alpha) : view.warped(*colour);
}

Image rolesFrom(const Image& cover, const PasteGeometry::View& view, bool hasAlpha) {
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

AnalysedPaste::AnalysedPaste(const Step& paste, const StepInput& input) : PasteGeometry(paste, input) {
    if (fillsItsPlace(step)) removal = removalOf(step.selection("region"), input);
    if (step["match-light"] == 0 || landed.empty()) return;
    gains = withSource(input, [&](const StepInput& source) {
        return gainsToMatchLight({source, selected}, {input, landed}, step.number("match-light"));
    });
}

bool AnalysedPaste::isFilled(const StepInput& target, Rect region, int shrink) const {
    return removal.render &&
           !(region & removalExtent(step.selection("region"), target.size()).shrunk(shrink)).empty();
}

SharedImage AnalysedPaste::alphaUnder(const StepInput& target, Rect region, int shrink) const {
    if (!target.hasAlpha() || !isFilled(target, region, shrink)) return target.alpha(region, shrink);
    return share(removal.renderAlpha(target, region, shrink));
}

Backdrop AnalysedPaste::under(const StepInput& target, Rect region, int shrink) const {
    return {isFilled(target, region, shrink) ? share(removal.render(target, region, shrink))
                                             : target.pixels(region, shrink),
            alphaUnder(target, region, shrink)};
}

Image AnalysedPaste::alpha(const StepInput& target, Rect region, int shrink) const {
    Image result = alphaUnder(target, region, shrink)->copy(region);
    const Rect whole = landed.empty() ? Rect() : area(target, shrink), part = whole & region;
    if (part.empty()) return result;
    const float own = step.number("own-colours"), edge = step.number("edge") / float(shrink);
    // On a clear ground a soft edge has nothing to fade into, so it fades out. That needs the whole rim.
    const auto softCover = [&] {
        Layer all = layer(target, whole, shrink);
        const Image fade = fadeFromRim(all.roles, edge);
        return computeImage(
            fade, 1, [&](int, int x, int y) { return all.cover(0, x, y) * (1 - own * (1 - fade(0, x, y))); });
    };
    const SharedImage cover =
        own > 0 && edge > 0 ? target.memoize(target.key().add(step.values().hash()).add(shrink), softCover)
                            : share(layer(target, part, shrink).cover);
    forEachPixel(part, [&](int x, int y) { result(0, x, y) += (1 - result(0, x, y)) * (*cover)(0, x, y); });
    return result;
}

Layer AnalysedPaste::layer(const StepInput& target, Rect part, int shrink) const {
    return withSource(target, [&](const StepInput& source) {
        const View view = viewOf(source, target, part, shrink);
        const Selection& region = step.selection("region");
        // The region stays the same while it is dragged, unless earlier steps decide its alpha.
        Hash key = source.hasAlpha() ? source.key() : source.scene().key();
        const SharedImage cover = source.memoize(key.add(region.hash()).add(view.sourceShrink), [&] {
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

Image AnalysedPaste::blended(const Layer& layer, const Backdrop& backdrop, int shrink,
                             const std::stop_token& stop) const {
    // Colours under transparency mean nothing: the layer's own stand in for them, and the rim is free there.
    Image shown, roles;
    if (const SharedImage& opacity = backdrop.alpha) {
        shown = computeImage(layer.colour, 3, [&](int c, int x, int y) {
            return std::lerp(layer.colour(c, x, y), (*backdrop.colour)(c, x, y), (*opacity)(0, x, y));
        });
        roles = computeImage(layer.roles, 1, [&](int, int x, int y) {
            const float role = layer.roles(0, x, y);
            return role == Membrane::kFixed && (*opacity)(0, x, y) < 0.5F ? Membrane::kAbsent : role;
        });
    }
    const Image& photo = shown ? shown : *backdrop.colour;
    const float own = step.number("own-colours"), edge = step.number("edge") / float(shrink);
    const Image offset = own < 1 ? seamlessOffset(layer.colour, roles ? roles : layer.roles, photo,
                                                  step.is("mode", "mixed"), stop)
                                 : Image();
    const Image fade = own > 0 && edge > 0 ? fadeFromRim(layer.roles, edge) : Image();
    return computeImage(layer.colour, 3, [&](int c, int x, int y) {
        const float before = photo(c, x, y), pasted = layer.colour(c, x, y);
        const float seamless =
            offset && layer.roles(0, x, y) == Membrane::kFree ? pasted + offset(c, x, y) : before;
        const float kept = fade ? before + fade(0, x, y) * (pasted - before) : pasted;
        return (1 - own) * seamless + own * kept;
    });
}

Image laidOver(const Backdrop& photo, const Layer& layer, Rect region) {
    Image result = photo.colour->copy(region);
    const Rect part = layer.colour.bounds() & region;
    const Image shares =
        !photo.alpha || part.empty()
            ? Image()
            : computeImage(result.blank(part, 1), 1, [&](int, int x, int y) {
                  const float cover = layer.cover(0, x, y);
                  return cover > 0 ? cover / (cover + (1 - cover) * (*photo.alpha)(0, x, y)) : 0;
              });
    parallelRows(part.top, part.bottom, [&](int y) {
        for (int c = 0; c < 3; ++c)
            mixRows(photo.colour->at(c, part.left, y), layer.colour.at(c, part.left, y), 1,
                    (shares ? shares : layer.cover).at(0, part.left, y),
                    {result.at(c, part.left, y), std::size_t(part.width())});
    });
    return result;
}

Rect pasteExtent(const Step& paste, Size photo) {
    return landingOf(paste, photo) |
           (fillsItsPlace(paste) ? removalExtent(paste.selection("region"), photo) : Rect());
}

}  // namespace edgewise
