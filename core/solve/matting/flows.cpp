// Information-flow matting. The unknown alphas minimise a sum of quadratic terms:
//
//   - Colour mixture: a pixel's alpha is the same mixture of similar pixels' alphas as its colour is of their
//     colours.
//   - Sampling: it is near the subject's share in a mixture of similar known subject and background pixels.
//   - Matting Laplacian: in each 3 x 3 window it is nearly linear in colour (Levin, Lischinski and Weiss
//     2008).
//   - Prior: it is near the trimap's guess or, without one, near what the closer known side has.

#include "core/solve/matting/flows.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/matting/matte.h"
#include "core/solve/matting/nearest.h"
#include "core/solve/matting/sparse_system.h"
#include "core/solve/propagation/geodesic.h"

namespace edgewise {
namespace {

// The weights were tuned by the error against true mattes.

/// How the pixels similar to a given one are chosen and combined.
struct NeighbourSearch {
    std::size_t count;
    double ridge;  ///< Regularises the mixture weights: see mixtureWeights.
};
/// The searches of the colour-mixture term and of the sampling term.
constexpr NeighbourSearch kMixtureSearch{11, 1e-3}, kSamplingSearch{5, 2.5e-4};
/// The colour difference that one pixel of distance counts as in the first.
constexpr float kMixtureDistance = 0.0002F;
/// A sampled alpha's weight is halved if its subject and background colours are this squared distance apart.
constexpr float kLeastSeparation = 0.01F;
/// It is also halved if their squared distance is this many times the squared error of their mixture.
constexpr float kResidualPenalty = 10;
/// The variance added to each channel of the matting Laplacian's windows.
constexpr double kLaplacianEpsilon = 1e-6;
/// Distances in pixels from the unknown area: within the first, known pixels are sampled densely; within the
/// second, they serve as neighbours in the colour-mixture term.
constexpr float kDenseSamplingReach = 12, kMixtureReach = 3;
/// A pixel is sampled only if its trust exceeds this share of the highest on its side of the matte.
constexpr double kLeastTrustShare = 0.9;
/// The most iterations of conjugate gradients.
constexpr int kIterations = 35;

using Places = std::vector<cv::Point>;
using Weights = std::array<float, NearestNeighbours::kMostNeighbours>;

/// Evenly chosen pixels of a mask, no more than `most`.
Places samplePlaces(const cv::Mat& mask, std::size_t most) {
    Places all;
    cv::findNonZero(mask, all);
    if (all.size() <= most) return all;
    for (std::size_t i = 0; i < most; ++i) all[i] = all[i * all.size() / most];
    all.resize(most);
    return all;
}

/// A set of pixels that can be searched for the nearest in colour and position.
class NeighbourIndex {
public:
    /// One pixel of distance counts as a colour difference of `spatialWeight`. `colours` must outlive this.
    NeighbourIndex(const cv::Mat3f& colours, Places places, float spatialWeight)
        : colours_(colours),
          places_(std::move(places)),
          spatialWeight_(spatialWeight),
          nearest_(features()) {}

    /// Appends the `count` pixels most similar to the one at `place`, less that pixel itself.
    void appendSimilar(cv::Point place, std::size_t count, Places& found) const {
        std::array<unsigned, NearestNeighbours::kMostNeighbours> indices{};
        for (const unsigned i : nearest_.find(featureAt(place), std::span(indices).first(count))) {
            if (places_[i] != place) found.push_back(places_[i]);
        }
    }

private:
    Feature featureAt(cv::Point place) const {
        const cv::Vec3f colour = colours_(place);
        return {colour[0], colour[1], colour[2], spatialWeight_ * float(place.x),
                spatialWeight_ * float(place.y)};
    }
    std::vector<Feature> features() const {
        std::vector<Feature> all(places_.size());
        std::ranges::transform(places_, all.begin(), [this](cv::Point place) { return featureAt(place); });
        return all;
    }

