// Section 4.8. The result inside the region is the source plus a membrane that meets the photo at the edge.

#include "core/steps/paste.h"

#include <opencv2/imgproc.hpp>

#include "core/edit/coverage.h"
#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/warp.h"
#include "core/solve/poisson/membrane.h"

namespace edgewise {
namespace {

constexpr std::int64_t kRegionOverviewPixels = 160'000;

/// The source where it lands, with a pixel to spare around the region.
struct Patch {
    Image colour;
    Image roles;  ///< As for Membrane.
};

/// Around all that is selected in the source, a little generously.
Rect regionBounds(const Step& step, const StepInput& source) {
    if (step.selection("region").empty()) return source.hasAlpha() ? source.size().rect() : Rect();
    const int shrink = source.size().shrinkToFit(kRegionOverviewPixels);
    const Rect box =
        fromCv(cv::boundingRect(asMat(*coverageOverview(step.selection("region"), source, shrink)) > 0));
    const int margin = 3 + int(std::max(step.selection("region").grow, 0.)) / shrink;
    return box.empty() ? Rect() : box.grown(margin).enlarged(shrink) & source.size().rect();
}

/// Colours under transparency mean nothing, so the region stays a pixel clear of it.
Image insideOf(const Step& step, const StepInput& source, Rect region, int shrink) {
    const Size frame = source.size().shrunk(shrink);
    Image inside = step.selection("region").empty()
                       ? filledImage(region, frame, 1, 1)
                       : renderCoverage(step.selection("region"), source, region, shrink);
    if (const SharedImage alpha = source.alpha(region, shrink)) {
        Image solid = alpha->copy(region);
        cv::erode(asMat(solid), asMat(solid), cv::Mat(), {-1, -1}, 1, cv::BORDER_REPLICATE);
        forEachPixel(region,
                     [&](int x, int y) { inside(0, x, y) = lesser(inside(0, x, y), solid(0, x, y)); });
    }
    return inside;
}

Patch placeSource(const Step& step, const StepInput& source, const StepInput& target, Rect selected,
                  Rect area, int shrink) {
    const int sourceShrink = std::max(1, int(shrink / step["scale"] + 1e-6));
    const Size from = source.size().shrunk(sourceShrink);
    const Size frame = target.size().shrunk(shrink);
    const Affine toSource = placementOf(step).inverse().between(shrink, sourceShrink);
    const Rect read = warpSource(toSource, area, from);
    Patch patch{warpImage(*source.pixels(read, sourceShrink), toSource, area, frame)};
    convertPrimaries(patch.colour, source.photo().primaries, target.photo().primaries);
    if (step.is("mode", "texture")) {
        patch.colour =
            computeImage(patch.colour, 3, [&](int, int x, int y) { return greyAt(patch.colour, x, y); });
    }

    // The region stays the same while the patch is dragged, unless earlier steps decide its alpha.
    Hash key = source.hasAlpha() ? source.key() : source.original().key();
    const Rect known = selected.shrunk(sourceShrink).grown(4) & from.rect();
    const SharedImage inside =
        target.remember(key.add("inside").add(step.selection("region").hash()).add(sourceShrink),
                        [&] { return insideOf(step, source, known, sourceShrink); });
    Image window = filledImage(read, from, 1, 0);
    window.paste(*inside);
    patch.roles = warpImage(window, toSource, area, frame);
    parallelRows(area.top, area.bottom, [&](int y) {
        const std::span<float> roles = patch.roles.row(0, y);
        for (float& role : roles) role = role > 0.5F ? Membrane::kFree : Membrane::kFixed;
        // A row is a straight line in the source, so it can leave it only at its ends.
        const auto markAbsent = [&](int i) {
            const Point at = toSource(Point{area.left + i + 0.5, y + 0.5});
            const bool absent = at.x < 0 || at.y < 0 || at.x >= from.width || at.y >= from.height;
            if (absent) roles[i] = Membrane::kAbsent;
            return absent;
        };
        int left = 0, right = area.width() - 1;
        while (left <= right && markAbsent(left)) ++left;
        while (left < right && markAbsent(right)) --right;
    });
    return patch;
}

/// What pulls the membrane: the photo at the region's edge and, when gradients are mixed, the photo's own
/// wherever they are the stronger.
Image forcesOn(const Patch& patch, const Image& photo, bool mixed) {
    const Rect area = patch.colour.bounds();
    const Rect inner = area.grown(-1);
    const std::ptrdiff_t row = patch.roles.stride();
    Image forces = filledImage(area, photo.frame(), 3, 0);
    forEachPixel(area, [&](int x, int y) {
        const float* here = patch.roles.at(0, x, y);
        if (*here != Membrane::kFree) return;
        if (!mixed && inner.contains(x, y) &&
            here[-1] + here[1] + here[-row] + here[row] == 4 * Membrane::kFree)
            return;
        for (const auto& [u, v] : {std::pair{x - 1, y}, {x + 1, y}, {x, y - 1}, {x, y + 1}}) {
            const float role = area.contains(u, v) ? patch.roles(0, u, v) : Membrane::kAbsent;
            for (int c = 0; c < 3 && role == Membrane::kFixed; ++c)
                forces(c, x, y) += photo(c, u, v) - patch.colour(c, u, v);
            if (!mixed || role == Membrane::kAbsent) continue;
            Rgb own, other;  // One choice for all channels, or edges would get coloured fringes.
            float lead = 0;
            for (int c = 0; c < 3; ++c) {
                own[c] = patch.colour(c, x, y) - patch.colour(c, u, v);
                other[c] = photo(c, x, y) - photo(c, u, v);
                lead += square(other[c]) - square(own[c]);
            }
            for (int c = 0; c < 3 && lead > 0; ++c) forces(c, x, y) += other[c] - own[c];
        }
    });
    return forces;
}

Image blendPatch(const Step& step, const Patch& patch, const Image& photo, int shrink,
                 const std::stop_token& stop) {
    const Rect area = patch.colour.bounds();
    const float own = step.number("own-colours");
    Image result = forcesOn(patch, photo, step.is("mode", "mixed"));
    if (own < 1) {
        Membrane membrane(patch.roles);
        for (int c = 0; c < 3; ++c) membrane.solve(result, c, stop);
    }
    cv::Mat1f depth;
    if (own > 0)
        cv::distanceTransform(asMat(patch.roles) != Membrane::kFixed, depth, cv::DIST_L2, cv::DIST_MASK_5);
    const float feather = step.number("edge") / float(shrink) + 1;
    forEachPixel(area, [&](int x, int y) {
        const bool inside = patch.roles(0, x, y) == Membrane::kFree;
        const float cover = own > 0 ? smoothStep(0, feather, depth(y - area.top, x - area.left)) : 0;
        for (int c = 0; c < 3; ++c) {
            const float before = photo(c, x, y);
            const float source = patch.colour(c, x, y);
            result(c, x, y) =
                inside ? (1 - own) * (source + result(c, x, y)) + own * (before + cover * (source - before))
                       : before;
        }
    });
    return result;
}

/// Where a paste takes its pixels from and where they land.
struct Placing {
    Step step;
    Rect selected, landed;  ///< In the source's and the photo's own pixels.

