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

/// Pixels are blended only above this coverage. Below it lies the ringing of a mask saved as JPEG.
constexpr float kLeastBlendedCoverage = 0.1F;

/// The selection's coverage times the source's alpha. An empty selection takes everything.
Image sourceCoverage(const Selection& region, const StepInput& source, Rect part, int shrink) {
    Image coverage = region.empty() ? filledImage(part, source.size().shrunk(shrink), 1, 1)
                                    : renderCoverage(region, source, part, shrink);
    return withoutTransparent(std::move(coverage), source, shrink);
}

/// Warps colours premultiplied by alpha, and divides again: colours under transparency mean nothing, so they
/// must not be mixed in.
Image warpedByAlpha(const PasteGeometry::View& view, const Image& colour, const Image& alpha) {
    // Added to alpha, so that some colour remains where all is transparent.
    constexpr float kAlphaOffset = 1e-4F;
    Image weights = alpha.copy(view.read);
    asMat(weights) += kAlphaOffset;
    const Image weighted = view.warped(
        computeImage(weights, 3, [&](int c, int x, int y) { return weights(0, x, y) * colour(c, x, y); }));
    weights = view.warped(weights);
    // Below a weight of `kRinging`, the quotient is clamped, since it magnifies the resampling's ringing.
    constexpr float kLeastWeight = kAlphaOffset / 2, kRinging = 0.02F;
    return computeImage(weighted, 3, [&](int c, int x, int y) {
        const float value = weighted(c, x, y) / greater(weights(0, x, y), kLeastWeight);
        return weights(0, x, y) < kRinging ? within(value, 0, 1) : value;
    });
}

/// The source's colours, warped onto the view. Under a matte they are the foreground's, without the old
/// background that showed through it.
Image warpedColour(const PasteGeometry& geometry, const PasteGeometry::View& view, const StepInput& source,
                   const Image& coverage) {
    const Selection& region = geometry.step.selection("region");
    SharedImage colour = source.pixels(view.read, view.sourceShrink);
    if (region.isMatte()) {
        Image foreground = colour->copy(view.read);
        foreground.paste(*source.memoize(source.key().add(region.hash()).add(view.sourceShrink), [&] {
            return subjectColoursOf(region, coverage, source, view.sourceShrink);
        }));
        colour = share(std::move(foreground));
    }
    const SharedImage alpha = source.alpha(view.read, view.sourceShrink);
    return alpha ? warpedByAlpha(view, *colour, *alpha) : view.warped(*colour);
}

/// The `Membrane` roles: free where the region covers a pixel, absent beyond the source, and fixed elsewhere.
Image rolesFrom(const Image& coverage, const PasteGeometry::View& view, bool hasAlpha, bool isWide) {
    Image roles = computeImage(coverage, 1, [&](int, int x, int y) {
        return coverage(0, x, y) > kLeastBlendedCoverage ? Membrane::kFree : Membrane::kFixed;
    });
    // With alpha, the free area shrinks by a pixel, so that its rim has a source colour to meet the photo by.
    if (hasAlpha) cv::erode(asMat(roles), asMat(roles), cv::Mat(), {-1, -1}, 1, cv::BORDER_REPLICATE);
    // A wide window would read beyond that rim, where the colours may mean nothing.
    if (hasAlpha && isWide) asMat(roles).setTo(Membrane::kAbsent, asMat(coverage) <= kLeastBlendedCoverage);
    view.markAbsent(roles);
    return roles;
}