    const cv::Mat3f& colours_;
    Places places_;
    float spatialWeight_;
    NearestNeighbours nearest_;
};

/// The weights, with a sum of 1, by which the colours of `neighbours` best reconstruct that of `place`, as in
/// locally linear embedding. A larger `ridge` makes them more equal.
Weights mixtureWeights(const cv::Mat3f& colours, cv::Point place, const Places& neighbours, double ridge) {
    cv::Matx33d scatter = cv::Matx33d::eye() * ridge;
    cv::Vec3d sum;
    for (const cv::Point neighbour : neighbours) {
        const cv::Vec3d difference = colours(neighbour) - colours(place);
        scatter += difference * difference.t();
        sum += difference;
    }
    const cv::Vec3d slope = scatter.inv() * sum;
    const double total = double(neighbours.size()) - slope.dot(sum);
    Weights weights{};
    for (std::size_t i = 0; i < neighbours.size(); ++i)
        weights[i] = float((1 - slope.dot(colours(neighbours[i]) - colours(place))) / total);
    return weights;
}

/// For each pixel, from 0 beside the known background to 1 beside the known subject. The distances are
/// geodesic, so a lock that hangs from the subject is near it, whatever its colour.
Image positionsIn(const Trimap& trimap, const Image& photo) {
    // The change of colour between neighbours that is no edge, and the change that a pixel of length counts
    // as.
    constexpr float kTexture = 0.1F, kLength = 0.005F;
    constexpr float kFar = 1e6F;
    const Image steps = stepCosts({.features = photo}),
                lengths = filledImage(photo.bounds(), photo.frame(), 1, kLength);
    std::array<Image, 2> distances;
    parallelFor(2, [&](int side) {
        distances[side] = computeImage(photo, 1, [&](int, int x, int y) {
            return trimap.isKnown(x, y) && trimap.guess(0, x, y) == float(side) ? 0 : kFar;
        });
        propagateDistances(distances[side], steps, lengths, kTexture);
    });
    return computeImage(photo, 1, [&](int, int x, int y) {
        return distances[0](0, x, y) / (distances[0](0, x, y) + distances[1](0, x, y));
    });
}

/// Builds the terms of the energy, a row for each unknown pixel. An index i counts the unknown pixels, and
/// places are relative to the trimap's corner.
class InformationFlows {
public:
    InformationFlows(const Image& photo, const Trimap& trimap, const FlowWeights& weights)
        : weights_(weights),
          colours_(clampedColours(photo)),
          guess_(asMat(trimap.guess)),
          trust_(asMat(trimap.trust)),
          index_(colours_.size(), -1),
          unknown_(samplePlaces(trust_ < Trimap::kKnown, SIZE_MAX)) {
        for (int i = 0; i < size(); ++i) index_(unknown_[i]) = i;
        cv::distanceTransform(index_ < 0, distanceToUnknown_, cv::DIST_L2, cv::DIST_MASK_3);
    }

    int size() const { return int(unknown_.size()); }
    cv::Point placeOf(int i) const { return unknown_[i]; }

