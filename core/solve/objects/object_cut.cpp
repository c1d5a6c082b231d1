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

constexpr float kRoughnessGain = 0.5F;
constexpr float kStrokeWeight = 4;  // Of a stroked pixel, when colours are counted.

/// A step is free of this much change; crossing the picture costs `length`, and `odds` for each unit against
/// it.
constexpr struct {
    float texture, length, odds, mostOdds;
} kWalk{0.005F, 0.3F, 2, 3};
constexpr float kNearest = 0.02F, kFarthest = 5;    // Of walks: beyond these, differences say nothing.
constexpr float kFar = 0.35F, kFarOnBorder = 0.2F;  // The second is a share of the first.
constexpr float kReachStops = 2, kFencedStops = 4;  // By which kFar can grow.
/// The area of the strokes on the rest, beside that of those on the object.
constexpr float kFenceBegins = 0.3F, kFenceComplete = 1.5F;
constexpr float kUnusualWeight = 0.45F, kStraightWeight = 0.35F, kOddsWeight = 0.6F, kMostOdds = 4;
constexpr float kTension = 7.5F;

constexpr double kFirstEllipse = 0.8;  // A share of the box.
constexpr double kLooseShare = 0.1;    // A box may be this much too large on each side.
constexpr float kCentralWeight = 0.25F, kBoxBias = -0.18F, kUrging = 0.3F, kBoxTension = 24;
constexpr int kBoxRounds = 3;

/// The same pixels, as a picture of their own.
Image alone(const Image& part) {
    Image whole(part.bounds().size(), part.channels());
    for (int c = 0; c < part.channels(); ++c) asMat(part, c).copyTo(asMat(whole, c));
    return whole;
}

/// Without fine texture, but with a fourth channel that says how much there was.
Image surfacesOf(const Image& features, const Image& smoothed) {
    const Image grain = computeImage(
        features, 1, [&](int, int x, int y) { return std::abs(features(0, x, y) - smoothed(0, x, y)); });
    cv::Mat1f rough;
    cv::blur(asMat(grain), rough, {5, 5});
    return computeImage(features, 4, [&](int c, int x, int y) {
        return c < 3 ? smoothed(c, x, y) : kRoughnessGain * std::sqrt(greater(rough(y, x), 0));
    });
}

float settled(float mark, float leaning) {
    return std::abs(mark) == 1 ? mark * CutCosts::kSettled : leaning;
}

/// What the object surrounds may be hard to walk to and still be part of it, like a cord across a shirt. So
/// this keeps only the seeds that hang together with the border, or with a stroke.
void dropIslands(Image& seeds, const Image& stroked) {
    cv::Mat1i labels;
    std::vector<bool> kept(cv::connectedComponents(asMat(seeds) > 0, labels));
    const Rect inner = seeds.bounds().grown(-1);
    for (int y = 0; y < labels.rows; ++y) {
        for (int x = 0; x < labels.cols; ++x) {
            if (!inner.contains(x, y) || stroked(0, x, y) > 0) kept[labels(y, x)] = true;
        }
    }
    forEachPixel(seeds.bounds(), [&](int x, int y) { seeds(0, x, y) *= float(kept[labels(y, x)]); });
}

/// The part of `box` that `found` reaches, with all of each side that it comes near.
Rect reachedIn(Rect box, Rect found) {
    const int across = int(kLooseShare * box.width()), down = int(kLooseShare * box.height());
    const auto side = [](int own, int of, int slack) { return std::abs(own - of) <= slack ? of : own; };
    return {side(found.left, box.left, across), side(found.top, box.top, down),
            side(found.right, box.right, across), side(found.bottom, box.bottom, down)};
}

class ObjectSearch {
public:
    ObjectSearch(const MarkedPhoto& marked, float reach, std::stop_token stop)
        : stop_(std::move(stop)),
          marks_(alone(marked.marks)),
          features_(objectFeatures(alone(marked.photo), marked.primaries)),
          smoothed_(sparseNormFilter(features_, features_.bounds(), {.radius = 2, .stop = stop_})),
          kinds_(surfacesOf(features_, smoothed_)),
          inside_(where(MarkedPhoto::kInside)),
          outside_(where(MarkedPhoto::kOutside)),
          generosity_(2 * reach - 1) {}

    Image find() const {
        if (countOf(where(MarkedPhoto::kBoxed)) > 0) return findInBox();
        return countOf(inside_) > 0 ? findFromStrokes() : inside_.copy();
    }

private:
    static float countOf(const Image& weights) { return float(cv::sum(asMat(weights))[0]); }
    template <class Value>
    Image field(const Value& value) const {
        return computeImage(marks_, 1, [&](int, int x, int y) { return float(value(x, y)); });
    }
    Image where(float mark) const {
        return field([&](int x, int y) { return marks_(0, x, y) == mark; });
    }
    float perPixel() const { return 1 / float(marks_.frame().longSide()); }
    float distance(const Geodesic& ways, int x, int y) const { return ways.distance[y * marks_.width() + x]; }

    /// The log ratio of the distances, which is positive nearer to `in`.
    float nearer(const Geodesic& in, const Geodesic& out, int x, int y) const {
        return std::log((lesser(distance(out, x, y), kFarthest) + kNearest) /
                        (distance(in, x, y) + kNearest));
    }

