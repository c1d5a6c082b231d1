// With strokes, the cut's unary term combines geodesic distances from the object's and the background's seeds
// with the log odds of each pixel's colour. Background seeds are guessed where the user gave few. With a box,
// colour models and cuts alternate, as in GrabCut.

#include "core/solve/objects/object_cut.h"

#include <opencv2/imgproc.hpp>

#include "core/filter/sparse_norm.h"
#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/objects/graph_cut.h"
#include "core/solve/objects/object_colours.h"
#include "core/solve/propagation/geodesic.h"

namespace edgewise {
namespace {

// The values were tuned by the overlap with outlines that people drew. Weights are in the units of log odds.

/// The scale of the roughness channel against the colour features.
constexpr float kRoughnessGain = 0.5F;
/// The extra weight of a stroked pixel in the colour histograms.
constexpr float kStrokeWeight = 4;

/// The cost of a geodesic path. Each step's change in features is free up to `texture`. A path as long as the
/// picture's long side costs `length`, plus `odds` for each unit of log odds against its side, up to
/// `mostOdds` units.
constexpr struct {
    float texture, length, odds, mostOdds;
} kPathCost{0.005F, 0.3F, 2, 3};
/// Geodesic distances are compared by ratio. The first is added to both, and the second caps the
/// background's, because differences outside that range say nothing.
constexpr float kDistanceOffset = 0.02F, kMostDistance = 5;
/// Pixels beyond this geodesic distance from the object's strokes are taken as background. On the picture's
/// border, the given share of it is enough.
constexpr float kBackgroundDistance = 0.35F, kBorderDistanceShare = 0.2F;
/// The stops (doublings) by which that distance grows at full reach, and when strokes enclose the object.
constexpr float kReachStops = 2, kEnclosedStops = 4;
/// Background strokes go from correcting the object to enclosing it between these ratios of their area to
/// that of the object's strokes.
constexpr float kEnclosureBegins = 0.3F, kEnclosureComplete = 1.5F;
/// Weights in the unary term: of a colour's rarity in the background, of the log ratio of straight-line
/// distances, and of the colour's log odds, which are clamped to kMostOdds.
constexpr float kRarityWeight = 0.45F, kEuclideanWeight = 0.35F, kOddsWeight = 0.6F, kMostOdds = 4;
/// CutCosts::smoothness for a cut from strokes.
constexpr float kStrokeSmoothness = 7.5F;

/// The size of the ellipse that is the first guess at a boxed object, as a share of the box.
constexpr double kFirstEllipse = 0.8;
/// The share of its size by which a box may be too large on each side.
constexpr double kLooseShare = 0.1;
/// For a cut in a box: the weight of nearness to its centre, a constant bias, the bias added each round where
/// the object falls short of the box, and CutCosts::smoothness.
constexpr float kCentralWeight = 0.25F, kBoxBias = -0.18F, kGrowthBias = 0.3F, kBoxSmoothness = 24;
constexpr int kBoxRounds = 3;

/// A copy of `part` as a whole picture, with its corner at the origin.
Image movedToOrigin(const Image& part) {
    Image whole(part.bounds().size(), part.channels());
    for (int c = 0; c < part.channels(); ++c) asMat(part, c).copyTo(asMat(whole, c));
    return whole;
}

/// The smoothed features, with a fourth channel for roughness: how much texture the smoothing removed.
Image withRoughness(const Image& features, const Image& smoothed) {
    const Image grain = computeImage(
        features, 1, [&](int, int x, int y) { return std::abs(features(0, x, y) - smoothed(0, x, y)); });
    cv::Mat1f rough;
    cv::blur(asMat(grain), rough, {5, 5});
    return computeImage(features, 4, [&](int c, int x, int y) {
        return c < 3 ? smoothed(c, x, y) : kRoughnessGain * std::sqrt(greater(rough(y, x), 0));
    });
}

/// The unary term of a pixel: a hard constraint if it is marked as object or background, and else `unary`.
float constrained(float mark, float unary) {
    return std::abs(mark) == 1 ? mark * CutCosts::kHardConstraint : unary;
}

/// Removes the background seeds that are connected neither to the picture's border nor to a stroke. What the
/// object surrounds may be geodesically far and still be part of it, like a cord across a shirt.
void dropIslands(Image& seeds, const Image& stroked) {
    cv::Mat1i labels;
    std::vector<bool> isAnchored(cv::connectedComponents(asMat(seeds) > 0, labels));
    const Rect inner = seeds.bounds().grown(-1);
    for (int y = 0; y < labels.rows; ++y) {
        for (int x = 0; x < labels.cols; ++x) {
            if (!inner.contains(x, y) || stroked(0, x, y) > 0) isAnchored[labels(y, x)] = true;
        }
    }
    forEachPixel(seeds.bounds(), [&](int x, int y) { seeds(0, x, y) *= float(isAnchored[labels(y, x)]); });
}

/// `found`, with each side that comes near the same side of `box` moved onto it.
Rect snappedToBox(Rect box, Rect found) {
    const int across = int(kLooseShare * box.width()), down = int(kLooseShare * box.height());
    const auto side = [](int own, int of, int slack) { return std::abs(own - of) <= slack ? of : own; };
    return {side(found.left, box.left, across), side(found.top, box.top, down),
            side(found.right, box.right, across), side(found.bottom, box.bottom, down)};
}

/// One run of cutObject. Its images have their corner at the origin.
class Segmentation {
public:
    Segmentation(const MarkedPhoto& marked, float reach, std::stop_token stop)
        : stop_(std::move(stop)),
          marks_(movedToOrigin(marked.marks)),
          features_(objectFeatures(movedToOrigin(marked.photo), marked.primaries)),
          smoothed_(
              sparseNormFilter(features_, features_.bounds(), {.radius = 2, .stop = stop_, .isFine = true})),
          clusters_(withRoughness(features_, smoothed_)),
          inside_(maskOf(MarkedPhoto::kInside)),
          outside_(maskOf(MarkedPhoto::kOutside)),
          reachBias_(2 * reach - 1) {}

