// The same light seen at the levels a and b in two neighbouring frames gives one linear equation:
//
//     (srgb(b) + c(b)) - (srgb(a) + c(a)) = e_brighter - e_darker
//
// srgb is log2 of the sRGB decoding, c is the response's correction and e is an exposure, all in stops. These
// equations and a few priors are solved by iteratively reweighted least squares.

#include "core/solve/merge/calibration.h"

#include <opencv2/core.hpp>

#include "core/image/encoding.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

// Pairs with a level outside this range are left out.
constexpr float kDarkestMatched = 0.02F, kBrightestMatched = 0.98F;
// The most pixels that are sampled, the bins that they are sorted into, and the samples that give a bin its
// full weight.
constexpr int kMatchedPixels = 250'000, kLevelBins = 96, kAmpleSamples = 300;
constexpr int kKnots = Response::kKnots;

// The next four weigh equations, where a well-sampled pair of bright levels has about 1. The first is for the
// correction's second difference.
constexpr double kSmoothnessWeight = 3;
// A stated step between two exposures weighs little: shutters and apertures are inexact, and the pixels are
// more reliable.
constexpr double kStatedStepWeight = 0.05;
// The weights of an equation that must hold, and of a slight pull of the correction towards zero.
constexpr double kConstraintWeight = 100, kRidgeWeight = 1e-3;
// An equation whose weighted residual is this many stops counts half.
constexpr double kOutlierStops = 0.03;

double srgbStops(float level) {
    return std::log2(toLinear(level));
}

/// The difference in exposure between two frames, in stops, if their curve were that of sRGB.
double roughStops(const LevelPairs& pairs) {
    double sum = 0, total = 0;
    for (const auto& [darker, brighter, weight] : pairs) {
        sum += square(weight) * (srgbStops(brighter) - srgbStops(darker));
        total += square(weight);
    }
    return sum / total;
}

/// The normal equations of a linear least-squares problem. The unknowns are the correction at each knot, then
/// each frame's stops.
class ResponseEquations {
public:
    /// The left side of an equation, as pairs of an unknown's index and its coefficient.
    using Terms = std::vector<std::pair<int, double>>;

    explicit ResponseEquations(int frames)
        : normal_(kKnots + frames, kKnots + frames, 0.), rhs_(kKnots + frames, 1, 0.) {}

    /// The terms for the correction at the level `to`, less that at the level `from`.
    static Terms rise(float from, float to) {
        Terms terms;
        for (const auto& [level, sign] : {std::pair{from, -1.}, {to, 1.}}) {
            const double place = level * (kKnots - 1), share = place - std::floor(place);
            terms.insert(terms.end(), {{int(place), sign * (1 - share)}, {int(place) + 1, sign * share}});
        }
        return terms;
    }
    /// The terms for the stops of the frame `to`, less those of the frame `from`.
    static Terms step(int from, int to) { return {{kKnots + from, -1}, {kKnots + to, 1}}; }

    /// Adds the equation `terms` = `value`. Its residual is multiplied by `weight`.
    void add(const Terms& terms, double value, double weight) {
        for (const auto& [row, first] : terms) {
            rhs_(row) += weight * weight * first * value;
            for (const auto& [column, second] : terms)
                normal_(row, column) += weight * weight * first * second;
        }
    }

    cv::Mat1d solve() const {
        cv::Mat1d solution;
        cv::solve(normal_, rhs_, solution, cv::DECOMP_SVD);
        return solution;
    }

private:
    cv::Mat1d normal_, rhs_;
};

/// Adds the equations that do not come from pixels. They fix the middle knot and the first frame at 0, keep
/// the correction small and smooth, follow the stated exposures, and settle the curve's contrast.
void addPriors(ResponseEquations& equations, const StatedStops& stated, bool isLinear) {
    equations.add({{kKnots / 2, 1}}, 0, kConstraintWeight);
    equations.add({{kKnots, 1}}, 0, kConstraintWeight);
    for (int i = 0; i < kKnots; ++i) equations.add({{i, 1}}, 0, isLinear ? kConstraintWeight : kRidgeWeight);
    // Cameras bend their curves most near black and white.
    for (int i = 1; i + 1 < kKnots; ++i)
        equations.add({{i - 1, 1}, {i, -2}, {i + 1, 1}}, 0,
                      kSmoothnessWeight * std::min(1., std::min(i, kKnots - 1 - i) / 8.));

    std::vector<int> known;
    for (int i = 0; i < std::ssize(stated); ++i) {
        if (stated[i]) known.push_back(i);
    }
    const auto between = [&](int from, int to) { return stated[to].value_or(0) - stated[from].value_or(0); };
    for (std::size_t i = 1; i < known.size(); ++i)
        equations.add(ResponseEquations::step(known[i - 1], known[i]), between(known[i - 1], known[i]),
                      kStatedStepWeight);
    if (isLinear) return;
    // Stated exposures fix the contrast if they span more stops than this. Otherwise the contrast between
    // shadows and highlights is that of sRGB.
    constexpr double kLeastSpan = 0.25;
    if (known.size() > 1 && between(known.front(), known.back()) > kLeastSpan)
        equations.add(ResponseEquations::step(known.front(), known.back()),
                      between(known.front(), known.back()), kConstraintWeight);
    else
        equations.add(ResponseEquations::rise(0.15F, 0.9F), 0, kConstraintWeight);
}

}  // namespace

