// The Flash pair step (section 4.5 of the paper). The noisy ambient photo is filtered with the flash photo as
// its guide, then takes that photo's detail (Petschnigg et al. 2004). The flash's own shadows and speculars,
// its artefacts, are first filled in from the ambient photo. Whatever else the ambient photo shows above its
// noise, such as back light, is then put back.

#include "core/steps/flash.h"

#include <opencv2/imgproc.hpp>

#include "core/edit/filter_parameters.h"
#include "core/edit/sampling.h"
#include "core/filter/sparse_norm.h"
#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/warp.h"
#include "core/solve/merge/alignment.h"
#include "core/solve/noise/denoising.h"

namespace edgewise {
namespace {

/// An encoded value that is added to both sides of a ratio, to keep it stable near black.
constexpr float kRatioOffset = 0.02F;
/// A larger offset for the ratio of flash to ambient, which must not follow noise.
constexpr float kFlashGainOffset = 0.1F;
/// The radius, in pixels, at which the ambient photo is smoothed before it fills an artefact.
constexpr int kRepairRadius = 3;

/// The flash photo, aligned with the ambient one and compared with it on a small copy.
struct FlashPair {
    Source guide;
    /// From the ambient photo's source pixels to the flash photo's.
    Affine toGuide;
    int overviewShrink = 1;
    /// Shrunk by `overviewShrink`. Channel 0 is the mask of artefacts, from 0 to 1. Channel 1 is the local
    /// mean ratio of flash to ambient.
    Image artefacts;

    /// For each channel, the ambient photo's mean over the flash photo's.
    Rgb tint{};

    std::size_t bytes() const { return artefacts.bytes(); }

