// Alpha flows between pixels in three ways. A pixel's alpha is the same mixture of like pixels' alphas as its
// colour is of their colours. It is pulled to its share between the nearest known colours of each kind. And
// in each 3 x 3 window it is nearly linear in colour (Levin, Lischinski and Weiss 2008).

#include "core/solve/matting/flows.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/matting/matte.h"
#include "core/solve/matting/nearest.h"
#include "core/solve/matting/sparse_system.h"

namespace edgewise {
namespace {

// The weights were tuned by the error against true mattes. That of the mixtures is 1.

/// How the pixels like a given one are chosen and combined.
struct Likeness {
    std::size_t count;
    float perPixel;  ///< A pixel's distance counts as this much colour.
    double ridge;
};
constexpr Likeness kMixing{11, 0.0002F, 1e-3}, kSampling{5, 0.03F, 2.5e-4};
constexpr float kSampledWeight = 0.02F;
constexpr float kPureBonus = 2;        // A sampled alpha near 0 or 1 weighs this much more.
constexpr float kLikeColours = 0.01F;  // It weighs half if the two kinds are this near, as a square,
constexpr float kMissPenalty = 10;     // or this many times as far apart as the pixel is from their mixture.
constexpr double kLocalWeight = 0.15, kLocalNoise = 1e-6;
constexpr float kNear = 12, kMixedReach = 3;  // Pixels from the nearest unknown one.
constexpr float kStretch = 1.08F;             // Takes out the haze that least squares leave.
constexpr double kNearlyAsSure = 0.9;
constexpr int kIterations = 35;

using Places = std::vector<cv::Point>;
using Weights = std::array<float, Nearest::kMost>;

/// Evenly chosen pixels of a mask, no more than `most`.
Places placesIn(const cv::Mat& mask, std::size_t most) {
    Places all;
    cv::findNonZero(mask, all);
    if (all.size() <= most) return all;
    for (std::size_t i = 0; i < most; ++i) all[i] = all[i * all.size() / most];
    all.resize(most);
    return all;
}

/// Some pixels, among which those like any other can be found.
class Candidates {
public:
    /// A pixel's distance counts as `perPixel` of colour.
    Candidates(const cv::Mat3f& colours, Places places, float perPixel)
        : colours_(colours), places_(std::move(places)), perPixel_(perPixel), nearest_(features()) {}

    void appendLike(cv::Point place, std::size_t count, Places& found) const {
        std::array<unsigned, Nearest::kMost> indices{};
        for (const unsigned i : nearest_.find(featureAt(place), std::span(indices).first(count))) {
            if (places_[i] != place) found.push_back(places_[i]);
        }
    }

private:
    Feature featureAt(cv::Point place) const {
        const cv::Vec3f colour = colours_(place);
        return {colour[0], colour[1], colour[2], perPixel_ * float(place.x), perPixel_ * float(place.y)};
    }
    std::vector<Feature> features() const {
        std::vector<Feature> all(places_.size());
        std::ranges::transform(places_, all.begin(), [this](cv::Point place) { return featureAt(place); });
        return all;
    }

    const cv::Mat3f& colours_;
    Places places_;
    float perPixel_;
    Nearest nearest_;
};

/// The weights, with a sum of 1, by which the colours of `parts` best make that of `place`. `ridge` evens
/// them.
Weights mixtureOf(const cv::Mat3f& colours, cv::Point place, const Places& parts, double ridge) {
    cv::Matx33d scatter = cv::Matx33d::eye() * ridge;
    cv::Vec3d sum;
    for (const cv::Point part : parts) {
        const cv::Vec3d away = colours(part) - colours(place);
        scatter += away * away.t();
        sum += away;
    }
    const cv::Vec3d tilt = scatter.inv() * sum;
    const double total = double(parts.size()) - tilt.dot(sum);
    Weights weights{};
    for (std::size_t i = 0; i < parts.size(); ++i)
        weights[i] = float((1 - tilt.dot(colours(parts[i]) - colours(place))) / total);
    return weights;
}

/// Places are counted from the trimap's corner.
class Flows {
public:
    Flows(const Image& photo, const Trimap& trimap)
        : colours_(comparableColours(photo)),
          guess_(asMat(trimap.guess)),
          trust_(asMat(trimap.trust)),
          index_(colours_.size(), -1),
          unknown_(placesIn(trust_ < Trimap::kKnown, SIZE_MAX)) {
        for (int i = 0; i < size(); ++i) index_(unknown_[i]) = i;
        cv::distanceTransform(index_ < 0, away_, cv::DIST_L2, cv::DIST_MASK_3);
    }