    /// From seeds. The going is hard across edges, and through colours whose odds have the other `sign`.
    Geodesic walk(const Image& seeds, const Image& odds, float sign) const {
        const Image against = field([&](int x, int y) {
            return kWalk.odds * perPixel() * within(-sign * odds(0, x, y), 0, kWalk.mostOdds);
        });
        return geodesicFrom(seeds, {smoothed_, kWalk.texture, kWalk.length * perPixel(), &against});
    }

    /// Of each colour, if the object is as in `share`.
    Image oddsGiven(const Image& share) const {
        return kinds_.oddsOf(
            field([&](int x, int y) { return share(0, x, y) + kStrokeWeight * inside_(0, x, y); }),
            field([&](int x, int y) { return 1 - share(0, x, y) + kStrokeWeight * outside_(0, x, y); }));
    }

    /// GrabCut (Rother, Kolmogorov and Blake 2004). A subject comes near each side of its box; where it does
    /// not yet, the first guess stands and weighs more.
    Image findInBox() const {
        const Rect box = fromCv(cv::boundingRect(asMat(outside_) == 0));
        const Image central = field([&](int x, int y) {
            return kFirstEllipse - std::hypot((2. * x + 1 - box.left - box.right) / box.width(),
                                              (2. * y + 1 - box.top - box.bottom) / box.height());
        });
        Image guess = field([&](int x, int y) { return settled(marks_(0, x, y), central(0, x, y)) > 0; });
        Image prior =
            field([&](int x, int y) { return kCentralWeight * central(0, x, y) + kBoxBias + generosity_; });
        for (int round = 1;; ++round) {
            throwIfStopped(stop_);
            const Image odds = kinds_.oddsOf(guess, field([&](int x, int y) { return 1 - guess(0, x, y); }));
            Image cut = cheapestCut({field([&](int x, int y) {
                                         return settled(marks_(0, x, y), odds(0, x, y) + prior(0, x, y));
                                     }),
                                     features_, kBoxTension});
            const Rect found = fromCv(cv::boundingRect(asMat(cut) > 0));
            if (round == kBoxRounds) return found.empty() ? std::move(guess) : std::move(cut);
            forEachPixel(marks_.bounds(), [&, reached = reachedIn(box, found)](int x, int y) {
                reached.contains(x, y) ? guess(0, x, y) = cut(0, x, y) : prior(0, x, y) += kUrging;
            });
        }
    }

    /// With few strokes on the rest, they only correct, and all that is far from the object's is the rest
    /// too. With many, they fence the object in. Gives seeds, and weights for counting colours.
    std::pair<Image, Image> guessRest() const {
        const float fenced = smoothStep(kFenceBegins, kFenceComplete, countOf(outside_) / countOf(inside_));
        const Geodesic ways = walk(
            inside_, kinds_.oddsOf(inside_, field([&](int x, int y) { return 1 - inside_(0, x, y); })), 1);
        const float limit = kFar * std::exp2(kReachStops * generosity_ + kFencedStops * fenced);
        Image seeds = field([&, inner = marks_.bounds().grown(-2)](int x, int y) {
            return outside_(0, x, y) > 0 ||
                   distance(ways, x, y) > limit * (inner.contains(x, y) ? 1 : kFarOnBorder);
        });
        dropIslands(seeds, outside_);
        const float perGuessed = 0.5F * (countOf(outside_) + 1) / (countOf(seeds) + 1) / (fenced + 0.05F);
        Image weights = field([&](int x, int y) { return outside_(0, x, y) + perGuessed * seeds(0, x, y); });
        return {std::move(seeds), std::move(weights)};
    }

    Image findFromStrokes() const {
        const std::pair<Image, Image> guessed = guessRest();
        const Image &rest = guessed.first, &ofRest = guessed.second;
        // A colour that the rest lacks is the object's even if no stroke touches it.
        const Image unusual = kinds_.oddsOf(field([](int, int) { return 1; }), ofRest),
                    even = field([](int, int) { return 0; });
        const Geodesic straightIn = geodesicFrom(inside_, {even, 0, perPixel()}),
                       straightOut = geodesicFrom(rest, {even, 0, perPixel()});

        Image object, odds = kinds_.oddsOf(inside_, ofRest);
        for (int round = 0; round < 2; ++round) {
            std::array<Geodesic, 2> ways;
            parallelFor(
                2, [&](int side) { ways[side] = side == 0 ? walk(inside_, odds, 1) : walk(rest, odds, -1); },
                stop_);
            const Image prior = field([&](int x, int y) {
                return nearer(ways[0], ways[1], x, y) + kUnusualWeight * unusual(0, x, y) +
                       kStraightWeight * nearer(straightIn, straightOut, x, y) + generosity_;
            });
            if (!object) object = field([&](int x, int y) { return smoothStep(-1, 1, prior(0, x, y)); });
            odds = oddsGiven(object);
            const Image leaning = field([&](int x, int y) {
                return settled(marks_(0, x, y),
                               prior(0, x, y) + kOddsWeight * within(odds(0, x, y), -kMostOdds, kMostOdds));
            });
            object = cheapestCut({leaning, features_, kTension, ways[0].distance.data()});
        }
        return object;
    }

    std::stop_token stop_;
    Image marks_, features_, smoothed_;
    ColourKinds kinds_;
    Image inside_, outside_;
    float generosity_;  ///< From -1 to 1.
};

}  // namespace

Image cutObject(const MarkedPhoto& marked, float reach, const std::stop_token& stop) {
    const Image found = ObjectSearch(marked, reach, stop).find();
    Image object = marked.marks.blank(1);
    asMat(found).copyTo(asMat(object));
    return object;
}

}  // namespace edgewise
