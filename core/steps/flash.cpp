// Section 4.5. The ambient photo is filtered with the flash photo as its guide, then takes that photo's
// detail (Petschnigg et al. 2004). Shadows and speculars of the flash are first mended from the ambient
// photo. Whatever else the ambient photo shows above its noise, such as back light, is then put back.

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

constexpr float kBlack = 0.02F;     // Added to both sides of a ratio.
constexpr float kGainBlack = 0.1F;  // The same for the flash's gain, which must not follow noise.
constexpr int kMendRadius = 3;

struct FlashPair {
    Source guide;
    Affine toGuide;
    int overview = 1;
    Image faults;  ///< At the overview's size: how far the flash photo misleads, and its usual gain over the
                   ///< ambient one there.

    Rgb tint{};  ///< The ambient light's colour against the flash's.

    std::size_t bytes() const { return faults.bytes(); }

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

/// A shadow is where the flash adds much less than it does around; a specular is where it adds much more, and
/// clips.
Image findFaults(const Image& ambient, const Image& flash, const std::stop_token& stop) {
    const auto smoothedGrey = [](const Image& photo) {
        Image grey = greyImage(photo);
        cv::blur(asMat(grey), asMat(grey), {3, 3});
        return grey;
    };
    const Image lit = smoothedGrey(flash), unlit = smoothedGrey(ambient);
    constexpr float kUnitsPerStop = 0.125F;  // Eight stops fit the filter's range.
    constexpr int kRadiiAcross = 30;
    constexpr float kShadowFrom = -0.45F, kShadowTo = -0.75F, kSpecularFrom = 0.15F,
                    kSpecularTo = 0.35F;  // Stops.
    constexpr float kClipsFrom = 0.85F, kClipsTo = 0.95F;
    const Image gain = computeImage(lit, 1, [&](int, int x, int y) {
        return 0.5F + kUnitsPerStop * std::log2((greater(lit(0, x, y), 0) + kGainBlack) /
                                                (greater(unlit(0, x, y), 0) + kGainBlack));
    });
    const Image usual = sparseNormFilter(
        gain, gain.bounds(), {.p = 2, .radius = 1 + gain.frame().longSide() / kRadiiAcross, .stop = stop}, 2);
    Image faults = computeImage(gain, 2, [&](int c, int x, int y) {
        if (c == 1) return std::exp2((usual(0, x, y) - 0.5F) / kUnitsPerStop);
        const float residual = (gain(0, x, y) - usual(0, x, y)) / kUnitsPerStop;
        return greater(smoothStep(kShadowFrom, kShadowTo, residual),
                       smoothStep(kClipsFrom, kClipsTo, lit(0, x, y)) *
                           smoothStep(kSpecularFrom, kSpecularTo, residual));
    });
    cv::dilate(asMat(faults), asMat(faults), cv::Mat::ones(5, 5, CV_8U));
    cv::blur(asMat(faults), asMat(faults), {3, 3});
    return faults;
}

FlashPair matchPair(const Step& step, const StepInput& input) {
    FlashPair pair{.guide = step.file("guide"), .overview = input.size().shrinkToFit(kAlignedPixels)};
    const double scale = double(pair.guide->picture.size().longSide()) / input.size().longSide();
    pair.toGuide = Affine::scale(scale, scale);
    const SharedImage ambient = input.whole(pair.overview);
    if (step.isOn("align")) {
        const Affine found = findAlignment(*ambient, pair.flashAt(input, ambient->bounds(), pair.overview));
        if (found != Affine())
            pair.toGuide = Affine::scale(1. / pair.overview, 1. / pair.overview)
                               .then(found)
                               .then(Affine::scale(scale * pair.overview, scale * pair.overview));
    }
    const Image flash = pair.flashAt(input, ambient->bounds(), pair.overview);
    pair.faults = findFaults(*ambient, flash, input.stop());
    const auto level = [](const Image& photo, int c) {
        return greater(float(cv::mean(asMat(photo, c))[0]), 0) + kBlack;
    };
    for (int c = 0; c < 3; ++c) pair.tint[c] = level(*ambient, c) / level(flash, c);
    return pair;
}

void mendFlash(Image& flash, const Image& ambient, const FlashPair& pair, int shrink,
               const std::stop_token& stop) {
    constexpr float kSlightFault = 0.01F;  // Is left alone, so that a tile can be skipped without a seam.
    constexpr float kSkippedFault = 0.009F;
    const FilterOptions smoothing{.p = 0.5F, .radius = kMendRadius, .threshold = 0.1F};
    const double factor = double(pair.overview) / shrink;
    const std::vector<Rect> tiles =
        cutIntoTiles(flash.bounds(), divideUp(flash.width(), 128), divideUp(flash.height(), 128));
    const float greyTint = greyOf(pair.tint[0], pair.tint[1], pair.tint[2]);
    const auto mend = [&](int i) {
        const Rect tile = tiles[i];
        const Rect coarse = Affine::scale(1 / factor, 1 / factor)(tile).grown(1) & pair.faults.bounds();
        if (cv::norm(asMat(pair.faults)(placeIn(pair.faults, coarse)), cv::NORM_INF) < kSkippedFault) return;
        const Image faults = enlargeImage(pair.faults, factor, tile, flash.frame());
        const Image smoothed = sparseNormFilter(ambient, tile, smoothing);
        forEachPixel(tile, [&](int x, int y) {
            const float share = greater(faults(0, x, y) - kSlightFault, 0) / (1 - kSlightFault);
            for (int c = 0; c < 3; ++c)
                flash(c, x, y) +=
                    share * (faults(1, x, y) * (smoothed(c, x, y) * greyTint / pair.tint[c] + kGainBlack) -
                             kGainBlack - flash(c, x, y));
        });
    };
    parallelFor(int(tiles.size()), mend, stop);
}

/// The ambient photo's tones with the flash photo's edges and detail.
Image denoise(const Step& step, const FilterOptions& filter, const Image& ambient, const Image& flash,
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
            const float *tone = bases.at(c, region.left, y), *base = bases.at(3 + c, region.left, y),
                        *lit = flash.at(c, region.left, y);
            const std::span<float> out = clean.row(c, y);
            for (std::size_t x = 0; x < out.size(); ++x)
                out[x] = tone[x] + detail * (lit[x] - base[x]) *
                                       lesser((greater(tone[x], 0) + kBlack) / (greater(base[x], 0) + kBlack),
                                              kMostDetailGain);
        }
    });
    return clean;
}