    Image find() const {
        if (countOf(maskOf(MarkedPhoto::kBoxed)) > 0) return findInBox();
        return countOf(inside_) > 0 ? findFromStrokes() : inside_.copy();
    }

private:
    static float countOf(const Image& weights) { return float(cv::sum(asMat(weights))[0]); }
    /// A one-channel image of `value(x, y)`.
    template <class Value>
    Image imageOf(const Value& value) const {
        return computeImage(marks_, 1, [&](int, int x, int y) { return float(value(x, y)); });
    }
    Image maskOf(float mark) const {
        return imageOf([&](int x, int y) { return marks_(0, x, y) == mark; });
    }
    float perPixel() const { return 1 / float(marks_.frame().longSide()); }
    float distance(const Geodesic& paths, int x, int y) const {
        return paths.distance[y * marks_.width() + x];
    }

    /// The log ratio of the two distances, which is positive nearer to the seeds of `in`.
    float logDistanceRatio(const Geodesic& in, const Geodesic& out, int x, int y) const {
        return std::log((lesser(distance(out, x, y), kMostDistance) + kDistanceOffset) /
                        (distance(in, x, y) + kDistanceOffset));
    }

    /// Geodesic distances from `seeds`. Paths cost more across edges, and through colours whose log odds
    /// oppose `sign`, which is 1 for the object and -1 for the background.
    Geodesic pathsFrom(const Image& seeds, const Image& odds, float sign) const {
        const Image penalty = imageOf([&](int x, int y) {
            return kPathCost.odds * perPixel() * within(-sign * odds(0, x, y), 0, kPathCost.mostOdds);
        });
        return geodesicFrom(seeds, {smoothed_, kPathCost.texture, kPathCost.length * perPixel(), &penalty});
    }

    /// The log odds of each pixel's colour, given `share` as the current estimate of the object.
    Image oddsGiven(const Image& share) const {
        return clusters_.logOddsOf(
            imageOf([&](int x, int y) { return share(0, x, y) + kStrokeWeight * inside_(0, x, y); }),
            imageOf([&](int x, int y) { return 1 - share(0, x, y) + kStrokeWeight * outside_(0, x, y); }));
    }

