// The colours of the sky and of the land are each a Gaussian that varies over the picture: sampled where they
// are pure, and interpolated behind each other. A pixel's alpha is its place between their means, along
// Fisher's discriminant, which is the direction that clouds and sunlit leaves disturb least.

#include "core/solve/sky/sky_matte.h"

#include "core/base/vectors.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/solve/matting/pull_push.h"
#include "core/solve/sky/gaps.h"
#include "core/solve/sky/occluders.h"

namespace edgewise {
namespace {

constexpr int kSkyCell = 2;  // In analysed pixels.
/// How much the coarser levels count when colours are interpolated.
constexpr float kSkySmoothing = 0.1F;
/// Variances that keep the discriminant from resting on too little: the noise; a share of the squared
/// contrast, since JPEG blurs chroma; more of it where the sky glows, which lightens the land before it tints
/// it; and the land's shading, as a share of its squared colour.
constexpr float kColourNoise = 1e-4F, kContrastVariance = 0.008F, kGlowVariance = 0.3F,
                kShadingVariance = 0.03F;
/// Colour overrules the rough sky as the means go between these numbers of standard deviations apart.
constexpr Ramp kSeparable{1.5F, 2.8F};
/// Of the estimated alpha: at its highest nearby, and in the mean.
constexpr Ramp kClearGap{0.55F, 0.8F}, kHazy{0.1F, 0.22F};
/// Between these distances from the land, in pixels, the land's colour gives way to a wire's. That is taken
/// to be this share of the sky's, and the second share of the way there is noise.
constexpr float kShore = 2, kOffshore = 6, kWireTone = 0.3F, kSkyNoise = 0.02F;
/// Within this share of the photo from its edge, the rough sky may hold land, and the land a haze of twigs.
constexpr float kDoubtfulBand = 0.025F;

/// The channels of SkyMatte::mixtures_. The first three are the first of three each.
enum MixtureChannel {
    SkyColour = 0,
    LandColour = 3,
    Slope = 6,
    Offset = 9,
    SkyTolerance,
    LandTolerance,
    Confidence,
    MixtureChannels
};

cv::Vec3f vectorAt(const Image& image, int first, int x, int y) {
    return {image(first, x, y), image(first + 1, x, y), image(first + 2, x, y)};
}

/// The local mean and covariance of the colours of some pixels, for each cell.
class ColourMoments {
public:
    ColourMoments(const Image& colours, const Image& weights) {
        Image sums = filledImage(colours.bounds().shrunk(kSkyCell), colours.frame().shrunk(kSkyCell), 10, 0);
        parallelRows(0, sums.height(), [&](int row) {
            for (int y = row * kSkyCell; y < std::min((row + 1) * kSkyCell, colours.height()); ++y) {
                for (int x = 0; x < colours.width(); ++x) {
                    const float weight = weights(0, x, y) / square(kSkyCell);
                    if (weight == 0) continue;
                    const float r = colours(0, x, y), g = colours(1, x, y), b = colours(2, x, y);
                    const std::array terms{r, g, b, r * r, r * g, r * b, g * g, g * b, b * b, 1.F};
                    for (int c = 0; c < 10; ++c) sums(c, x / kSkyCell, row) += weight * terms[c];
                }
            }
        });
        moments_ = pullPush(sums, kSkySmoothing);
    }