/// The paper's figure 9d. Where the ambient photo is too dark or blown to have a colour, its overall tint
/// serves.
Image recolour(const Image& flash, const Image& clean, Rect region, Rgb tint) {
    constexpr float kTooDark = 0.06F, kLightEnough = 0.25F, kDarkEnough = 0.6F, kTooLight = 0.85F;
    Image result = flash.blank(region, 3);
    forEachPixel(region, [&](int x, int y) {
        const Rgb tinted{tint[0] * flash(0, x, y), tint[1] * flash(1, x, y), tint[2] * flash(2, x, y)};
        const float lit = greyAt(flash, x, y), local = greyAt(clean, x, y),
                    overall = greyOf(tinted[0], tinted[1], tinted[2]);
        const float trust =
            smoothStep(kTooDark, kLightEnough, local) * smoothStep(kTooLight, kDarkEnough, local);
        const auto above = [&](int c) {
            return lit * (trust * (clean(c, x, y) - local) / (greater(local, 0) + kBlack) +
                          (1 - trust) * (tinted[c] - overall) / (greater(overall, 0) + kBlack));
        };
        const Rgb colour = colourFrom(lit, above(0), above(2));
        for (int c = 0; c < 3; ++c) result(c, x, y) = colour[c];
    });
    return result;
}

Image renderFlash(const Step& step, const std::shared_ptr<const FlashPair>& pair, const StepInput& input,
                  Rect region, int shrink) {
    const int radius = draftRadius(step.whole("radius"), shrink);
    const Rect frame = input.size().shrunk(shrink).rect();
    const Rect window = region.grown(radius) & frame;
    const SharedImage ambient = input.pixels(window.grown(kMendRadius), shrink);
    const SharedImage alpha = input.alpha(window, shrink);
    Image flash = pair->flashAt(input, window, shrink);
    const Image unmended = step.is("mode", "recolour") ? flash.copy(region) : Image();
    mendFlash(flash, *ambient, *pair, shrink, input.stop());
    constexpr int kOrdinaryRange = 4, kHdrRange = 32;  // Of the values that the joint filter must hold.
    Image clean =
        denoise(step, {step.number("p"), radius, step.number("threshold"), alpha.get(), input.stop()},
                *ambient, flash, region, input.photo().highDynamicRange ? kHdrRange : kOrdinaryRange);
    if (unmended) return recolour(unmended, clean, region, pair->tint);
    return clean;
}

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

Operation flashEstimate(const Step& step, const StepInput& input) {
    const Source& guide = step.file("guide");
    if (!guide) return {};
    requireSameShape(*guide.file, input.size());
    const auto pair = input.memoize(input.key().add("pair").add(guide.hash()).add(step.isOn("align")),
                                    [&] { return matchPair(step, input); });
    return {.render = std::bind_front(renderFlash, step, pair),
            .reach = step.whole("radius"),
            .held = pair->bytes()};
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