    /// The flash photo, warped onto a region of the ambient one and converted to its primaries.
    Image flashAt(const StepInput& input, Rect region, int shrink) const {
        const int guideShrink = std::max(1, int(shrink * toGuide.xAxis.length() + 0.1));
        const Affine mapping = toGuide.between(shrink, guideShrink);
        const SharedImage pixels = input.open(guide)->pixels(
            warpSource(mapping, region, guide->picture.size().shrunk(guideShrink)), guideShrink);
        Image flash = warpImage(*pixels, mapping, region, input.size().shrunk(shrink));
        convertPrimaries(flash, guide->picture.primaries, input.photo().primaries);
        return flash;
    }
};

/// Makes `FlashPair::artefacts`. A shadow is where the flash adds much less than it does around; a specular
/// is where it adds much more, and clips.
Image findFlashArtefacts(const Image& ambient, const Image& flash, const std::stop_token& stop) {
    const auto smoothedGrey = [](const Image& photo) {
        Image grey = greyImage(photo);
        cv::blur(asMat(grey), asMat(grey), {3, 3});
        return grey;
    };
    const Image flashGrey = smoothedGrey(flash), ambientGrey = smoothedGrey(ambient);
    constexpr float kUnitsPerStop = 0.125F;  // Eight stops fit the filter's range.
    // The local mean's radius is the long side divided by this.
    constexpr int kRadiiAcross = 30;
    // Where each kind of artefact fades in, in stops of gain above the local mean.
    constexpr float kShadowFrom = -0.45F, kShadowTo = -0.75F, kSpecularFrom = 0.15F, kSpecularTo = 0.35F;
    // The encoded greys between which the flash photo comes to count as clipped.
    constexpr float kClipsFrom = 0.85F, kClipsTo = 0.95F;
    const Image gain = computeImage(flashGrey, 1, [&](int, int x, int y) {
        return 0.5F + kUnitsPerStop * std::log2((greater(flashGrey(0, x, y), 0) + kFlashGainOffset) /
                                                (greater(ambientGrey(0, x, y), 0) + kFlashGainOffset));
    });
    const Image meanGain = sparseNormFilter(
        gain, gain.bounds(), {.p = 2, .radius = 1 + gain.frame().longSide() / kRadiiAcross, .stop = stop}, 2);
    Image artefacts = computeImage(gain, 2, [&](int c, int x, int y) {
        if (c == 1) return std::exp2((meanGain(0, x, y) - 0.5F) / kUnitsPerStop);
        const float residual = (gain(0, x, y) - meanGain(0, x, y)) / kUnitsPerStop;
        return greater(smoothStep(kShadowFrom, kShadowTo, residual),
                       smoothStep(kClipsFrom, kClipsTo, flashGrey(0, x, y)) *
                           smoothStep(kSpecularFrom, kSpecularTo, residual));
    });
    cv::dilate(asMat(artefacts), asMat(artefacts), cv::Mat::ones(5, 5, CV_8U));
    cv::blur(asMat(artefacts), asMat(artefacts), {3, 3});
    return artefacts;
}

FlashPair analysePair(const Step& step, const StepInput& input) {
    FlashPair pair{.guide = step.file("guide"), .overviewShrink = input.size().shrinkToFit(kAlignedPixels)};
    const double scale = double(pair.guide->picture.size().longSide()) / input.size().longSide();
    pair.toGuide = Affine::scale(scale, scale);
    const SharedImage ambient = input.whole(pair.overviewShrink);
    if (step.isOn("align")) {
        const Affine found =
            findAlignment(*ambient, pair.flashAt(input, ambient->bounds(), pair.overviewShrink));
        if (found != Affine())
            pair.toGuide = Affine::scale(1. / pair.overviewShrink, 1. / pair.overviewShrink)
                               .then(found)
                               .then(Affine::scale(scale * pair.overviewShrink, scale * pair.overviewShrink));
    }
    const Image flash = pair.flashAt(input, ambient->bounds(), pair.overviewShrink);
    pair.artefacts = findFlashArtefacts(*ambient, flash, input.stop());
    const auto level = [](const Image& photo, int c) {
        return greater(float(cv::mean(asMat(photo, c))[0]), 0) + kRatioOffset;
    };
    for (int c = 0; c < 3; ++c) pair.tint[c] = level(*ambient, c) / level(flash, c);
    return pair;
}

/// Replaces the artefacts in `flash` by the smoothed ambient photo, scaled to the flash's brightness and
/// colour.
void repairFlash(Image& flash, const Image& ambient, const FlashPair& pair, int shrink,
                 const std::stop_token& stop) {
    // Mask values up to the first are ignored, so a tile below the second can be skipped without a seam.
    constexpr float kIgnoredMask = 0.01F;
    constexpr float kSkippedMask = 0.009F;
    const FilterOptions smoothing{.p = 0.5F, .radius = kRepairRadius, .threshold = 0.1F};
    const double factor = double(pair.overviewShrink) / shrink;
    const std::vector<Rect> tiles =
        cutIntoTiles(flash.bounds(), divideUp(flash.width(), 128), divideUp(flash.height(), 128));
    const float greyTint = greyOf(pair.tint[0], pair.tint[1], pair.tint[2]);
    const auto repairTile = [&](int i) {
        const Rect tile = tiles[i];
        const Rect coarse = Affine::scale(1 / factor, 1 / factor)(tile).grown(1) & pair.artefacts.bounds();
        if (cv::norm(asMat(pair.artefacts)(placeIn(pair.artefacts, coarse)), cv::NORM_INF) < kSkippedMask)
            return;
        const Image artefacts = enlargeImage(pair.artefacts, factor, tile, flash.frame());
        const Image smoothed = sparseNormFilter(ambient, tile, smoothing);
        forEachPixel(tile, [&](int x, int y) {
            const float share = greater(artefacts(0, x, y) - kIgnoredMask, 0) / (1 - kIgnoredMask);
            for (int c = 0; c < 3; ++c)
                flash(c, x, y) +=
                    share *
                    (artefacts(1, x, y) * (smoothed(c, x, y) * greyTint / pair.tint[c] + kFlashGainOffset) -
                     kFlashGainOffset - flash(c, x, y));
        });
    };
    parallelFor(int(tiles.size()), repairTile, stop);
}

/// The ambient photo's tones with the flash photo's edges and detail:
///
///     A' + detail (F - F') A' / F'
///
/// A' and F' are the ambient and the flash photo after a joint filter that the flash photo's grey guides.
Image transferDetail(const Step& step, const FilterOptions& filter, const Image& ambient, const Image& flash,
                     Rect region, float range) {
    constexpr float kMostDetailGain = 4;  // Beyond it, the flash photo's own noise would show.
    const Rect window = flash.bounds();
    const Image guide = greyImage(flash);
    Image both = flash.blank(6);
    parallelRows(window.top, window.bottom, [&](int y) {
        for (int c = 0; c < 6; ++c)
            std::copy_n((c < 3 ? ambient : flash).at(c % 3, window.left, y), window.width(),
                        both.row(c, y).begin());
    });
    const Image bases = jointFilter({both, guide, range}, region, filter);
    Image clean = bases.blank(3);
    parallelRows(region.top, region.bottom, [&, detail = step.number("detail")](int y) {
        for (int c = 0; c < 3; ++c) {
            const float *ambientBase = bases.at(c, region.left, y),
                        *flashBase = bases.at(3 + c, region.left, y), *flashRow = flash.at(c, region.left, y);
            const std::span<float> out = clean.row(c, y);
            for (std::size_t x = 0; x < out.size(); ++x)
                out[x] = ambientBase[x] + detail * (flashRow[x] - flashBase[x]) *
                                              lesser((greater(ambientBase[x], 0) + kRatioOffset) /
                                                         (greater(flashBase[x], 0) + kRatioOffset),
                                                     kMostDetailGain);
        }
    });
    return clean;
}

/// The flash photo's grey with the colours of `clean`, the denoised ambient photo (the paper's figure 9d).
/// Where that is too dark or blown to have a colour, the flash photo's colour times `tint` serves.
Image recolour(const Image& flash, const Image& clean, Rect region, Rgb tint) {
    // The encoded greys between which the ambient colour fades in, and out again.
    constexpr float kTooDark = 0.06F, kLightEnough = 0.25F, kDarkEnough = 0.6F, kTooLight = 0.85F;
    Image result = flash.blank(region, 3);
    forEachPixel(region, [&](int x, int y) {
        const Rgb tinted{tint[0] * flash(0, x, y), tint[1] * flash(1, x, y), tint[2] * flash(2, x, y)};
        const float flashGrey = greyAt(flash, x, y), cleanGrey = greyAt(clean, x, y),
                    tintedGrey = greyOf(tinted[0], tinted[1], tinted[2]);
        const float confidence =
            smoothStep(kTooDark, kLightEnough, cleanGrey) * smoothStep(kTooLight, kDarkEnough, cleanGrey);
        const auto aboveGrey = [&](int c) {
            return flashGrey *
                   (confidence * (clean(c, x, y) - cleanGrey) / (greater(cleanGrey, 0) + kRatioOffset) +
                    (1 - confidence) * (tinted[c] - tintedGrey) / (greater(tintedGrey, 0) + kRatioOffset));
        };
        const Rgb colour = colourFrom(flashGrey, aboveGrey(0), aboveGrey(2));
        for (int c = 0; c < 3; ++c) result(c, x, y) = colour[c];
    });
    return result;
}

Image renderFlash(const Step& step, bool isFine, const std::shared_ptr<const FlashPair>& pair,
                  const StepInput& input, Rect region, int shrink) {
    const int radius = draftRadius(step.whole("radius"), shrink);
    const Rect frame = input.size().shrunk(shrink).rect();
    const Rect window = region.grown(radius) & frame;
    const SharedImage ambient = input.pixels(window.grown(kRepairRadius), shrink);
    const SharedImage alpha = input.alpha(window, shrink);
    Image flash = pair->flashAt(input, window, shrink);
    const Image unrepaired = step.is("mode", "recolour") ? flash.copy(region) : Image();
    repairFlash(flash, *ambient, *pair, shrink, input.stop());
    // The largest encoded values that the joint filter must hold.
    constexpr int kOrdinaryRange = 4, kHdrRange = 32;
    const FilterOptions filter{.p = step.number("p"),
                               .radius = radius,
                               .threshold = step.number("threshold"),
                               .mass = alpha.get(),
                               .stop = input.stop(),
                               .isFine = isFine};
    Image clean = transferDetail(step, filter, *ambient, flash, region,
                                 input.photo().highDynamicRange ? kHdrRange : kOrdinaryRange);
    if (unrepaired) return recolour(unrepaired, clean, region, pair->tint);
    return clean;
}

/// Adds Ambient detail to the estimate: the ambient photo's difference from it is denoised and added back.
Operation analyseFlash(const Step& step, const StepInput& input) {
    Operation operation = flashEstimate(step, input);
    if (!operation.render || step.is("mode", "recolour") || step["shadows"] == 0) return operation;
    operation.render = [estimate = operation.render, noise = noiseProfileOf(input),
                        share = step.number("shadows")](const StepInput& from, Rect region, int shrink) {
        const Rect window = region.grown(denoisingMargin(shrink)) & from.size().shrunk(shrink).rect();
        const Image guess = estimate(from, window, shrink);
        const SharedImage alpha = from.alpha(window, shrink);
        const Image clean = denoised(
            *from.pixels(window, shrink), region,
            {.noise = *noise, .shrink = shrink, .guess = &guess, .alpha = alpha.get(), .stop = from.stop()});
        return computeImage(clean, 3, [&](int c, int x, int y) {
            return guess(c, x, y) + share * (clean(c, x, y) - guess(c, x, y));
        });
    };
    operation.reach += denoisingMargin(1) / 2;
    return operation;
}

}  // namespace

Operation flashEstimate(const Step& step, const StepInput& input, bool isFine) {
    const Source& guide = step.file("guide");
    if (!guide) return {};
    requireSameShape(*guide.file, input.size());
    const auto pair = input.memoize(input.key().add("pair").add(guide.hash()).add(step.isOn("align")),
                                    [&] { return analysePair(step, input); });
    return {.render = std::bind_front(renderFlash, step, isFine, pair),
            .reach = step.whole("radius"),
            .isSlow = true,
            .heldBytes = pair->bytes()};
}

void requireSameShape(const Asset& guide, Size photo) {
    const Size size = guide.picture.size();
    if (std::abs(double(size.width) * photo.height - double(size.height) * photo.width) <=
        std::max(size.longSide(), photo.longSide()))
        return;
    throw FileError(guide.name,
                    "is " + toText(size) + ", which is not the shape of the photo, " + toText(photo));
}

StepType flashStep() {
    using enum Parameter::Kind;
    return {
        .key = "flash",
        .version = 2,
        .label = "Flash pair",
        .group = StepGroup::Repair,
        .summary = "Clean a noisy available-light photo with a flash photo of the same scene",
        .parameters =
            {{.key = "guide",
              .label = "Flash photo",
              .help = "The same scene with flash",
              .kind = File,
              .required = true,
              .file = {.check = requireSameShape}},
             {.key = "mode",
              .label = "Result",
              .help =
                  "The ambient photo without its noise, or the flash photo in the ambient light's colours.",
              .kind = Choice,
              .choices = {{"denoise", "Ambient, denoised"}, {"recolour", "Flash, recoloured"}}},
             {.key = "detail",
              .label = "Flash detail",
              .help = "How much fine detail is taken from the flash photo.",
              .most = 2,
              .initial = 1},
             {.key = "shadows",
              .label = "Ambient detail",
              .help = "Keeps the shadows and back light that only the ambient photo shows. Lower it if "
                      "blotches remain.",
              .initial = 1,
              .shownWhen = {"mode", "denoise"}},
             radiusParameter(11, "Larger values remove coarser noise.", 100, 1000),
             {.key = "align",
              .label = "Align a hand-held pair",
              .help = "Shifts and turns the flash photo to fit.",
              .kind = Switch,
              .initial = true,
              .place = Parameter::Place::Advanced},
             normParameter(0.2),
             thresholdParameter(0.04)},
        .presets = {{"Keep the mood", {{"detail", 0.6}, {"radius", 6}}},
                    {"Very noisy", {{"radius", 24}}},
                    {"Warm up the flash", {{"mode", "recolour"}}}},
        .addsColour = true,
        .analyse = analyseFlash};
}

}  // namespace edgewise
