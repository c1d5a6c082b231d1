// Colorize and Quick select, version 1: a k-means palette of the stroked colours, which version 2 lacks.

#include "core/retired/colorize1_palette.h"

#include <array>
#include <vector>

#include "core/image/rows.h"

namespace edgewise {
namespace {

using Feature = std::array<float, 3>;

constexpr std::size_t kColours = 24;
constexpr std::size_t kMostSamples = 2000;
constexpr int kLloydRounds = 5;
constexpr float kRarestShare = 0.005F;  // A cluster with no more than this share of the samples is dropped.

std::size_t nearestOf(const std::vector<Feature>& palette, const Feature& sample) {
    const auto distance = [&](const Feature& f) {
        return square(f[0] - sample[0]) + square(f[1] - sample[1]) + square(f[2] - sample[2]);
    };
    return std::ranges::min_element(palette, {}, distance) - palette.begin();
}

/// k-means from evenly spaced samples, so the result is the same every time. Rare colours are left out:
/// they are where a stroke slipped.
std::vector<Feature> paletteOf(const std::vector<Feature>& samples) {
    const std::size_t stride = 1 + samples.size() / kMostSamples;
    std::vector<Feature> palette(std::min(kColours, samples.size()));
    for (std::size_t k = 0; k < palette.size(); ++k)
        palette[k] = samples[k * samples.size() / palette.size()];
    for (int round = 0; round < kLloydRounds; ++round) {
        std::vector<std::pair<Feature, float>> sums(palette.size());
        for (std::size_t i = 0; i < samples.size(); i += stride) {
            auto& [sum, count] = sums[nearestOf(palette, samples[i])];
            for (int c = 0; c < 3; ++c) sum[c] += samples[i][c];
            ++count;
        }
        palette.clear();
        for (const auto& [sum, count] : sums) {
            if (count * float(stride) > kRarestShare * float(samples.size()))
                palette.push_back({sum[0] / count, sum[1] / count, sum[2] / count});
        }
    }
    return palette;
}

}  // namespace

Image distanceFromMarked(const Image& features, const Image& marked) {
    std::vector<Feature> samples;
    for (int y = 0; y < features.height(); ++y) {
        for (int x = 0; x < features.width(); ++x) {
            if (marked(0, x, y) <= 0.5F) continue;
            Feature& sample = samples.emplace_back();
            for (int c = 0; c < features.channels(); ++c) sample[c] = features(c, x, y);
        }
    }
    const std::vector<Feature> palette = paletteOf(samples);
    Image distance = filledImage(features.bounds(), features.frame(), 1, 1);
    parallelRows(0, features.height(), [&](int y) {
        const std::span<float> least = distance.row(0, y);
        std::vector<float> squares(least.size());
        for (const Feature& colour : palette) {
            std::ranges::fill(squares, 0.F);
            for (int c = 0; c < features.channels(); ++c) {
                const float* row = features.at(c, 0, y);
                const float centre = colour[c];
                for (std::size_t x = 0; x < least.size(); ++x) squares[x] += square(row[x] - centre);
            }
            for (std::size_t x = 0; x < least.size(); ++x) least[x] = lesser(least[x], squares[x]);
        }
        for (float& value : least) value = std::sqrt(value);
    });
    return distance;
}

}  // namespace edgewise
