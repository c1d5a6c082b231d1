// With strokes, the cut's unary term combines geodesic distances from the object's and the background's seeds
// with the log odds of each pixel's colour. Background seeds are guessed where the user gave few. Distances
// and colour models improve each other for a few rounds, and only then is the cut made, because it costs the
// most. With a box, colour models and cuts alternate, as in GrabCut.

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
} kPathCost{0.01F, 0.3F, 2, 3};
/// Geodesic distances are compared by ratio. The first is added to both, and the second caps the
/// background's, because differences outside that range say nothing.
constexpr float kDistanceOffset = 0.02F, kMostDistance = 5;
/// Pixels beyond this geodesic distance from the object's strokes are taken as background.
constexpr float kBackgroundDistance = 0.35F;
/// The stops (doublings) by which that distance grows at full reach, and when strokes enclose the object.
constexpr float kReachStops = 2, kEnclosedStops = 4;
/// An object seldom reaches the picture's border unless its strokes come near it, as they do on a sky. So on
/// the border kBackgroundDistance is multiplied by a factor, which depends on how far away the nearest such
/// stroke is, as a share of the picture's long side.
constexpr struct {
    float distance, factor;
} kBorderNearStroke{0.1F, 8}, kBorderFarFromStroke{0.25F, 0.2F};
/// Background strokes go from correcting the object to enclosing it between these ratios of their area to
/// that of the object's strokes.
constexpr float kEnclosureBegins = 0.3F, kEnclosureComplete = 1.5F;
/// Weights in the unary term: of a colour's rarity in the background, and of its log odds, which are clamped
/// to kMostOdds.
constexpr float kRarityWeight = 0.3F, kOddsWeight = 0.6F, kMostOdds = 4;
/// CutCosts::smoothness for a cut from strokes.
constexpr float kStrokeSmoothness = 12;
constexpr int kStrokeRounds = 3;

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