    const Image& cells() const { return moments_; }
    cv::Vec3f mean(int x, int y) const { return vectorAt(moments_, 0, x, y); }
    cv::Matx33f covariance(int x, int y) const {
        const auto at = [&](int c) { return moments_(c, x, y); };
        return cv::Matx33f(at(3), at(4), at(5), at(4), at(6), at(7), at(5), at(7), at(8)) -
               mean(x, y) * mean(x, y).t();
    }

private:
    Image moments_;
};

/// Fisher's discriminant for one cell, scaled to be 0 at the land's mean and 1 at the sky's.
struct Discriminant {
    Discriminant(const ColourMoments& skies, const ColourMoments& lands, float glow, int x, int y)
        : sky(skies.mean(x, y)), land(lands.mean(x, y)) {
        const cv::Matx33f ofSky = skies.covariance(x, y), ofLand = lands.covariance(x, y);
        const cv::Vec3f contrast = sky - land;
        const float floor =
            kColourNoise + (kContrastVariance + kGlowVariance * glow) * contrast.dot(contrast);
        slope = (ofSky + ofLand + kShadingVariance * land * land.t() + cv::Matx33f::eye() * floor)
                    .solve(contrast, cv::DECOMP_LU);
        slope /= slope.dot(contrast) + 1e-6F;
        const auto root = [](double variance) { return std::sqrt(greater(float(variance), 0)); };
        skyDeviation = root(slope.dot(ofSky * slope));
        landDeviation = root(slope.dot(ofLand * slope));
        skySpread = root(cv::trace(ofSky));
        landSpread = root(cv::trace(ofLand));
        separation = slope.dot(contrast) / root(square(skyDeviation) + square(landDeviation) +
                                                kColourNoise * slope.dot(slope) + 1e-6F);
    }

    cv::Vec3f sky, land, slope;
    float skyDeviation, landDeviation;  ///< The standard deviations of the discriminant.
    float skySpread, landSpread;        ///< Those of the colours.
    float separation;                   ///< How many standard deviations the means are apart.
};

/// The slope of alpha against colour on a wire. A wire is dark in every channel, so this rests on the one in
/// which a sky varies least: its strongest, or blue, in which clouds are hardly lighter than the rest.
cv::Vec3f slopeOfWire(const cv::Vec3f& sky) {
    const cv::Vec3f weights = sky.mul(sky).mul(sky).mul({1, 1, 6});
    return weights / ((1 - kWireTone) * weights.dot(sky) + 1e-9F);
}

/// Estimates the two colours and the alpha by turns.
class SkyAnalysis {
public:
    /// `open` is 1 on the pixels that are taken to be pure sky at first.
    SkyAnalysis(const RoughSky& rough, Image open, const std::vector<Point>& refused)
        : rough_(rough),
          open_(std::move(open)),
          sky_(rough.colours, open_),
          gaps_(findGaps(rough, onPixels(sky_.cells().copyChannels(0, 3)), refused)),
          land_(landOf([&](int x, int y) { return gaps_.solid(0, x, y); })) {}

    /// Samples both sides again, where the last estimate says that they are pure.
    void resample() {
        constexpr float kPureLand = 0.05F, kMixedLand = 0.2F, kPureSky = 0.7F;
        const Image estimate = shares();
        land_ = landOf([&](int x, int y) {
            return greater(smoothStep(kMixedLand, kPureLand, estimate(0, x, y)) * (1 - gaps_.glow(0, x, y)),
                           gaps_.solid(0, x, y));
        });
        const float band = rough_.pixelsOf(kDoubtfulBand);
        const Image pure = morphologyOf(computeImage(estimate, 1,
                                                     [&](int, int x, int y) {
                                                         return float(estimate(0, x, y) > kPureSky ||
                                                                      estimate(1, x, y) < kSeparable.full ||
                                                                      rough_.inside(0, x, y) > band);
                                                     }),
                                        cv::MORPH_ERODE, 2);
        forEachPixel(open_.bounds(), [&](int x, int y) { open_(0, x, y) *= pure(0, x, y); });
        sky_ = ColourMoments(rough_.colours, open_);
    }

    Image limits() const {
        const Image clear = gaussianOf(morphologyOf(open_, cv::MORPH_ERODE, 1), 1);
        return computeImage(clear, 2, [&](int c, int x, int y) {
            return c == 0 ? smoothStep(0.01F, 0.99F, clear(0, x, y)) : gaps_.reached(0, x, y);
        });
    }

