// A white wall, a window or a lake can have just the sky's colour, so colour cannot say where gaps are. The
// sky instead spreads into the land by a geodesic distance. It goes far through what is porous: dark, above
// the horizon, and either without straight edges or dotted with the sky's colour. Into anything else it goes
// only as far as the edge is blurred.

#include "core/solve/sky/gaps.h"

#include "core/image/rows.h"
#include "core/solve/propagation/geodesic.h"

namespace edgewise {
namespace {

// Lengths are shares of the photo, as RoughSky::pixelsOf takes them, unless they say otherwise.

/// How far the sky spreads through a tree, and the least, in pixels, that it spreads past a ragged and a
/// straight edge.
constexpr float kPorousReach = 0.12F, kLeastReach = 2.5F, kStraightReach = 1.3F;
/// The radius within which a pixel is compared with the darkest land.
constexpr float kNeighbourhood = 0.013F;
/// Land becomes porous over this height above the horizon, where far houses and crowds stand. A silhouette
/// has none of those, so it needs less, and may reach below the lowest open sky.
constexpr float kHorizonBand = 0.018F, kSilhouetteBand = 0.006F, kSilhouetteDrop = 0.012F;
/// How far around a refused point the land is not porous.
constexpr float kRefusedRadius = 0.04F;

/// Of a colour's distance from the sky's, as a share of the sky's: it is the sky's, or it is clearly not.
constexpr Ramp kMatchesSky{0.14F, 0.07F}, kUnlikeSky{0.15F, 0.25F};
/// A lighter colour must be further off, since the sky's may be misjudged and no mixture is lighter than it.
constexpr Ramp kOutshinesSky{0.35F, 0.5F};
/// Of the share of the sky's grey that the land lacks: at the darkest pixel around, and in a silhouette.
constexpr Ramp kDarkEnough{0.33F, 0.5F}, kNearlyBlack{0.7F, 0.8F};
/// Of the share of the land around that is nearly black and even.
constexpr Ramp kMostlyBlack{0.15F, 0.35F};
/// Of the coherence of the edges' directions: they are like foliage, or at least not like a wall with
/// windows.
constexpr Ramp kIrregular{0.4F, 0.2F}, kNotRuled{0.65F, 0.4F};
/// Or they are at least not one straight line, like a roof's.
constexpr Ramp kNotStraight{0.85F, 0.7F};
/// Of the share of pixels around that match the sky.
constexpr Ramp kDotted{0.05F, 0.25F};
/// Of a pixel's distance from the sky's colour, as a share of the greatest around. Where the sky glows, only
/// the very farthest are free of it.
constexpr Ramp kFarthest{0.7F, 0.9F}, kBlackest{0.86F, 0.95F};
/// Of the range of greys in 3 x 3 pixels, as a share of the sky's. A mixture is never so even.
constexpr Ramp kEven{0.07F, 0.035F};
/// Of an edge's width in pixels.
constexpr Ramp kDefocused{3.6F, 4.5F};

struct EdgeShapes {
    /// From 0 to 1: how well the edges around keep to one direction and the one at right angles to it.
    Image coherence;
    /// The same for level and vertical edges alone. A lattice's diagonals make it negative.
    Image uprightness;
    Image width;  ///< How many pixels they take to rise.
};

EdgeShapes measureEdges(const RoughSky& sky) {
    constexpr float kCoherenceSigma = 0.008F, kFaintSlope = 0.004F;
    constexpr int kWidthRadius = 6;  // In pixels.
    const Image& grey = sky.grey;
    Image slope = grey.blank(1), cosine = grey.blank(1), sine = grey.blank(1);
    cv::Sobel(asMat(grey), asMat(cosine), -1, 1, 0, 3, 1. / 8);
    cv::Sobel(asMat(grey), asMat(sine), -1, 0, 1, 3, 1. / 8);
    // With the gradient's angle taken four times, directions at right angles add up and others cancel.
    forEachPixel(grey.bounds(), [&](int x, int y) {
        const float across = cosine(0, x, y), down = sine(0, x, y),
                    energy = square(across) + square(down) + 1e-12F;
        const float cosineOfTwice = (square(across) - square(down)) / energy,
                    sineOfTwice = 2 * across * down / energy;
        slope(0, x, y) = std::sqrt(energy);
        cosine(0, x, y) = slope(0, x, y) * (square(cosineOfTwice) - square(sineOfTwice));
        sine(0, x, y) = slope(0, x, y) * 2 * cosineOfTwice * sineOfTwice;
    });
    const Image rise = gaussianOf(morphologyOf(grey, cv::MORPH_GRADIENT, kWidthRadius), kWidthRadius),
                steepest = gaussianOf(morphologyOf(slope, cv::MORPH_DILATE, kWidthRadius), kWidthRadius);
    for (Image* sums : {&slope, &cosine, &sine}) *sums = gaussianOf(*sums, sky.pixelsOf(kCoherenceSigma));
    const auto coherence = [&](int, int x, int y) {
        return std::sqrt(square(cosine(0, x, y)) + square(sine(0, x, y))) / slope(0, x, y);
    };
    const auto uprightness = [&](int, int x, int y) { return cosine(0, x, y) / slope(0, x, y); };
    const auto width = [&](int, int x, int y) { return rise(0, x, y) / (steepest(0, x, y) + kFaintSlope); };
    return {computeImage(grey, 1, coherence), computeImage(grey, 1, uprightness),
            computeImage(grey, 1, width)};
}

/// Compares the land with the sky behind it.
class GapFinder {
public:
    GapFinder(const RoughSky& sky, const Image& behind)
        : sky_(sky),
          edges_(measureEdges(sky)),
          range_(morphologyOf(sky.colours, cv::MORPH_GRADIENT, 1, 1)),
          skyGrey_(behind.blank(1)),
          unlikeness_(behind.blank(1)),
          darkness_(behind.blank(1)) {
        constexpr float kBlack = 0.03F;  // Keeps the shares of a night sky finite.
        forEachPixel(behind.bounds(), [&](int x, int y) {
            float own = 0, sum = 0, distance = 0;
            for (int c = 0; c < 3; ++c) {
                own += sky.colours(c, x, y);
                sum += behind(c, x, y);
                distance += square(sky.colours(c, x, y) - behind(c, x, y));
            }
            const float grey = skyGrey_(0, x, y) = greater(sum / 3, 0) + kBlack;
            unlikeness_(0, x, y) = sky.isSky(x, y) ? 0 : std::sqrt(distance / 3) / grey;
            darkness_(0, x, y) = sky.isSky(x, y) ? 0 : (sum - own) / 3 / (grey - kBlack / 2);
        });
    }

