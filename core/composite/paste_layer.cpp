#include "core/composite/paste_layer.h"

#include <opencv2/imgproc.hpp>

#include "core/composite/removal.h"
#include "core/composite/sky_paste.h"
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

/// Porter and Duff's "over", in place. `alpha` is the photo's, or null.
void layOver(Image& photo, const Image* alpha, const Layer& layer) {
    const Rect part = layer.colour.bounds() & photo.bounds();
    if (part.empty()) return;
    const Image shares = !alpha ? Image() : computeImage(photo.blank(part, 1), 1, [&](int, int x, int y) {
        const float coverage = layer.coverage(0, x, y);
        return coverage > 0 ? coverage / (coverage + (1 - coverage) * (*alpha)(0, x, y)) : 0;
    });
    parallelRows(part.top, part.bottom, [&](int y) {
        for (int c = 0; c < 3; ++c) {
            const std::span<float> row(photo.at(c, part.left, y), part.width());

            mixRows(row.data(), layer.colour.at(c, part.left, y), 1,
                    (shares ? shares : layer.coverage).at(0, part.left, y), row);
        }
    });
}

/// Mirrors a warped picture at each edge of its source, where warping has only repeated that edge.
void mirrorAtEdges(Image& warped, const PasteGeometry::View& view, const StepInput& source) {
    for (int i = 0; i < 9; ++i) {
        const PasteGeometry::View beyond = view.mirrored(i % 3 - 1, i / 3 - 1);
        if (i == 4 || beyond.area.empty()) continue;
        Layer image{beyond.warped(*source.pixels(beyond.read, beyond.sourceShrink)),
                    filledImage(beyond.area, beyond.frame, 1, 1)};
        beyond.markAbsent(image.coverage);
        cv::max(asMat(image.coverage), 0, asMat(image.coverage));
        layOver(warped, nullptr, image);
    }
}

/// Calls `change(row, channel, y)` for each row of `part`.
template <class Change>
void changeRows(Image& image, Rect part, const Change& change) {
    parallelRows(part.top, part.bottom, [&](int y) {
        for (int c = 0; c < image.channels(); ++c)
            vectorised([&] { change(std::span(image.at(c, part.left, y), part.width()), c, y); });
    });
}

}  // namespace

bool isPlainPaste(const Step& paste) {
    return (paste["own-colours"] == 1 && paste["edge"] == 0) || isSkyPaste(paste);
}

bool fillsOldPlace(const Step& paste) {
    return paste.isOn("fill") && !paste.file("source");
}

AnalysedPaste::AnalysedPaste(const Step& paste, const StepInput& input, const PasteMethods& version)
    : PasteGeometry(paste, input), methods(&version) {
    const Selection& mask = step.mask;
    if (fillsOldPlace(step)) removal = methods->fill(step.selection("region"), input);
    const float share = step.number("match-light");
    withSourceOf(step, input, [&](const StepInput& source) {
        shadows = Shadows(*this, source);
        if ((isSkyPaste(step) ? sourceBounds : targetBounds).empty()) return;
        if (isSkyPaste(step)) {
            targetBounds = mask.empty() ? Rect() : boundsOf(mask, input.size());
            if (targetBounds.empty()) return;
            constexpr std::int64_t kSkyPixels = 4'000;
            const int shrink = input.size().shrinkToFit(kSkyPixels);
            if (share > 0)
                landGains =
                    gainsForLand(mask, input, layer(input, input.size().shrunk(shrink).rect(), shrink).colour,
                                 shrink, share);
        } else if (share > 0) {
            gains = methods->matchLight({source, sourceBounds}, {input, targetBounds}, share);
        }
        texture = TextureMatch(*this, source, input);
    });
    // A blur spreads the object.
    if (!targetBounds.empty()) targetBounds = targetBounds.grown(texture.margin(1)) & input.size().rect();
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
    const SharedImage masked = maskOf(step.mask, heldTarget ? *heldTarget : target, part, shrink);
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
        !isPlainPaste(step) && ownShare > 0 && edge > 0
            ? target.memoize(target.key().add(step.values().hash()).add(shrink), softCoverage)
            : share(layer(target, part, shrink).coverage);
    forEachPixel(part, [&](int x, int y) {
        result(0, x, y) += (1 - result(0, x, y)) * (*coverage)(0, x, y) * (masked ? (*masked)(0, x, y) : 1);
    });
    return result;
}