    Image mixtures() const {
        const Image mixed = mixedAreas();
        return forCells(MixtureChannels, [&](Image& cells, int x, int y, const Discriminant& line) {
            const auto here = [&](const Image& pixels) { return pixels(0, x * kSkyCell, y * kSkyCell); };
            // Alpha is 0 up to `least` and 1 from `most`, which hides each side's own texture. Where the two
            // are known to mix, `least` stays low, or a rim of sky would be left.
            const float least = std::lerp(lesser(0.2F + 2 * line.landDeviation, 0.6F),
                                          lesser(0.01F + 0.4F * line.landDeviation, 0.1F), here(mixed)),
                        most = 1 - lesser(kSkyNoise + line.skyDeviation, 0.2F);
            const float offshore = smoothStep(kShore, kOffshore, here(rough_.inside));
            const cv::Vec3f ofWire = slopeOfWire(line.sky),
                            slope = (1 - offshore) / (most - least) * line.slope + offshore * ofWire;
            for (int c = 0; c < 3; ++c) {
                cells(SkyColour + c, x, y) = line.sky[c];
                cells(LandColour + c, x, y) = line.land[c];
                cells(Slope + c, x, y) = slope[c];
            }
            cells(Offset, x, y) =
                std::lerp((1 - least) / (most - least), 1 + kSkyNoise, offshore) - slope.dot(line.sky);
            // The sky that is hidden differs from the open sky, most of all low in a sunset.
            cells(SkyTolerance, x, y) =
                0.03F + 2 * line.skySpread +
                (0.1F + 0.25F * here(gaps_.silhouette)) * float(cv::norm(line.sky - line.land));
            cells(LandTolerance, x, y) = 2 * line.landSpread;
            cells(Confidence, x, y) =
                greater(kSeparable(line.separation), greater(offshore, here(gaps_.silhouette)));
        });
    }

private:
    Image onPixels(const Image& cells) const {
        return enlargeImage(cells, kSkyCell, open_.bounds(), open_.frame());
    }

    template <class Fill>
    Image forCells(int channels, const Fill& fill) const {
        Image cells = sky_.cells().blank(channels);
        forEachPixel(cells.bounds(), [&](int x, int y) {
            fill(cells, x, y, Discriminant(sky_, land_, gaps_.glow(0, x * kSkyCell, y * kSkyCell), x, y));
        });
        return cells;
    }

    /// The land's colours, from all that the sky does not reach, and from the rest by its `purity(x, y)`.
    template <class Purity>
    ColourMoments landOf(const Purity& purity) const {
        return {rough_.colours, computeImage(open_, 1, [&](int, int x, int y) {
                    return rough_.isSky(x, y) ? 0 : std::lerp(1.F, purity(x, y), gaps_.reached(0, x, y));
                })};
    }

    /// Two channels for each pixel: the discriminant, and the separation of its means.
    Image shares() const {
        const Image lines = onPixels(forCells(5, [](Image& cells, int x, int y, const Discriminant& line) {
            for (int c = 0; c < 3; ++c) cells(c, x, y) = line.slope[c];
            cells(3, x, y) = 1 - line.slope.dot(line.sky);
            cells(4, x, y) = line.separation;
        }));
        return computeImage(lines, 2, [&](int c, int x, int y) {
            return c == 1 ? lines(4, x, y)
                          : within(lines(3, x, y) +
                                       vectorAt(lines, 0, x, y).dot(vectorAt(rough_.colours, 0, x, y)),
                                   0, 1);
        });
    }

    /// From 0 to 1: whether a pixel is in the sky's glow, beside a clear gap, or in a haze of twigs near the
    /// open sky.
    Image mixedAreas() const {
        constexpr int kRadius = 2;  // In pixels.
        const Image estimate = shares(), haze = gaussianOf(estimate, kRadius + 0.5),
                    clearest = morphologyOf(estimate, cv::MORPH_DILATE, kRadius);
        const float band = rough_.pixelsOf(kDoubtfulBand);
        const Image mixed = computeImage(haze, 1, [&](int, int x, int y) {
            const float hazy = kHazy(haze(0, x, y)) * smoothStep(band, band / 2, rough_.outside(0, x, y));
            return greater(greater(kClearGap(clearest(0, x, y)), hazy), gaps_.glow(0, x, y));
        });
        return gaussianOf(mixed, 1);
    }