    Image silhouette() const {
        const float sigma = sky_.pixelsOf(kNeighbourhood);
        const Image black = gaussianOf(
                        each([&](int x, int y) { return kNearlyBlack(darkness_(0, x, y)) * evenness(x, y); }),
                        sigma),
                    land = gaussianOf(each([&](int x, int y) { return float(!sky_.isSky(x, y)); }), sigma);
        return each([&](int x, int y) { return kMostlyBlack(black(0, x, y) / (land(0, x, y) + 1e-4F)); });
    }

    Image glow(const Image& silhouette) const {
        return each([&](int x, int y) {
            const float near = smoothStep(2 * edgeReach(x, y), edgeReach(x, y), sky_.outside(0, x, y));
            return greater(silhouette(0, x, y),
                           near * kDefocused(edges_.width(0, x, y)) * kNotRuled(edges_.coherence(0, x, y)));
        });
    }

    Image solid(const Image& glow) const {
        const Image farthest = greatestAround(unlikeness_);
        return each([&](int x, int y) {
            const float unlikeness = unlikeness_(0, x, y);
            const float even = sky_.outside(0, x, y) > edgeReach(x, y) ? evenness(x, y) : 0;
            const float share = unlikeness / (farthest(0, x, y) + 1e-3F);
            return std::lerp(
                greater(kFarthest(share),
                        even * (darkness_(0, x, y) > 0 ? kUnlikeSky : kOutshinesSky)(unlikeness)),
                kBlackest(share), glow(0, x, y));
        });
    }