    Placing(const Step& paste, const StepInput& input)
        : step(paste),
          selected(regionBounds(step, step.file("source") ? *input.open(step.file("source")) : input)),
          landed(selected.empty() ? Rect() : placementOf(step)(selected) & input.size().rect()) {}

    Rect area(const StepInput& target, int shrink) const {
        return landed.shrunk(shrink).grown(2) & target.size().shrunk(shrink).rect();
    }
    Patch patch(const StepInput& target, Rect part, int shrink) const {
        const Source& file = step.file("source");
        return placeSource(step, file ? *target.open(file) : target, target, selected, part, shrink);
    }
};

Operation analysePaste(const Step& step, const StepInput& input) {
    const Placing placing(step, input);
    if (placing.landed.empty()) return {};
    return {.render = [=, key = step.values().hash()](const StepInput& target, Rect region, int shrink) {
        Image result = target.pixels(region, shrink)->copy(region);
        const Rect area = placing.area(target, shrink);
        if ((area & region).empty()) return result;
        // Every pixel of the patch depends on its whole edge, so it is solved whole, once for each scale.
        result.paste(*target.remember(target.key().add(key).add("patch").add(shrink), [&] {
            const Patch patch = placing.patch(target, area, shrink);
            return blendPatch(placing.step, patch, *target.pixels(area, shrink), shrink, target.stop());
        }));
        return result;
    }};
}

/// What blending adds to the source, in a shrunk patch.
Image addedByBlending(const Step& step, Patch patch, const Image& photo, int shrink,
                      const std::stop_token& stop) {
    // A pixel of mixed roles is fixed.
    forEachPixel(patch.roles.bounds(),
                 [&](int x, int y) { patch.roles(0, x, y) = std::trunc(1.001F * patch.roles(0, x, y)); });
    const Image blended = blendPatch(step, patch, photo, shrink, stop);
    return computeImage(blended, 3,
                        [&](int c, int x, int y) { return blended(c, x, y) - patch.colour(c, x, y); });
}

/// Turns `added` into the photo with the patch on it, to whose colours it is added.
Image laidOver(const Image& photo, const Patch& patch, Image added) {
    const Rect region = added.bounds(), part = patch.colour.bounds() & region;
    parallelRows(region.top, region.bottom, [&](int y) {
        const int count = y >= part.top && y < part.bottom ? part.width() : 0,
                  before = part.left - region.left;
        for (int c = 0; c < 3; ++c) {
            const float* old = photo.at(c, region.left, y);
            float* __restrict out = added.row(c, y).data();
            std::copy(old, old + before, out);
            std::copy(old + before + count, old + region.width(), out + before + count);
            if (count == 0) continue;
            const float *roles = patch.roles.at(0, part.left, y), *source = patch.colour.at(c, part.left, y);
            for (int x = 0; x < count; ++x) {
                const float inside = source[x] + out[before + x], outside = old[before + x];
                out[before + x] = roles[x] == Membrane::kFree ? inside : outside;
            }
        }
    });
    return added;
}

/// What blending adds is smooth but for its rim. So a sketch blends a small copy, and adds the difference to
/// the sharp source.
Image sketchPatch(const Placing& placing, const StepInput& target, Rect region, int shrink) {
    constexpr std::int64_t kBlendedPixels = 20'000, kMostShrunk = 400'000;
    const Rect area = placing.area(target, shrink);
    if ((area & region).empty()) return target.pixels(region, shrink)->copy(region);
    const int coarser = area.size().shrinkToFit(kBlendedPixels);
    const Size frame = target.size().shrunk(shrink);
    const Rect small = placing.area(target, shrink * coarser), whole = small.enlarged(coarser) & frame.rect();
    const auto addedTo = [&](Patch patch, const Image& under) {
        return enlargeImage(
            addedByBlending(placing.step, std::move(patch), under, shrink * coarser, target.stop()), coarser,
            region, frame);
    };
    if (area.area() > kMostShrunk) {
        Patch patch = placing.patch(target, small, shrink * coarser);
        Image added = addedTo(std::move(patch), *target.pixels(small, shrink * coarser));
        const Patch sharp = placing.patch(target, whole & region, shrink);
        return laidOver(*target.pixels(region, shrink), sharp, std::move(added));
    }
    // Earlier steps can come out differently at another scale, so where it is cheap the copy is made from
    // this one.
    const Patch sharp = placing.patch(target, whole, shrink);
    const SharedImage photo = target.pixels(whole | region, shrink);
    return laidOver(
        *photo, sharp,
        addedTo({shrinkImage(sharp.colour, coarser, small), shrinkImage(sharp.roles, coarser, small)},
                shrinkImage(*photo, coarser, small)));
}

Rect pasteExtent(const Step& step, Size photo) {
    constexpr int kResampling = 4;  // Pixels by which shrinking and warping can move the region's edge.
    const Size source = step.file("source") ? step.file("source")->picture.size() : photo;
    const Rect selected =
        step.selection("region").empty() ? source.rect() : boundsOf(step.selection("region"), source);
    return selected.empty()
               ? Rect()
               : placementOf(step)(selected.grown(kResampling)).grown(kResampling) & photo.rect();
}

Steps sketchPaste(const Step&, const Step& now) {
    const auto analyse = [](const Step& step, const StepInput& input) {
        const Placing placing(step, input);
        return placing.landed.empty() ? Operation() : Operation{std::bind_front(sketchPatch, placing)};
    };
    static const StepType kSketch{
        .key = "paste sketch", .parameters = now.type->parameters, .analyse = analyse, .extent = pasteExtent};
    Step sketch = now;
    sketch.type = &kSketch;
    return {sketch};
}

std::optional<Lack> pasteLacks(const Step& step) {
    const Source& source = step.file("source");
    if (!step.selection("region").empty() || (source && source->picture.alpha)) return std::nullopt;
    return Lack{"region", "is required unless the source has transparency"};
}

Parameter position(std::string_view key, std::string_view help) {
    return {.key = key,
            .label = "Position",
            .help = help,
            .least = -1e6,
            .most = 1e6,
            .unit = "px",
            .sliderEnd = 40,
            .place = Parameter::Place::Canvas};
}

}  // namespace

Affine placementOf(const Step& paste) {
    const Point pivot{paste["pivot-x"], paste["pivot-y"]};
    const double scale = paste["scale"];
    return Affine::shift(pivot * -1)
        .then(Affine::scale(paste.isOn("flip") ? -scale : scale, scale))
        .then(Affine::turn(paste["angle"]))
        .then(Affine::shift(pivot + Point{paste["x"], paste["y"]}));
}

StepType pasteStep() {
    using enum Parameter::Kind;
    using enum Parameter::Place;
    return {
        .key = "paste",
        .label = "Paste",
        .summary = "Blend a region of this or another photo in, without a seam",
        .parameters =
            {{.key = "mode",
              .label = "Blend",
              .help = "Mixed lets the photo's texture show through. Texture only takes the photo's colour.",
              .kind = Choice,
              .choices = {{"seamless", "Seamless"},
                          {"mixed", "Mixed gradients"},
                          {"texture", "Texture only"}}},
             {.key = "own-colours",
              .label = "Keep own colours",
              .help = "From the full blend at 0 to a plain feathered paste at 1."},
             {.key = "scale",
              .label = "Scale",
              .help = "The size of the pasted region.",
              .least = 0.05,
              .most = 20,
              .initial = 1,
              .logarithmic = true},
             {.key = "angle",
              .label = "Angle",
              .help = "Turns the pasted region clockwise.",
              .least = -180,
              .most = 180,
              .unit = "°"},
             {.key = "flip",
              .label = "Mirror",
              .help = "Swaps left and right.",
              .kind = Switch,
              .place = Advanced},
             {.key = "edge",
              .label = "Soft edge",
              .help = "Kept colours fade in over this distance.",
              .most = 1000,
              .initial = 8,
              .unit = "px",
              .sliderEnd = 200,
              .place = Advanced},
             position("x", "How far right the source is moved."),
             position("y", "How far down the source is moved."),
             position("pivot-x", "The point of the source about which it is scaled and turned."),
             position("pivot-y", "The same point's distance from the top."),
             {.key = "source",
              .help = "The photo to take the region from (default: this one)",
              .kind = File,
              .place = Canvas},
             {.key = "region",
              .help = "A picture of the source's size, white inside (default: the source's alpha)",
              .kind = Area,
              .place = Canvas}},
        .shorthands = {{"at",
                        "X,Y",
                        "Where the source's top-left corner lands; write --at=-5,10 if negative",
                        {"x", "y"}}},
        .addsColour = true,
        .analyse = analysePaste,
        .extent = pasteExtent,
        .lacks = pasteLacks,
        .sketch = sketchPaste};
}

}  // namespace edgewise