/// Makes hard constraints of the pixels around which the unary term is all clearly for one side. A cut seldom
/// passes there, and its graph becomes much smaller.
void fixSurePixels(Image& unary) {
    constexpr float kSureOdds = 1.5F;
    constexpr int kSureRadius = 3;
    for (const float sign : {-1.F, 1.F}) {
        cv::Mat sure;
        cv::erode(sign * asMat(unary) > kSureOdds, sure, {}, {-1, -1}, kSureRadius);
        asMat(unary).setTo(sign * CutCosts::kHardConstraint, sure);
    }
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
    Segmentation(const CutPhoto& photo, const Image& marks, float reach, std::stop_token stop)
        : stop_(std::move(stop)),
          photo_(photo),
          marks_(movedToOrigin(marks)),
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

    /// Geodesic distances from `seeds`. Paths cost more across edges, and through colours whose log odds
    /// oppose `sign`, which is 1 for the object and -1 for the background.
    Image distancesFrom(const Image& seeds, const Image& odds, float sign) const {
        constexpr float kUnreached = 1e9F;
        const Image costs = imageOf([&, unit = perPixel()](int x, int y) {
            return unit *
                   (kPathCost.length + kPathCost.odds * within(-sign * odds(0, x, y), 0, kPathCost.mostOdds));
        });
        Image distances = imageOf([&](int x, int y) { return seeds(0, x, y) > 0 ? 0 : kUnreached; });
        propagateDistances(distances, photo_.steps, costs, kPathCost.texture);
        return distances;
    }

    /// The log odds of each pixel's colour, given `share` as the current estimate of the object.
    Image oddsGiven(const Image& share) const {
        return photo_.clusters.logOddsOf(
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
                photo_.clusters.logOddsOf(guess, imageOf([&](int x, int y) { return 1 - guess(0, x, y); }));
            Image cut = minimumCut({imageOf([&](int x, int y) {
                                        return constrained(marks_(0, x, y), odds(0, x, y) + prior(0, x, y));
                                    }),
                                    photo_.features, kBoxSmoothness});
            const Rect found = fromCv(cv::boundingRect(asMat(cut) > 0));
            if (round == kBoxRounds) return found.empty() ? std::move(guess) : std::move(cut);
            forEachPixel(marks_.bounds(), [&, reached = snappedToBox(box, found)](int x, int y) {
                reached.contains(x, y) ? guess(0, x, y) = cut(0, x, y) : prior(0, x, y) += kGrowthBias;
            });
        }
    }

    /// Returns seeds for the background, and weights for its colour histograms. `fromObject` is the geodesic
    /// distance from the object's strokes. A few background strokes are only corrections, so whatever is far
    /// is seeded too. Many background strokes enclose the object, and little is added to them.
    std::pair<Image, Image> guessBackground(const Image& fromObject) const {
        const float enclosed =
            smoothStep(kEnclosureBegins, kEnclosureComplete, countOf(outside_) / countOf(inside_));
        const float limit =
            kBackgroundDistance * std::exp2(kReachStops * reachBias_ + kEnclosedStops * enclosed);
        cv::Mat1f straight;
        cv::distanceTransform(asMat(inside_) == 0, straight, cv::DIST_L2, cv::DIST_MASK_3);
        const auto borderFactor = [&](int x, int y) {
            return std::lerp(kBorderNearStroke.factor, kBorderFarFromStroke.factor,
                             smoothStep(kBorderNearStroke.distance, kBorderFarFromStroke.distance,
                                        straight(y, x) * perPixel()));
        };
        Image seeds = imageOf([&, inner = marks_.bounds().grown(-2)](int x, int y) {
            return outside_(0, x, y) > 0 ||
                   fromObject(0, x, y) > limit * (inner.contains(x, y) ? 1 : borderFactor(x, y));
        });
        dropIslands(seeds, outside_);
        const float guessedWeight =
            0.5F * (countOf(outside_) + 1) / (countOf(seeds) + 1) / (enclosed + 0.05F);
        Image weights =
            imageOf([&](int x, int y) { return outside_(0, x, y) + guessedWeight * seeds(0, x, y); });
        return {std::move(seeds), std::move(weights)};
    }

    Image findFromStrokes() const {
        const Image unstroked = imageOf([&](int x, int y) { return 1 - inside_(0, x, y); });
        Image fromObject = distancesFrom(inside_, photo_.clusters.logOddsOf(inside_, unstroked), 1);
        const std::pair<Image, Image> guessed = guessBackground(fromObject);
        const Image &background = guessed.first, &backgroundWeights = guessed.second;
        // A colour that the background lacks is likely the object's, even if no stroke touches it.
        const Image rarity =
            photo_.clusters.logOddsOf(imageOf([](int, int) { return 1; }), backgroundWeights);

        Image odds = photo_.clusters.logOddsOf(inside_, backgroundWeights), fromBackground, prior;
        const auto belief = [&](int x, int y) {
            return prior(0, x, y) + kOddsWeight * within(odds(0, x, y), -kMostOdds, kMostOdds);
        };
        for (int round = 0; round < kStrokeRounds; ++round) {
            const auto measure = [&](int side) {
                if (side == 0) fromBackground = distancesFrom(background, odds, -1);
                if (side == 1 && round > 0) fromObject = distancesFrom(inside_, odds, 1);
            };
            parallelFor(2, measure, stop_);
            prior = imageOf([&](int x, int y) {
                return std::log((lesser(fromBackground(0, x, y), kMostDistance) + kDistanceOffset) /
                                (fromObject(0, x, y) + kDistanceOffset)) +
                       kRarityWeight * rarity(0, x, y) + reachBias_;
            });
            // The first odds know only the stroked colours, and would hold the object to those.
            odds = oddsGiven(imageOf(
                [&](int x, int y) { return smoothStep(-1, 1, round == 0 ? prior(0, x, y) : belief(x, y)); }));
        }
        Image unary = imageOf([&](int x, int y) { return constrained(marks_(0, x, y), belief(x, y)); });
        fixSurePixels(unary);
        Image object = minimumCut({unary, photo_.features, kStrokeSmoothness});
        // A patch that is connected to no stroke is something else of a similar colour.
        connectedTo(asMat(object) > 0, asMat(inside_) > 0).convertTo(asMat(object), CV_32F, 1. / 255);
        return object;
    }

    std::stop_token stop_;
    const CutPhoto& photo_;
    Image marks_, inside_, outside_;
    float reachBias_;  ///< The reach as log odds in favour of the object, from -1 to 1.
};

}  // namespace

cv::Mat connectedTo(const cv::Mat& mask, const cv::Mat& seeds) {
    cv::Mat1i labels;
    std::vector<uchar> isMet(cv::connectedComponents(mask, labels));
    std::vector<cv::Point> places;
    cv::findNonZero(mask & seeds, places);
    for (const cv::Point at : places) isMet[labels(at)] = 255;
    cv::Mat1b result(labels.size());
    std::transform(labels[0], labels[0] + labels.total(), result[0], [&](int label) { return isMet[label]; });
    return result;
}

void dropIslands(Image& seeds, const Image& stroked) {
    cv::Mat1b anchors(seeds.height(), seeds.width(), 255);
    if (const Rect inner = seeds.bounds().grown(-1); !inner.empty()) anchors(placeIn(seeds, inner)) = 0;
    asMat(seeds).setTo(0, ~connectedTo(asMat(seeds) > 0, anchors | (asMat(stroked) > 0)));
}

CutPhoto::CutPhoto(const Image& photo, const Primaries& primaries, const std::stop_token& stop)
    : features(objectFeatures(movedToOrigin(photo), primaries)),
      smoothed(sparseNormFilter(features, features.bounds(), {.radius = 2, .stop = stop, .isFine = true})),
      steps(stepCosts({smoothed})),
      clusters(withRoughness(features, smoothed)) {}

Image cutObject(const CutPhoto& photo, const Image& marks, float reach, const std::stop_token& stop) {
    const Image found = Segmentation(photo, marks, reach, stop).find();
    Image object = marks.blank(1);
    asMat(found).copyTo(asMat(object));
    return object;
}

}  // namespace edgewise
