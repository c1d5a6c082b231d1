// Quick select, version 2. It solves all strokes together, so a stroke that erases may add to the selection
// elsewhere. Its cut from strokes takes the photo's border for background even beside a stroke on the object,
// and cuts twice under a star-convexity prior. Its cut in a box is that of version 3.

#include <opencv2/core.hpp>

#include "core/edit/released.h"
#include "core/edit/shape_coverage.h"
#include "core/image/opencv_view.h"
#include "core/selections/quick_solver.h"
#include "core/solve/objects/graph_cut.h"
#include "core/solve/propagation/geodesic.h"

namespace edgewise {
namespace {

/// Pixel budgets: for the view in which the object is looked for, then for the box around it in a draft and
/// in the exact result.
constexpr std::int64_t kCutPixels = 45'000, kDraftPixels = 200'000, kFinalPixels = 1'200'000;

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

/// The unary term of a pixel: a hard constraint if it is marked as object or background, and else `unary`.
float constrained(float mark, float unary) {
    return std::abs(mark) == 1 ? mark * CutCosts::kHardConstraint : unary;
}

/// One cut from strokes. Its images have their corner at the origin.
class StrokeCut {
public:
    StrokeCut(const CutPhoto& photo, const Image& marks, float reach, std::stop_token stop)
        : stop_(std::move(stop)),
          photo_(photo),
          marks_(computeImage(
              photo.features, 1,
              [&](int, int x, int y) { return marks(0, x + marks.bounds().left, y + marks.bounds().top); })),
          inside_(maskOf(MarkedPhoto::kInside)),
          outside_(maskOf(MarkedPhoto::kOutside)),
          reachBias_(2 * reach - 1) {}

    Image find() const {
        const std::pair<Image, Image> guessed = guessBackground();
        const Image &background = guessed.first, &backgroundWeights = guessed.second;
        // A colour that the background lacks is likely the object's, even if no stroke touches it.
        const Image rarity =
                        photo_.clusters.logOddsOf(imageOf([](int, int) { return 1; }), backgroundWeights),
                    zeros = imageOf([](int, int) { return 0; });
        const Geodesic euclideanIn = geodesicFrom(inside_, {zeros, 0, perPixel()}),
                       euclideanOut = geodesicFrom(background, {zeros, 0, perPixel()});

        Image object, odds = photo_.clusters.logOddsOf(inside_, backgroundWeights);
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
            object = minimumCut({unary, photo_.features, kStrokeSmoothness, paths[0].distance.data()});
        }
        return object;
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
        return geodesicFrom(seeds,
                            {photo_.smoothed, kPathCost.texture, kPathCost.length * perPixel(), &penalty});
    }

    /// The log odds of each pixel's colour, given `share` as the current estimate of the object.
    Image oddsGiven(const Image& share) const {
        return photo_.clusters.logOddsOf(
            imageOf([&](int x, int y) { return share(0, x, y) + kStrokeWeight * inside_(0, x, y); }),
            imageOf([&](int x, int y) { return 1 - share(0, x, y) + kStrokeWeight * outside_(0, x, y); }));
    }

    /// Returns seeds for the background, and weights for its colour histograms. A few background strokes are
    /// only corrections, so whatever is far from the object's strokes is seeded too. Many background strokes
    /// enclose the object, and little is added to them.
    std::pair<Image, Image> guessBackground() const {
        const float enclosed =
            smoothStep(kEnclosureBegins, kEnclosureComplete, countOf(outside_) / countOf(inside_));
        const Geodesic paths = pathsFrom(
            inside_,
            photo_.clusters.logOddsOf(inside_, imageOf([&](int x, int y) { return 1 - inside_(0, x, y); })),
            1);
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

    std::stop_token stop_;
    const CutPhoto& photo_;
    Image marks_, inside_, outside_;
    float reachBias_;  ///< The reach as log odds in favour of the object, from -1 to 1.
};

Matte solveQuick2(const SelectionPart& part, const StepInput& photo, bool isDraft) {
    const QuickSolver solver(part, part.strokes("strokes"), photo);
    const auto markedIn = [&](Rect region, int shrink) {
        return MarkedPhoto{photo.pixels(region, shrink)->copy(region), solver.marksIn(region, shrink),
                           photo.photo().primaries};
    };
    const auto cutIn = [&](Rect view) -> ObjectMask {
        const int shrink = view.size().shrinkToFit(kCutPixels);
        MarkedPhoto marked = markedIn(view.shrunk(shrink), shrink);
        const CutPhoto prepared(marked.photo, marked.primaries, photo.stop());
        const auto has = [&](float mark) { return cv::countNonZero(asMat(marked.marks) == mark) > 0; };
        if (has(MarkedPhoto::kBoxed) || !has(MarkedPhoto::kInside))
            return {cutObject(prepared, marked.marks, part.number("reach"), photo.stop()), shrink};
        Image object = marked.marks.blank(1);
        asMat(StrokeCut(prepared, marked.marks, part.number("reach"), photo.stop()).find())
            .copyTo(asMat(object));
        return {std::move(object), shrink};
    };
    const auto refined = [&](const ObjectMask& coarse, std::int64_t pixels) {
        return solver.refined(coarse, coarse.surroundings(photo.size()).size().shrinkToFit(pixels),
                              [&](const Image& guess, int shrink) {
                                  return refineOutline(markedIn(guess.bounds(), shrink), guess,
                                                       QuickSolver::kSlack);
                              });
    };
    const auto draft =
        photo.memoize(photo.key().add(part.hash()), [&] { return refined(solver.cut(cutIn), kDraftPixels); });
    return isDraft ? solver.matteOf(*draft, true) : solver.matteOf(refined(*draft, kFinalPixels), false);
}

void addQuick2(Image& total, const SelectionPart& part, const StepInput& photo, int shrink) {
    const bool isDraft = shrink > 1;
    const auto matte = photo.memoize(photo.key().add(part.hash()).add(isDraft),
                                     [&] { return solveQuick2(part, photo, isDraft); });
    const Rect region = matte->boundsAt(photo.size(), shrink) & total.bounds();
    if (!region.empty()) combine(total, matte->alphaIn(region, *photo.pixels(region, shrink), shrink), part);
}

}  // namespace

ShapeType quick2Shape() {
    ShapeType type = releasedShape("quick", 2);
    type.edge = ShapeType::Edge::Matte;
    type.add = addQuick2;
    return type;
}

}  // namespace edgewise