Rgb findBlack(const Image& darker, const Image& brighter) {
    // A black level is estimated only if the shadows lie below the first, and if the brighter frame's levels
    // rise faster than the darker's by the second factor.
    constexpr float kHighestBlack = 0.15F, kLeastSlope = 1.1F;
    const int stride = darker.frame().shrinkToFit(kMatchedPixels);
    Rgb black{};
    for (int c = 0; c < 3; ++c) {
        std::vector<float> lows, highs, middleLows, middleHighs;
        for (int y = 0; y < darker.height(); y += stride) {
            for (int x = 0; x < darker.width(); x += stride) {
                lows.push_back(darker(c, x, y));
                highs.push_back(brighter(c, x, y));
                if (std::abs(lows.back() + highs.back() - 1) > 0.3F) continue;
                middleLows.push_back(lows.back());
                middleHighs.push_back(highs.back());
            }
        }
        // Black is where the line through the shadows and the midtones has the same level in both frames.
        const float low = percentile(lows, 0.1), high = percentile(highs, 0.1);
        const float run = percentile(middleLows, 0.5) - low, rise = percentile(middleHighs, 0.5) - high;
        if (low < kHighestBlack && run > 0 && rise > kLeastSlope * run)
            black[c] = within(low - (high - low) * run / (rise - run), 0, low);
    }
    return black;
}

LevelPairs matchLevels(const Image& darker, const Image& brighter) {
    // Pixels are binned by the mean of their two levels: binning by either alone would bend the curve towards
    // its noise.
    struct Bin {
        std::vector<float> means, gaps;
    };
    std::vector<Bin> bins(kLevelBins);
    const int stride = darker.frame().shrinkToFit(kMatchedPixels);
    for (int y = 0; y < darker.height(); y += stride) {
        for (int x = 0; x < darker.width(); x += stride) {
            for (int c = 0; c < 3; ++c) {
                const float low = darker(c, x, y), high = brighter(c, x, y), mean = (low + high) / 2;
                Bin& bin = bins[int(within(mean * kLevelBins, 0, kLevelBins - 1))];
                bin.means.push_back(mean);
                bin.gaps.push_back(high - low);
            }
        }
    }
    LevelPairs pairs;
    for (auto& [means, gaps] : bins) {
        const float mean = percentile(means, 0.5), gap = percentile(gaps, 0.5);
        const float least = mean - std::abs(gap) / 2, most = mean + std::abs(gap) / 2;
        if (least < kDarkestMatched || most > kBrightestMatched) continue;
        pairs.push_back({mean - gap / 2, mean + gap / 2,
                         least * std::sqrt(lesser(float(gaps.size()) / kAmpleSamples, 1))});
    }
    return pairs;
}

bool areStopsPlausible(const std::vector<LevelPairs>& pairs, const StatedStops& stated) {
    // A camera's contrast may lie between these multiples of that of sRGB, with some slack in stops.
    constexpr double kSlackStops = 0.4, kFlattest = 0.4, kSteepest = 2.2;
    for (std::size_t i = 0; i < pairs.size(); ++i) {
        const auto &from = stated[i], &to = stated[i + 1];
        if (!from || !to || pairs[i].empty()) continue;
        const double statedStep = *to - *from, measuredStep = roughStops(pairs[i]);
        if (measuredStep < kFlattest * statedStep - kSlackStops ||
            measuredStep > kSteepest * statedStep + kSlackStops)
            return false;
    }
    return true;
}

Calibration calibrate(const std::vector<LevelPairs>& pairs, const StatedStops& stated, bool isLinear) {
    constexpr int kRounds = 6;
    const int frames = int(stated.size());
    cv::Mat1d found;
    for (int round = 0; round < kRounds; ++round) {
        ResponseEquations equations(frames);
        addPriors(equations, stated, isLinear);
        for (int i = 0; i + 1 < frames; ++i) {
            for (const LevelPair& pair : pairs[i]) {
                auto terms = ResponseEquations::rise(pair.brighter, pair.darker);
                std::ranges::copy(ResponseEquations::step(i, i + 1), std::back_inserter(terms));
                const double value = srgbStops(pair.brighter) - srgbStops(pair.darker);
                double residual = 0;
                if (round > 0) {
                    for (const auto& [unknown, factor] : terms) residual += factor * found(unknown);
                    residual = (residual - value) * pair.weight / kOutlierStops;
                }
                equations.add(terms, value, pair.weight / std::hypot(1, residual));
            }
        }
        found = equations.solve();
    }
    Response::Correction correction{};
    if (!isLinear)
        std::transform(found.begin(), found.begin() + kKnots, correction.begin(),
                       [](double v) { return float(v); });
    return {Response(correction), {found.begin() + kKnots, found.end()}};
}

}  // namespace edgewise