Layer AnalysedPaste::layer(const StepInput& target, Rect part, int shrink) const {
    return withSourceOf(step, target, [&](const StepInput& source) {
        const Rect wider = part.grown(texture.margin(shrink)) & target.size().shrunk(shrink).rect();
        View view = viewOf(source, target, wider, shrink);
        const auto object = objectPicture(step, source);
        const SharedImage colour = object->pixels(view.read, view.sourceShrink);
        const SharedImage alpha = source.alpha(view.read, view.sourceShrink);
        Layer result{alpha ? warpedByAlpha(view, *colour, *alpha) : view.warped(*colour)};
        const bool isSky = isSkyPaste(step);
        if (isSky) {
            result.coverage = alpha ? view.warped(*alpha) : filledImage(wider, view.frame, 1, 1);
            if (!alpha) mirrorAtEdges(result.colour, view, *object);
        } else {
            Image window = filledImage(view.read, view.sourceFrame, 1, 0);
            window.paste(*objectCoverage(step.selection("region"), source, view.sourceShrink));
            result.coverage = view.warped(window);
        }
        convert(result.colour, source, target);
        if (gains != Rgb{1, 1, 1}) applyGains(result.colour, gains);
        // `Membrane::kAbsent` is negative, so the clamp makes it 0.
        if (alpha || !isSky) view.markAbsent(result.coverage);
        changeRows(result.coverage, wider, [](std::span<float> row, int, int) {
            for (float& value : row) value = within(value, 0, 1);
        });
        texture.apply(result.colour, result.coverage, part, shrink,
                      isSky                      ? TextureMatch::Edge::None
                      : step["own-colours"] == 1 ? TextureMatch::Edge::Outline
                      : alpha                    ? TextureMatch::Edge::Colours
                                                 : TextureMatch::Edge::None);
        view.area = part;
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

// Under a matte, a pixel I is m F + (1 - m) B: F is what the mask takes, and B stays in front of the object.
// Replacing F by the layer L gives I + m (L - F), which is "over" with the colour L - (F - I). A new sky also
// tints B, by a gain g: that is g I + m (L - g F).
Image AnalysedPaste::composite(const StepInput& target, const Backdrop& photo, Layer layer, Rect region,
                               int shrink) const {
    Image result = photo.colour->copy(region);
    Rgb tint;
    std::ranges::transform(landGains, tint.begin(), [](float gain) { return std::pow(gain, 1 / 2.2F); });
    if (tint != Rgb{1, 1, 1}) {
        changeRows(result, region, [&](std::span<float> row, int c, int) {
            for (float& value : row) value *= tint[c];
        });
    }
    const Rect part = layer.colour.bounds() & region;
    const Rect shaded = (shadows.bounds() & region.enlarged(shrink)).shrunk(shrink) & region;
    if ((part | shaded).empty()) return result;
    const Selection& mask = step.mask;
    const bool unmixes = mask.isMatte() || (isSkyPaste(step) && mask.feather == 0);
    const StepInput& held = heldTarget ? *heldTarget : target;
    const SharedImage masked = maskOf(mask, held, part | shaded, shrink);
    shadows.darken(result, masked.get(), shrink);
    if (masked && !part.empty()) {
        changeRows(layer.coverage, part, [&](std::span<float> row, int, int y) {
            const float* share = masked->at(0, part.left, y);
            for (float& value : row) value *= *share++;
        });
        if (unmixes) {
            const SharedImage offsets = unmixingOf(mask, *masked, held, part, shrink);
            changeRows(layer.colour, part, [&](std::span<float> row, int c, int y) {
                const float* offset = offsets->at(c, part.left, y);
                for (float& value : row) value -= tint[c] * *offset++;
            });
        }
    }
    layOver(result, photo.alpha.get(), layer);
    if (masked && !part.empty() && unmixes) {
        changeRows(result, part, [&](std::span<float> row, int c, int y) {
            const float* before = photo.colour->at(c, part.left, y);
            for (float& value : row) value = greater(value, lesser(*before++, 0));
        });
    }
    return result;
}

Rect pasteExtent(const Step& paste, Size photo) {
    if (isSkyPaste(paste)) return photo.rect();
    Rect placed = placedBoundsOf(paste, photo);
    if (paste.type->parameter("shadow")) {
        // An object beyond the photo's edge can still cast its shadow in.
        const Size source = paste.file("source") ? paste.file("source")->picture.size() : photo;
        const Selection& region = paste.selection("region");
        const Rect own = region.empty() ? source.rect() : boundsOf(region, source);
        const Rect whole = placementOf(paste)(own.grown(source.longSide() / 100 + 4));
        const int reach = shadowReach(paste, whole.size().longSide()) + widestTextureMargin(paste, photo);
        if (reach > 0 && !own.empty()) placed = placed | (whole.grown(reach) & photo.rect());
        if (!paste.mask.empty()) placed = placed & boundsOf(paste.mask, photo);
    }
    return placed | (fillsOldPlace(paste) ? removalExtent(paste.selection("region"), photo) : Rect());
}

}  // namespace edgewise