    int size() const { return int(unknown_.size()); }
    cv::Point placeOf(int i) const { return unknown_[i]; }

    /// Of one kind: many from near the unknown pixels, and some from anywhere. If none is known, the surest
    /// serve.
    Places known(bool isSubject) const {
        cv::Mat kind = isSubject ? guess_ > 0.5 : guess_ <= 0.5;
        double surest = 0;
        cv::minMaxLoc(trust_, nullptr, &surest, nullptr, nullptr, kind);
        kind &= trust_ > kNearlyAsSure * surest;
        Places places = placesIn(kind & (away_ <= kNear), 20'000);
        const Places far = placesIn(kind & (away_ > kNear), 4'000);
        places.insert(places.end(), far.begin(), far.end());
        return places;
    }

    struct Sampled {
        float alpha, confidence;
        float mixed;  ///< From 0 to 1: how clearly the pixel is a mixture of both kinds.
    };
    Sampled sample(int i, const Candidates& subject, const Candidates& rest) const {
        Places parts;
        subject.appendLike(unknown_[i], kSampling.count, parts);
        const std::size_t ofSubject = parts.size();
        rest.appendLike(unknown_[i], kSampling.count, parts);
        const Weights weights = mixtureOf(colours_, unknown_[i], parts, kSampling.ridge);
        float alpha = 0;
        std::array<cv::Vec3f, 2> means;
        for (std::size_t k = 0; k < parts.size(); ++k) {
            if (k < ofSubject) alpha += weights[k];
            means[k < ofSubject ? 1 : 0] +=
                colours_(parts[k]) / float(k < ofSubject ? ofSubject : parts.size() - ofSubject);
        }
        alpha = within(alpha, 0, 1);
        const auto apart = float(cv::norm(means[1] - means[0], cv::NORM_L2SQR));
        const auto missed = float(
            cv::norm(alpha * means[1] + (1 - alpha) * means[0] - colours_(unknown_[i]), cv::NORM_L2SQR));
        const float fit = apart / (apart + kLikeColours + kMissPenalty * missed),
                    purity = square(2 * alpha - 1);
        return {within(0.5F + (alpha - 0.5F) * kStretch, 0, 1),
                kSampledWeight * (1 + kPureBonus * purity) * fit, square(fit) * (1 - square(purity))};
    }

    Candidates mixable() const {
        return {colours_, placesIn(away_ <= kMixedReach, SIZE_MAX), kMixing.perPixel};
    }
    Candidates among(Places places) const { return {colours_, std::move(places), kSampling.perPixel}; }

    /// Appends a row of the fit, and returns what it should come to.
    float appendMixture(int i, const Candidates& candidates, SparseRows::Entries& row) const {
        Places parts;
        candidates.appendLike(unknown_[i], kMixing.count, parts);
        if (parts.empty()) return 0;
        const Weights weights = mixtureOf(colours_, unknown_[i], parts, kMixing.ridge);
        row.push_back({i, 1});
        float wanted = 0;
        for (std::size_t k = 0; k < parts.size(); ++k) wanted += appendTerm(parts[k], -weights[k], row);
        return wanted;
    }

    /// Appends a row of the matting Laplacian, with `pinned` added to its diagonal, and returns the pull of
    /// the known pixels.
    float appendLocal(int i, float pinned, SparseRows::Entries& row) const {
        const cv::Point place = unknown_[i];
        cv::Matx<double, 5, 5> stencil;
        const Rect centres = Rect{0, 0, 1, 1}.shifted(place.x, place.y).grown(1) &
                             Rect{0, 0, colours_.cols, colours_.rows}.grown(-1);
        for (int y = centres.top; y < centres.bottom; ++y) {
            for (int x = centres.left; x < centres.right; ++x) {
                const ColourWindow window(colours_, {x, y}, kLocalNoise);
                const cv::Vec3d slope = window.inverse * (cv::Vec3d(colours_(place)) - window.mean);
                stencil(2, 2) += 1;
                for (int v = y - 1; v <= y + 1; ++v) {
                    for (int u = x - 1; u <= x + 1; ++u)
                        stencil(v - place.y + 2, u - place.x + 2) -=
                            (1 + slope.dot(cv::Vec3d(colours_(v, u)) - window.mean)) / 9;
                }
            }
        }
        stencil *= kLocalWeight;
        row.push_back({i, float(std::exchange(stencil(2, 2), 0)) + pinned});
        float pull = 0;
        for (int k = 0; k < 25; ++k) {
            if (stencil.val[k] != 0)
                pull += appendTerm(place + cv::Point(k % 5 - 2, k / 5 - 2), float(stencil.val[k]), row);
        }
        return pull;
    }

    float guessAt(int i) const { return guess_(unknown_[i]); }
    float trustAt(int i) const { return trust_(unknown_[i]); }

private:
    /// A known pixel goes to the other side of the equation instead, which is returned.
    float appendTerm(cv::Point place, float weight, SparseRows::Entries& row) const {
        if (index_(place) < 0) return -weight * guess_(place);
        row.push_back({index_(place), weight});
        return 0;
    }

    cv::Mat3f colours_;
    cv::Mat1f guess_, trust_, away_;
    cv::Mat1i index_;  ///< Among the unknown pixels, or -1.
    Places unknown_;
};

}  // namespace

Image solveAlpha(const Image& photo, const Trimap& trimap, const std::stop_token& stop) {
    const Flows flows(photo, trimap);
    Image result = trimap.guess.copy();
    Places knownSubject = flows.known(true), knownRest = flows.known(false);
    if (flows.size() == 0 || knownSubject.empty() || knownRest.empty()) return result;
    const Candidates subject = flows.among(std::move(knownSubject)), rest = flows.among(std::move(knownRest)),
                     mixable = flows.mixable();

    std::vector<float> alpha(flows.size()), wanted(flows.size()), pull(flows.size());
    const auto appendFit = [&](int i, SparseRows::Entries& row) {
        wanted[i] = flows.appendMixture(i, mixable, row);
    };
    const auto appendSmooth = [&](int i, SparseRows::Entries& row) {
        constexpr float kLeastPinned = 1e-6F;  // Every pixel must have one answer.
        const auto [sampled, confidence, mixed] = flows.sample(i, subject, rest);
        const float trust = flows.trustAt(i) * (1 - mixed) + kLeastPinned, pinned = confidence + trust;
        alpha[i] = (confidence * sampled + trust * flows.guessAt(i)) / pinned;
        pull[i] = pinned * alpha[i] + flows.appendLocal(i, pinned, row);
    };
    const SparseSystem system{{flows.size(), appendFit, stop},
                              {flows.size(), appendSmooth, stop},
                              std::move(wanted),
                              std::move(pull)};
    system.solve(alpha, kIterations, stop);

    cv::Mat1f solved = asMat(result);
    for (int i = 0; i < flows.size(); ++i)
        solved(flows.placeOf(i)) = within(0.5F + (alpha[i] - 0.5F) * kStretch, 0, 1);
    return result;
}

}  // namespace edgewise