    /// GrabCut (Rother, Kolmogorov and Blake 2004). A subject is expected to come near each side of its box.
    /// Where the cut falls short, the previous guess stays and the prior is raised for the next round.
    Image findInBox() const {
        const Rect box = fromCv(cv::boundingRect(asMat(outside_) == 0));
        const Image central = imageOf([&](int x, int y) {
            return kFirstEllipse - std::hypot((2. * x + 1 - box.left - box.right) / box.width(),
                                              (2. * y + 1 - box.top - box.bottom) / box.height());
        });
        Image guess =
            imageOf([&](int x, int y) { return constrained(marks_(0, x, y), central(0, x, y)) > 0; });
        Image prior =
            imageOf([&](int x, int y) { return kCentralWeight * central(0, x, y) + kBoxBias + reachBias_; });
        for (int round = 1;; ++round) {
            throwIfStopped(stop_);
            const Image odds =
                clusters_.logOddsOf(guess, imageOf([&](int x, int y) { return 1 - guess(0, x, y); }));
            Image cut = minimumCut({imageOf([&](int x, int y) {
                                        return constrained(marks_(0, x, y), odds(0, x, y) + prior(0, x, y));
                                    }),
                                    features_, kBoxSmoothness});
            const Rect found = fromCv(cv::boundingRect(asMat(cut) > 0));
            if (round == kBoxRounds) return found.empty() ? std::move(guess) : std::move(cut);
            forEachPixel(marks_.bounds(), [&, reached = snappedToBox(box, found)](int x, int y) {
                reached.contains(x, y) ? guess(0, x, y) = cut(0, x, y) : prior(0, x, y) += kGrowthBias;
            });
        }
    }

    /// Returns seeds for the background, and weights for its colour histograms. A few background strokes are
    /// only corrections, so whatever is far from the object's strokes is seeded too. Many background strokes
    /// enclose the object, and little is added to them.
    std::pair<Image, Image> guessBackground() const {
        const float enclosed =
            smoothStep(kEnclosureBegins, kEnclosureComplete, countOf(outside_) / countOf(inside_));
        const Geodesic paths = pathsFrom(
            inside_,
            clusters_.logOddsOf(inside_, imageOf([&](int x, int y) { return 1 - inside_(0, x, y); })), 1);
        const float limit =
            kBackgroundDistance * std::exp2(kReachStops * reachBias_ + kEnclosedStops * enclosed);
        Image seeds = imageOf([&, inner = marks_.bounds().grown(-2)](int x, int y) {
            return outside_(0, x, y) > 0 ||
                   distance(paths, x, y) > limit * (inner.contains(x, y) ? 1 : kBorderDistanceShare);
        });
        dropIslands(seeds, outside_);
        const float guessedWeight =
            0.5F * (countOf(outside_) + 1) / (countOf(seeds) + 1) / (enclosed + 0.05F);
        Image weights =
            imageOf([&](int x, int y) { return outside_(0, x, y) + guessedWeight * seeds(0, x, y); });
        return {std::move(seeds), std::move(weights)};
    }

    Image findFromStrokes() const {
        const std::pair<Image, Image> guessed = guessBackground();
        const Image &background = guessed.first, &backgroundWeights = guessed.second;
        // A colour that the background lacks is likely the object's, even if no stroke touches it.
        const Image rarity = clusters_.logOddsOf(imageOf([](int, int) { return 1; }), backgroundWeights),
                    zeros = imageOf([](int, int) { return 0; });
        const Geodesic euclideanIn = geodesicFrom(inside_, {zeros, 0, perPixel()}),
                       euclideanOut = geodesicFrom(background, {zeros, 0, perPixel()});

        Image object, odds = clusters_.logOddsOf(inside_, backgroundWeights);
        for (int round = 0; round < 2; ++round) {
            std::array<Geodesic, 2> paths;
            parallelFor(
                2,
                [&](int side) {
                    paths[side] = side == 0 ? pathsFrom(inside_, odds, 1) : pathsFrom(background, odds, -1);
                },
                stop_);
            const Image prior = imageOf([&](int x, int y) {
                return logDistanceRatio(paths[0], paths[1], x, y) + kRarityWeight * rarity(0, x, y) +
                       kEuclideanWeight * logDistanceRatio(euclideanIn, euclideanOut, x, y) + reachBias_;
            });
            if (!object) object = imageOf([&](int x, int y) { return smoothStep(-1, 1, prior(0, x, y)); });
            odds = oddsGiven(object);
            const Image unary = imageOf([&](int x, int y) {
                return constrained(
                    marks_(0, x, y),
                    prior(0, x, y) + kOddsWeight * within(odds(0, x, y), -kMostOdds, kMostOdds));
            });
            object = minimumCut({unary, features_, kStrokeSmoothness, paths[0].distance.data()});
        }
        return object;
    }

    std::stop_token stop_;
    Image marks_, features_, smoothed_;
    ColourClusters clusters_;
    Image inside_, outside_;
    float reachBias_;  ///< The reach as log odds in favour of the object, from -1 to 1.
};

}  // namespace

Image cutObject(const MarkedPhoto& marked, float reach, const std::stop_token& stop) {
    const Image found = Segmentation(marked, reach, stop).find();
    Image object = marked.marks.blank(1);
    asMat(found).copyTo(asMat(object));
    return object;
}

}  // namespace edgewise