    /// Known pixels of the subject or of the background: many from near the unknown area, and some from
    /// further off. If none is known, the most trusted serve.
    Places known(bool isSubject) const {
        cv::Mat mask = isSubject ? guess_ > 0.5 : guess_ <= 0.5;
        double mostTrust = 0;
        cv::minMaxLoc(trust_, nullptr, &mostTrust, nullptr, nullptr, mask);
        mask &= trust_ > kLeastTrustShare * mostTrust;
        Places places = samplePlaces(mask & (distanceToUnknown_ <= kDenseSamplingReach), 20'000);
        const Places far = samplePlaces(mask & (distanceToUnknown_ > kDenseSamplingReach), 4'000);
        places.insert(places.end(), far.begin(), far.end());
        return places;
    }

    struct Sampled {
        float alpha, confidence;
        float mixed;  ///< From 0 to 1: how clearly the pixel mixes subject and background.
        float pure;   ///< Likewise, how clearly it is only one of them.
    };
    /// Estimates alpha as the subject's share in the best mixture of similar known pixels.
    Sampled sample(int i, const NeighbourIndex& subject, const NeighbourIndex& background) const {
        Places neighbours;
        subject.appendSimilar(unknown_[i], kSamplingSearch.count, neighbours);
        const std::size_t subjectCount = neighbours.size();
        background.appendSimilar(unknown_[i], kSamplingSearch.count, neighbours);
        const Weights weights = mixtureWeights(colours_, unknown_[i], neighbours, kSamplingSearch.ridge);
        float alpha = 0;
        std::array<cv::Vec3f, 2> means;
        for (std::size_t k = 0; k < neighbours.size(); ++k) {
            if (k < subjectCount) alpha += weights[k];
            means[k < subjectCount ? 1 : 0] +=
                colours_(neighbours[k]) /
                float(k < subjectCount ? subjectCount : neighbours.size() - subjectCount);
        }
        alpha = within(alpha, 0, 1);
        const auto separation = float(cv::norm(means[1] - means[0], cv::NORM_L2SQR));
        const auto residual = float(
            cv::norm(alpha * means[1] + (1 - alpha) * means[0] - colours_(unknown_[i]), cv::NORM_L2SQR));
        const float fit = separation / (separation + kLeastSeparation + kResidualPenalty * residual),
                    purity = square(2 * alpha - 1);
        return {within(0.5F + (alpha - 0.5F) * weights_.contrast, 0, 1),
                weights_.sampling * (1 + weights_.purityBonus * purity) * fit,
                square(fit) * (1 - square(purity)), fit * purity};
    }

    NeighbourIndex mixtureIndex() const {
        return {colours_, samplePlaces(distanceToUnknown_ <= kMixtureReach, SIZE_MAX), kMixtureDistance};
    }
    NeighbourIndex samplingIndex(Places places) const {
        return {colours_, std::move(places), weights_.samplingDistance};
    }

    /// Appends a row of the colour-mixture term, and returns its right-hand side.
    float appendMixture(int i, const NeighbourIndex& candidates, SparseRows::Entries& row) const {
        Places neighbours;
        candidates.appendSimilar(unknown_[i], kMixtureSearch.count, neighbours);
        if (neighbours.empty()) return 0;
        const Weights weights = mixtureWeights(colours_, unknown_[i], neighbours, kMixtureSearch.ridge);
        row.push_back({i, 1});
        float target = 0;
        for (std::size_t k = 0; k < neighbours.size(); ++k)
            target += appendTerm(neighbours[k], -weights[k], row);
        return target;
    }

    /// Appends a row of the matting Laplacian, with `dataWeight` added to its diagonal, and returns what the
    /// known pixels add to its right-hand side.
    float appendLaplacian(int i, float dataWeight, SparseRows::Entries& row) const {
        const cv::Point place = unknown_[i];
        cv::Matx<double, 5, 5> stencil;
        const Rect centres = Rect{0, 0, 1, 1}.shifted(place.x, place.y).grown(1) &
                             Rect{0, 0, colours_.cols, colours_.rows}.grown(-1);
        for (int y = centres.top; y < centres.bottom; ++y) {
            for (int x = centres.left; x < centres.right; ++x) {
                const ColourWindow window(colours_, {x, y}, kLaplacianEpsilon);
                const cv::Vec3d slope = window.inverseCovariance * (cv::Vec3d(colours_(place)) - window.mean);
                stencil(2, 2) += 1;
                for (int v = y - 1; v <= y + 1; ++v) {
                    for (int u = x - 1; u <= x + 1; ++u)
                        stencil(v - place.y + 2, u - place.x + 2) -=
                            (1 + slope.dot(cv::Vec3d(colours_(v, u)) - window.mean)) / 9;
                }
            }
        }
        stencil *= weights_.laplacian;
        row.push_back({i, float(std::exchange(stencil(2, 2), 0)) + dataWeight});
        float rhs = 0;
        for (int k = 0; k < 25; ++k) {
            if (stencil.val[k] != 0)
                rhs += appendTerm(place + cv::Point(k % 5 - 2, k / 5 - 2), float(stencil.val[k]), row);
        }
        return rhs;
    }

    float guessAt(int i) const { return guess_(unknown_[i]); }
    float trustAt(int i) const { return trust_(unknown_[i]); }

private:
    /// Appends weight * alpha(place) to a row. If that pixel is known, returns the term's contribution to the
    /// right-hand side instead.
    float appendTerm(cv::Point place, float weight, SparseRows::Entries& row) const {
        if (index_(place) < 0) return -weight * guess_(place);
        row.push_back({index_(place), weight});
        return 0;
    }

    FlowWeights weights_;
    cv::Mat3f colours_;
    cv::Mat1f guess_, trust_, distanceToUnknown_;
    cv::Mat1i index_;  ///< Each pixel's index in `unknown_`, or -1 if it is known.
    Places unknown_;
};

}  // namespace

Image solveAlpha(const Image& photo, const Trimap& trimap, const std::stop_token& stop,
                 const FlowWeights& weights) {
    const InformationFlows flows(photo, trimap, weights);
    Image result = trimap.guess.copy();
    Places knownSubject = flows.known(true), knownBackground = flows.known(false);
    if (flows.size() == 0 || knownSubject.empty() || knownBackground.empty()) return result;
    const NeighbourIndex subject = flows.samplingIndex(std::move(knownSubject)),
                         background = flows.samplingIndex(std::move(knownBackground)),
                         mixtureIndex = flows.mixtureIndex();

    const bool usesPositions = weights.position > 0 && cv::countNonZero(asMat(trimap.trust) == 0) > 0;
    const Image positions = usesPositions ? positionsIn(trimap, photo) : Image();

    std::vector<float> alpha(flows.size()), target(flows.size()), rhs(flows.size());
    const auto appendFit = [&](int i, SparseRows::Entries& row) {
        target[i] = flows.appendMixture(i, mixtureIndex, row);
    };
    const auto appendSmooth = [&](int i, SparseRows::Entries& row) {
        constexpr float kLeastDataWeight = 1e-6F;  // Keeps the system from being singular.
        const auto [sampled, confidence, mixed, pure] = flows.sample(i, subject, background);
        float guess = flows.guessAt(i),
              trust = weights.prior * flows.trustAt(i) * (1 - mixed) + kLeastDataWeight;
        if (usesPositions && flows.trustAt(i) == 0) {
            guess = smoothStep(0, 1, asMat(positions)(flows.placeOf(i)));
            trust += weights.position * (1 - pure);
        }
        const float dataWeight = confidence + trust;
        alpha[i] = (confidence * sampled + trust * guess) / dataWeight;
        rhs[i] = dataWeight * alpha[i] + flows.appendLaplacian(i, dataWeight, row);
    };
    const SparseSystem system{{flows.size(), appendFit, stop},
                              {flows.size(), appendSmooth, stop},
                              std::move(target),
                              std::move(rhs)};
    system.solve(alpha, kIterations, stop);

    cv::Mat1f solved = asMat(result);
    for (int i = 0; i < flows.size(); ++i)
        solved(flows.placeOf(i)) = within(0.5F + (alpha[i] - 0.5F) * weights.contrast, 0, 1);
    return result;
}

}  // namespace edgewise
