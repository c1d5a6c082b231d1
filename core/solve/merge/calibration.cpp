#include "core/solve/merge/calibration.h"

#include <opencv2/core.hpp>

#include "core/image/encoding.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

constexpr float kDarkestMatched = 0.02F, kBrightestMatched = 0.98F;
constexpr int kMatchedPixels = 250'000, kLevelBins = 96, kAmpleSamples = 300;
constexpr int kKnots = Response::kKnots;

// The weights of the equations, beside that of a well-founded pair of bright levels.
constexpr double kSmoothness = 3;     // On the correction's second difference.
constexpr double kStatedStep = 0.05;  // Shutters and apertures miss their marks, so the pixels know better.
constexpr double kFixed = 100, kFaint = 1e-3;
constexpr double kOutlierStops = 0.03;  // A weighted miss of this much counts half.

double srgbStops(float level) {
    return std::log2(toLinear(level));
}

/// The step between two frames if their curve were that of sRGB.
double roughStops(const LevelPairs& pairs) {
    double sum = 0, total = 0;
    for (const auto& [darker, brighter, weight] : pairs) {
        sum += square(weight) * (srgbStops(brighter) - srgbStops(darker));
        total += square(weight);
    }
    return sum / total;
}

/// Linear least squares. The unknowns are the correction at each knot, then each frame's stops.
class ResponseEquations {
public:
    using Terms = std::vector<std::pair<int, double>>;

    explicit ResponseEquations(int frames)
        : normal_(kKnots + frames, kKnots + frames, 0.), target_(kKnots + frames, 1, 0.) {}

    /// The correction at `to`, less that at `from`.
    static Terms rise(float from, float to) {
        Terms terms;
        for (const auto& [level, sign] : {std::pair{from, -1.}, {to, 1.}}) {
            const double place = level * (kKnots - 1), share = place - std::floor(place);
            terms.insert(terms.end(), {{int(place), sign * (1 - share)}, {int(place) + 1, sign * share}});
        }
        return terms;
    }
    static Terms step(int from, int to) { return {{kKnots + from, -1}, {kKnots + to, 1}}; }

    void add(const Terms& terms, double value, double weight) {
        for (const auto& [row, first] : terms) {
            target_(row) += weight * weight * first * value;
            for (const auto& [column, second] : terms)
                normal_(row, column) += weight * weight * first * second;
        }
    }

    cv::Mat1d solve() const {
        cv::Mat1d solution;
        cv::solve(normal_, target_, solution, cv::DECOMP_SVD);
        return solution;
    }

private:
    cv::Mat1d normal_, target_;
};

void addAssumptions(ResponseEquations& equations, const StatedStops& stated, bool isLinear) {
    equations.add({{kKnots / 2, 1}}, 0, kFixed);
    equations.add({{kKnots, 1}}, 0, kFixed);
    for (int i = 0; i < kKnots; ++i) equations.add({{i, 1}}, 0, isLinear ? kFixed : kFaint);
    // Cameras bend their curves most near black and white.
    for (int i = 1; i + 1 < kKnots; ++i)
        equations.add({{i - 1, 1}, {i, -2}, {i + 1, 1}}, 0,
                      kSmoothness * std::min(1., std::min(i, kKnots - 1 - i) / 8.));

    std::vector<int> known;
    for (int i = 0; i < std::ssize(stated); ++i) {
        if (stated[i]) known.push_back(i);
    }
    const auto between = [&](int from, int to) { return stated[to].value_or(0) - stated[from].value_or(0); };
    for (std::size_t i = 1; i < known.size(); ++i)
        equations.add(ResponseEquations::step(known[i - 1], known[i]), between(known[i - 1], known[i]),
                      kStatedStep);
    if (isLinear) return;
    constexpr double kLeastSpan = 0.25;
    if (known.size() > 1 && between(known.front(), known.back()) > kLeastSpan)
        equations.add(ResponseEquations::step(known.front(), known.back()),
                      between(known.front(), known.back()), kFixed);
    else
        equations.add(ResponseEquations::rise(0.15F, 0.9F), 0, kFixed);
}

}  // namespace

Rgb findBlack(const Image& darker, const Image& brighter) {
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
        // Where the line through the shadows and the midtones has the same level in both frames.
        const float low = percentile(lows, 0.1), high = percentile(highs, 0.1);
        const float run = percentile(middleLows, 0.5) - low, rise = percentile(middleHighs, 0.5) - high;
        if (low < kHighestBlack && run > 0 && rise > kLeastSlope * run)
            black[c] = within(low - (high - low) * run / (rise - run), 0, low);
    }
    return black;
}

LevelPairs matchLevels(const Image& darker, const Image& brighter) {
    // Binned by the mean of the two: binning by either alone would bend the curve towards its noise.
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

bool canHave(const std::vector<LevelPairs>& pairs, const StatedStops& stated) {
    constexpr double kSlackStops = 0.4, kFlattest = 0.4, kSteepest = 2.2;  // Beside the contrast of sRGB.
    for (std::size_t i = 0; i < pairs.size(); ++i) {
        const auto &from = stated[i], &to = stated[i + 1];
        if (!from || !to || pairs[i].empty()) continue;
        const double said = *to - *from, seen = roughStops(pairs[i]);
        if (seen < kFlattest * said - kSlackStops || seen > kSteepest * said + kSlackStops) return false;
    }
    return true;
}

Calibration calibrate(const std::vector<LevelPairs>& pairs, const StatedStops& stated, bool isLinear) {
    constexpr int kRounds = 6;
    const int frames = int(stated.size());
    cv::Mat1d found;
    for (int round = 0; round < kRounds; ++round) {
        ResponseEquations equations(frames);
        addAssumptions(equations, stated, isLinear);
        for (int i = 0; i + 1 < frames; ++i) {
            for (const LevelPair& pair : pairs[i]) {
                auto terms = ResponseEquations::rise(pair.brighter, pair.darker);
                std::ranges::copy(ResponseEquations::step(i, i + 1), std::back_inserter(terms));
                const double value = srgbStops(pair.brighter) - srgbStops(pair.darker);
                double miss = 0;
                if (round > 0) {
                    for (const auto& [unknown, factor] : terms) miss += factor * found(unknown);
                    miss = (miss - value) * pair.weight / kOutlierStops;
                }
                equations.add(terms, value, pair.weight / std::hypot(1, miss));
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
