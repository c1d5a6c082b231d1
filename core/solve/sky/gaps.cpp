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

/// How far the sky spreads through a tree, and the least, in pixels, that it spreads into anything.
constexpr float kPorousReach = 0.12F, kLeastReach = 2.5F;
/// The radius within which a pixel is compared with the darkest land.
constexpr float kNeighbourhood = 0.013F;
/// Land becomes porous over this height above the horizon, where far houses and crowds stand. A silhouette
/// has none of those, so it needs less, and may reach below the lowest open sky.
constexpr float kHorizonBand = 0.018F, kSilhouetteBand = 0.006F, kSilhouetteDrop = 0.012F;
/// The horizon is the lowest open sky, and rises by this slope to each side of it.
constexpr float kHorizonSlope = 0.04F;
constexpr float kRefusedRadius = 0.04F;

/// A measure counts not at all at `none`, and in full at `full`.
struct Ramp {
    float none, full;

    float operator()(float value) const { return smoothStep(none, full, value); }
};
/// Of a colour's distance from the sky's, as a share of the sky's: it is the sky's, or it is clearly not.
constexpr Ramp kMatchesSky{0.14F, 0.07F}, kUnlikeSky{0.15F, 0.25F};
/// Of the share of the sky's grey that the land lacks: at the darkest pixel around, and in the mean.
constexpr Ramp kDarkEnough{0.33F, 0.5F}, kNearlyBlack{0.7F, 0.85F};
/// Of the coherence of the edges' directions, and of the share of pixels around that match the sky.
constexpr Ramp kIrregular{0.4F, 0.2F}, kDotted{0.05F, 0.25F};
/// Of a pixel's distance from the sky's colour, as a share of the greatest around.
constexpr Ramp kFarthest{0.7F, 0.9F};
/// Of the range of greys in 3 x 3 pixels, as a share of the sky's. A mixture is never so even.
constexpr Ramp kEven{0.07F, 0.035F};

struct EdgeShapes {
    /// From 0 to 1: how well the edges around keep to one direction and the one at right angles to it.
    Image coherence;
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
    return {
        computeImage(grey, 1,
                     [&](int, int x, int y) {
                         return std::sqrt(square(cosine(0, x, y)) + square(sine(0, x, y))) / slope(0, x, y);
                     }),
        computeImage(grey, 1,
                     [&](int, int x, int y) { return rise(0, x, y) / (steepest(0, x, y) + kFaintSlope); })};
}

/// The horizon's row in each column.
std::vector<float> horizonOf(const RoughSky& sky) {
    std::vector<float> rows(sky.grey.width(), -HUGE_VALF);
    for (int y = 0; y < sky.grey.height(); ++y) {
        for (int x = 0; x < sky.grey.width(); ++x) rows[x] = sky.isSky(x, y) ? float(y) : rows[x];
    }
    for (std::size_t x = 1; x < rows.size(); ++x) rows[x] = greater(rows[x], rows[x - 1] - kHorizonSlope);
    for (std::size_t x = rows.size() - 1; x > 0; --x)
        rows[x - 1] = greater(rows[x - 1], rows[x] - kHorizonSlope);
    return rows;
}

/// Compares the land with the sky behind it.
class GapFinder {
public:
    GapFinder(const RoughSky& sky, const Image& behind)
        : sky_(sky), skyGrey_(behind.blank(1)), unlikeness_(behind.blank(1)), darkness_(behind.blank(1)) {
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
        const Image sums = gaussianOf(darkness_, sigma),
                    land = gaussianOf(each([&](int x, int y) { return float(!sky_.isSky(x, y)); }), sigma);
        return each([&](int x, int y) { return kNearlyBlack(sums(0, x, y) / (land(0, x, y) + 1e-3F)); });
    }

    Image solid() const {
        const Image farthest = greatestAround(unlikeness_),
                    range = morphologyOf(sky_.colours, cv::MORPH_GRADIENT, 1, 1);
        return each([&](int x, int y) {
            const float unlikeness = unlikeness_(0, x, y);
            const float even =
                sky_.outside(0, x, y) > kLeastReach ? kEven(range(0, x, y) / skyGrey_(0, x, y)) : 0;
            return greater(kFarthest(unlikeness / (farthest(0, x, y) + 1e-3F)),
                           even * kUnlikeSky(unlikeness));
        });
    }

    /// The cost of crossing each pixel. The sky spreads until the costs add up to about 1.
    Image costs(const Image& silhouette) const {
        constexpr double kDottedSigma = 3;  // In pixels.
        const Image darkest = greatestAround(darkness_);
        const Image matches = gaussianOf(
            each([&](int x, int y) { return sky_.isSky(x, y) ? 0 : kMatchesSky(unlikeness_(0, x, y)); }),
            kDottedSigma);
        const EdgeShapes edges = measureEdges(sky_);
        const std::vector<float> horizon = horizonOf(sky_);
        const float side = sky_.pixelsOf(1);
        return each([&](int x, int y) {
            const float black = silhouette(0, x, y),
                        height = ((horizon[x] - float(y)) / side + kSilhouetteDrop * black) /
                                 std::lerp(kHorizonBand, kSilhouetteBand, black);
            const float porosity =
                greater(greater(kIrregular(edges.coherence(0, x, y)), black), kDotted(matches(0, x, y))) *
                kDarkEnough(darkest(0, x, y)) * within(height, 0, 1);
            // A sharp edge measures about 3 pixels, and a blurred one has a foot on each side.
            const float blur = 2 * (edges.width(0, x, y) - 2);
            return 1 / (greater(blur, kLeastReach) + square(porosity) * kPorousReach * side);
        });
    }

    /// Whether the pixel is land that could be taken for a gap.
    bool looksLikeGap(int x, int y) const {
        return unlikeness_.bounds().contains(x, y) && !sky_.isSky(x, y) &&
               kUnlikeSky(unlikeness_(0, x, y)) < 1;
    }

private:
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
    /// The last two are 0 in the sky. Elsewhere they are the distance from its colour and the lack of its
    /// grey, as shares of that grey.
    Image skyGrey_, unlikeness_, darkness_;
};

}  // namespace

SkyGaps findGaps(const RoughSky& sky, const Image& behind, const std::vector<Point>& refused) {
    const GapFinder finder(sky, behind);
    SkyGaps gaps{.solid = finder.solid(), .silhouette = finder.silhouette()};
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