    /// The cost of crossing each pixel. The sky spreads until the costs add up to about 1.
    Image costs(const Image& silhouette) const {
        constexpr double kDottedSigma = 3;  // In pixels.
        const Image darkest = greatestAround(darkness_);
        const Image matches = gaussianOf(
            each([&](int x, int y) { return sky_.isSky(x, y) ? 0 : kMatchesSky(unlikeness_(0, x, y)); }),
            kDottedSigma);
        const float side = sky_.pixelsOf(1);
        return each([&](int x, int y) {
            const float black = silhouette(0, x, y),
                        height = ((sky_.horizon[x] - float(y)) / side + kSilhouetteDrop * black) /
                                 std::lerp(kHorizonBand, kSilhouetteBand, black);
            const float holed = greater(black, kDotted(matches(0, x, y))) *
                                kNotRuled(edges_.uprightness(0, x, y)) *
                                kNotStraight(edges_.coherence(0, x, y));
            const float porosity = greater(kIrregular(edges_.coherence(0, x, y)), holed) *
                                   kDarkEnough(darkest(0, x, y)) * within(height, 0, 1);
            return 1 / (edgeReach(x, y) + square(porosity) * kPorousReach * side);
        });
    }

    /// Whether the pixel is land that could be taken for a gap.
    bool looksLikeGap(int x, int y) const {
        return unlikeness_.bounds().contains(x, y) && !sky_.isSky(x, y) &&
               kUnlikeSky(unlikeness_(0, x, y)) < 1;
    }

private:
    float evenness(int x, int y) const { return kEven(range_(0, x, y) / skyGrey_(0, x, y)); }
    /// How many pixels the sky's blur reaches into the land. A sharp edge measures about 3, and a blurred one
    /// has a long foot.
    float edgeReach(int x, int y) const {
        // At a straight edge the sky stops at the first pixel of another colour, lest it take a pale gutter
        // behind it.
        const float open =
            greater(kNotStraight(edges_.coherence(0, x, y)), 2 * kMatchesSky(unlikeness_(0, x, y)));
        const float least = std::lerp(kStraightReach, kLeastReach, open);
        return greater(3 * (edges_.width(0, x, y) - 3), least);
    }
    template <class Value>
    Image each(const Value& value) const {
        return computeImage(skyGrey_, 1, [&](int, int x, int y) { return value(x, y); });
    }
    Image greatestAround(const Image& values) const {
        constexpr int kLeastRadius = 3;  // In pixels.
        const int radius = std::max(int(sky_.pixelsOf(kNeighbourhood)), kLeastRadius);
        return gaussianOf(morphologyOf(values, cv::MORPH_DILATE, radius), kLeastRadius);
    }

    const RoughSky& sky_;
    EdgeShapes edges_;
    Image range_;  ///< Of green, in the 3 x 3 pixels around.
    /// The last two are 0 in the sky. Elsewhere they are the distance from its colour and the lack of its
    /// grey, as shares of that grey.
    Image skyGrey_, unlikeness_, darkness_;
};

}  // namespace

SkyGaps findGaps(const RoughSky& sky, const Image& behind, const std::vector<Point>& refused) {
    const GapFinder finder(sky, behind);
    SkyGaps gaps{.silhouette = finder.silhouette()};
    gaps.glow = finder.glow(gaps.silhouette);
    gaps.solid = finder.solid(gaps.glow);
    Image costs = finder.costs(gaps.silhouette);
    for (const Point at : refused) {
        if (!finder.looksLikeGap(int(at.x), int(at.y))) continue;
        cv::circle(asMat(costs), {int(at.x), int(at.y)}, int(sky.pixelsOf(kRefusedRadius)), 1 / kLeastReach,
                   cv::FILLED);
    }
    constexpr Ramp kWithinReach{1.5F, 0.8F};
    Image distance =
        computeImage(costs, 1, [&](int, int x, int y) { return sky.isSky(x, y) ? 0 : kWithinReach.none; });
    propagateDistances(distance, filledImage(costs.bounds(), costs.frame(), 4, 0), costs, 0);
    gaps.reached = computeImage(costs, 1, [&](int, int x, int y) { return kWithinReach(distance(0, x, y)); });
    return gaps;
}

}  // namespace edgewise