/// Multiplies encoded colours by `gains` in linear light.
void applyGains(Image& colour, Rgb gains) {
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

bool isPlainPaste(const Step& paste) {
    return paste["own-colours"] == 1 && paste["edge"] == 0;
}

bool fillsOldPlace(const Step& paste) {
    return paste.isOn("fill") && !paste.file("source");
}

AnalysedPaste::AnalysedPaste(const Step& paste, const StepInput& input) : PasteGeometry(paste, input) {
    if (fillsOldPlace(step)) removal = removalOf(step.selection("region"), input);
    if (step["match-light"] == 0 || targetBounds.empty()) return;
    gains = withSource(input, [&](const StepInput& source) {
        return gainsToMatchLight({source, sourceBounds}, {input, targetBounds}, step.number("match-light"));
    });
}

bool AnalysedPaste::overlapsFill(const StepInput& target, Rect region, int shrink) const {
    return removal.render &&
           !(region & removalExtent(step.selection("region"), target.size()).shrunk(shrink)).empty();
}

SharedImage AnalysedPaste::backdropAlpha(const StepInput& target, Rect region, int shrink) const {
    if (!target.hasAlpha() || !overlapsFill(target, region, shrink)) return target.alpha(region, shrink);
    return share(removal.renderAlpha(target, region, shrink));
}

Backdrop AnalysedPaste::backdropIn(const StepInput& target, Rect region, int shrink) const {
    return {overlapsFill(target, region, shrink) ? share(removal.render(target, region, shrink))
                                                 : target.pixels(region, shrink),
            backdropAlpha(target, region, shrink)};
}

Image AnalysedPaste::alpha(const StepInput& target, Rect region, int shrink) const {
    Image result = backdropAlpha(target, region, shrink)->copy(region);
    const Rect whole = targetBounds.empty() ? Rect() : area(target, shrink), part = whole & region;
    if (part.empty()) return result;
    const float ownShare = step.number("own-colours"), edge = step.number("edge") / float(shrink);
    // On a transparent backdrop a soft edge has no colour to fade into, so its alpha fades out instead. That
    // needs the whole rim.
    const auto softCoverage = [&] {
        Layer all = layer(target, whole, shrink);
        const Image fade = fadeFromRim(all.roles, edge);
        return computeImage(fade, 1, [&](int, int x, int y) {
            return all.coverage(0, x, y) * (1 - ownShare * (1 - fade(0, x, y)));
        });
    };
    const SharedImage coverage =
        ownShare > 0 && edge > 0
            ? target.memoize(target.key().add(step.values().hash()).add(shrink), softCoverage)
            : share(layer(target, part, shrink).coverage);
    forEachPixel(part,
                 [&](int x, int y) { result(0, x, y) += (1 - result(0, x, y)) * (*coverage)(0, x, y); });
    return result;
}

Layer AnalysedPaste::layer(const StepInput& target, Rect part, int shrink) const {
    return withSource(target, [&](const StepInput& source) {
        const View view = viewOf(source, target, part, shrink);
        const Selection& region = step.selection("region");
        // The coverage stays cached while the region is dragged, unless earlier steps decide the source's
        // alpha.
        Hash key = source.hasAlpha() ? source.key() : source.scene().key();
        const SharedImage coverage = source.memoize(key.add(region.hash()).add(view.sourceShrink), [&] {
            return sourceCoverage(region, source, selectedIn(view), view.sourceShrink);
        });
        Image window = filledImage(view.read, view.sourceFrame, 1, 0);
        window.paste(*coverage);
        Layer result{warpedColour(*this, view, source, *coverage), view.warped(window)};
        convert(result.colour, source, target);
        if (gains != Rgb{1, 1, 1}) applyGains(result.colour, gains);
        view.markAbsent(result.coverage);  // `Membrane::kAbsent` is negative, so the clamp makes it 0.
        parallelRows(part.top, part.bottom, [&](int y) {
            for (float& value : result.coverage.row(0, y)) value = within(value, 0, 1);
        });
        if (!isPlainPaste(step))
            result.roles =
                rolesFrom(result.coverage, view, source.hasAlpha(), blendRadiusOf(step, shrink) > 0);
        return result;
    });
}

Image AnalysedPaste::blended(const Layer& layer, const Backdrop& backdrop, int shrink,
                             const std::stop_token& stop) const {
    // Colours under transparency mean nothing: the layer's own stand in for them, and the rim is marked
    // absent there, which leaves the boundary free.
    Image visibleBackdrop, roles;
    if (const SharedImage& opacity = backdrop.alpha) {
        visibleBackdrop = computeImage(layer.colour, 3, [&](int c, int x, int y) {
            return std::lerp(layer.colour(c, x, y), (*backdrop.colour)(c, x, y), (*opacity)(0, x, y));
        });
        roles = computeImage(layer.roles, 1, [&](int, int x, int y) {
            const float role = layer.roles(0, x, y);
            return role == Membrane::kFixed && (*opacity)(0, x, y) < 0.5F ? Membrane::kAbsent : role;
        });
    }
    const Image& photo = visibleBackdrop ? visibleBackdrop : *backdrop.colour;
    const float ownShare = step.number("own-colours"), edge = step.number("edge") / float(shrink);
    const Image& solved = roles ? roles : layer.roles;
    const int radius = blendRadiusOf(step, shrink);
    const Image offset = ownShare == 1 ? Image()
                         : radius > 0
                             ? nonLocalOffset(layer.colour, solved, photo, radius, stop)
                             : seamlessOffset(layer.colour, solved, photo, step.is("mode", "mixed"), stop);
    const Image fade = ownShare > 0 && edge > 0 ? fadeFromRim(layer.roles, edge) : Image();
    return computeImage(layer.colour, 3, [&](int c, int x, int y) {
        const float before = photo(c, x, y), pasted = layer.colour(c, x, y);
        const float seamless =
            offset && layer.roles(0, x, y) == Membrane::kFree ? pasted + offset(c, x, y) : before;
        const float unblended = fade ? before + fade(0, x, y) * (pasted - before) : pasted;
        return (1 - ownShare) * seamless + ownShare * unblended;
    });
}

Image compositeOver(const Backdrop& photo, const Layer& layer, Rect region) {
    Image result = photo.colour->copy(region);
    const Rect part = layer.colour.bounds() & region;
    const Image shares =
        !photo.alpha || part.empty()
            ? Image()
            : computeImage(result.blank(part, 1), 1, [&](int, int x, int y) {
                  const float coverage = layer.coverage(0, x, y);
                  return coverage > 0 ? coverage / (coverage + (1 - coverage) * (*photo.alpha)(0, x, y)) : 0;
              });
    parallelRows(part.top, part.bottom, [&](int y) {
        for (int c = 0; c < 3; ++c)
            mixRows(photo.colour->at(c, part.left, y), layer.colour.at(c, part.left, y), 1,
                    (shares ? shares : layer.coverage).at(0, part.left, y),
                    {result.at(c, part.left, y), std::size_t(part.width())});
    });
    return result;
}

Rect pasteExtent(const Step& paste, Size photo) {
    return placedBoundsOf(paste, photo) |
           (fillsOldPlace(paste) ? removalExtent(paste.selection("region"), photo) : Rect());
}

}  // namespace edgewise