    const RoughSky& rough_;
    Image open_;
    ColourMoments sky_;
    SkyGaps gaps_;
    ColourMoments land_;
};

}  // namespace

SkyMatte::SkyMatte(Image photo, const Image& coverage, int shrink, const SkyMarks& marks,
                   const std::stop_token& stop)
    : shrink_(shrink) {
    constexpr float kSurelySky = 0.9F;
    const RoughSky rough(std::move(photo), coverage, marks.confirmed);
    const Image occluders = findOccluders(rough);
    Image open = morphologyOf(computeImage(coverage, 1,
                                           [&](int, int x, int y) {
                                               return rough.isSky(x, y) && coverage(0, x, y) > kSurelySky
                                                          ? 1 - occluders(0, x, y)
                                                          : 0;
                                           }),
                              cv::MORPH_ERODE, 2);
    if (cv::countNonZero(asMat(open)) == 0 || cv::countNonZero(asMat(rough.outside)) == 0) return;
    throwIfStopped(stop);
    SkyAnalysis analysis(rough, std::move(open), marks.refused);
    throwIfStopped(stop);
    analysis.resample();
    throwIfStopped(stop);
    mixtures_ = analysis.mixtures();
    limits_ = analysis.limits();
}

void SkyMatte::refine(Image& coverage, Rect region, const Image& photo, int shrink) const {
    // Small enough to stay in the processor's cache, and for most tiles to miss the skyline.
    constexpr Size kTile{256, 48};
    const std::vector<Rect> tiles =
        cutIntoTiles(region, divideUp(region.width(), kTile.width), divideUp(region.height(), kTile.height));
    parallelFor(int(tiles.size()), [&](int i) { refineTile(coverage, tiles[i], photo, shrink); });
}

void SkyMatte::refineTile(Image& coverage, Rect tile, const Image& photo, int shrink) const {
    const cv::Rect analysed =
        placeIn(limits_, tile.enlarged(shrink).shrunk(shrink_).grown(1) & limits_.bounds());
    const bool isOpen = cv::checkRange(asMat(limits_, 0)(analysed), true, nullptr, 1, 2);
    if (isOpen || cv::countNonZero(asMat(limits_, 1)(analysed)) == 0) {
        asMat(coverage)(placeIn(coverage, tile)).setTo(isOpen ? 1 : 0);
        return;
    }
    const double factor = double(shrink_) / shrink;
    const Image limits = enlargeImage(limits_, factor, tile, coverage.frame()),
                mixtures = enlargeImage(mixtures_, kSkyCell * factor, tile, coverage.frame());
    vectorised([&] {
        for (int y = tile.top; y < tile.bottom; ++y) {
            for (int x = tile.left; x < tile.right; ++x) {
                const auto at = [&](int channel) { return mixtures(channel, x, y); };
                float alpha = at(Offset), residual = 0;
                for (int c = 0; c < 3; ++c) alpha += at(Slope + c) * photo(c, x, y);
                alpha = within(alpha, 0, 1);
                for (int c = 0; c < 3; ++c)
                    residual +=
                        square(photo(c, x, y) - alpha * at(SkyColour + c) - (1 - alpha) * at(LandColour + c));
                // A colour that is no mixture of the two, such as a red roof's, is sky only if the rough sky
                // has it.
                const float rough = coverage(0, x, y),
                            fit = smoothStep(
                                4, 1, residual / square(at(SkyTolerance) + (1 - alpha) * at(LandTolerance)));
                alpha = rough + at(Confidence) * (alpha * greater(fit, rough) - rough);
                coverage(0, x, y) = within(alpha * limits(1, x, y), limits(0, x, y), 1);
            }
        }
    });
}

}  // namespace edgewise
