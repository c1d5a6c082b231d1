#include "core/solve/propagation/cost_field.h"

#include <opencv2/imgproc.hpp>

#include "core/filter/sparse_norm.h"
#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/propagation/barriers.h"
#include "core/solve/propagation/geodesic.h"

namespace edgewise {
namespace {

// The values were tuned by the likeness of results to real colours, and to outlines that people drew.

constexpr int kSurfaceRadius = 3, kGrainRadius = FeatureMap::kMargin - kSurfaceRadius;
constexpr float kSurfaceThreshold = 0.05F, kGrainThreshold = 0.15F, kGrainNorm = 0.3F;
constexpr float kLeastGrain = 0.001F,
                kGrainGain = 2;  // Grain is this gain times the root of what was removed.

constexpr float kLikeness = 0.025F;  // The filter's threshold, when a pixel is compared with a stroke's.
constexpr float kCommon = 0.6F;      // Of the greatest sum of weights.
/// Shade explains a darker pixel, and little explains a lighter one.
constexpr float kDarkerWeight = 0.5F, kLighterWeight = 2;
/// A dab's few pixels say less about grain than a long stroke's.
constexpr float kGrainWeight = 8, kUsualPixels = 300, kTrustInPixels = 0.3F;
constexpr float kGrainBesideColour = 0.25F;  // Of that weight.

/// For each length of the stroke's own size: on any ground, and by strangeness and its square.
constexpr float kToll = 0.12F, kStrangeToll = 0.025F, kVeryStrangeToll = 0.005F;
constexpr float kFreeStep = 0.0015F, kFreeGrain = 0.6F;  // The second is a share of the stroke's own.
constexpr float kLeastCost = 0.00125F;
constexpr float kStrangeArrival = 0.1F;  // A way counts this much longer for each unit where it ends.

constexpr float kSlipped = 2.5F;  // A stroked pixel whose colour is stranger than this was not meant.

Image unrestOf(const Image& steps) {
    constexpr int kWindow = 7;
    constexpr float kHalfWay = 0.009F, kLeast = 0.065F, kRange = 1.3F;  // The first is a change per pixel.
    const Rect region = steps.bounds();
    Image change = computeImage(steps, 1, [&](int, int x, int y) {
        return (y > region.top ? steps(1, x, y) : 0) + (x > region.left ? steps(3, x, y) : 0);
    });
    cv::blur(asMat(change), asMat(change), {kWindow, kWindow});
    return computeImage(change, 1, [&](int, int x, int y) {
        return kLeast + kRange * square(change(0, x, y)) / (square(change(0, x, y)) + square(kHalfWay));
    });
}

int levelOf(float feature) {
    const float halfAbove = within(feature, 0, 1) * (Surprisal::kLevels - 1) + 0.5F;
    return int(halfAbove);
}

}  // namespace

FeatureMap::FeatureMap(const Image& features, Rect region, int shrunkBy, float p, const std::stop_token& stop)
    : shrink(shrunkBy) {
    const Image smooth =
        sparseNormFilter(features, region.grown(kGrainRadius) & features.frame().rect(),
                         {.p = p, .radius = kSurfaceRadius, .threshold = kSurfaceThreshold, .stop = stop});
    const Image removed = computeImage(smooth, 1, [&](int, int x, int y) {
        return kGrainGain * std::sqrt(kLeastGrain + std::abs(smooth(0, x, y) - features(0, x, y)));
    });
    grain =
        jointFilter({removed, smooth.copyChannels(0)}, region,
                    {.p = kGrainNorm, .radius = kGrainRadius, .threshold = kGrainThreshold, .stop = stop});
    surface = smooth.copy(region);
    steps = stepCosts({.features = surface});
    unrest = unrestOf(steps);
}

Surprisal::Surprisal(const Image& features, int channel, const Image& cover, float p) {
    std::array<float, kLevels> counts{}, weights{};
    const Rect bounds = cover.bounds();
    for (int y = bounds.top; y < bounds.bottom; ++y) {
        const float* feature = features.at(channel, bounds.left, y);
        for (int x = 0; x < bounds.width(); ++x) {
            if (cover(0, bounds.left + x, y) > 0) ++counts[levelOf(feature[x])];
        }
    }
    for (int i = 0; i < kLevels; ++i) weights[i] = sparseNormWeight(float(i) / (kLevels - 1), p, kLikeness);
    for (int j = 0; j < kLevels; ++j) {
        if (counts[j] == 0) continue;
        pixels += counts[j];
        mean += counts[j] * float(j) / (kLevels - 1);
        for (int i = 0; i < kLevels; ++i) ofLevel[i] += counts[j] * weights[std::abs(i - j)];
    }
    mean /= pixels;
    const float common = kCommon * std::ranges::max(ofLevel);
    for (float& value : ofLevel) value = greater(std::log(common / value), 0);
}

GeodesicSolver::GeodesicSolver(const FeatureMap& terrain, const Image& cover, double size, float p)
    : grain_(terrain.grain, 0, cover, p), size_(size) {
    for (int c = 0; c < terrain.surface.channels(); ++c) surface_.emplace_back(terrain.surface, c, cover, p);
    Surprisal& light = surface_.front();
    const float grainWeight = (surface_.size() > 1 ? kGrainBesideColour : 1) * kGrainWeight *
                              std::pow(lesser(grain_.pixels / kUsualPixels, 2), kTrustInPixels);
    for (int i = 0; i < Surprisal::kLevels; ++i) {
        light.ofLevel[i] *= i < levelOf(light.mean) ? kDarkerWeight : kLighterWeight;
        grain_.ofLevel[i] *= grainWeight;
    }
}

float GeodesicSolver::strangenessOfColour(const FeatureMap& terrain, int x, int y) const {
    float sum = 0;
    for (int c = 1; c < terrain.surface.channels(); ++c)
        sum += surface_[c].ofLevel[levelOf(terrain.surface(c, x, y))];
    return sum;
}

Image GeodesicSolver::withoutSlips(const Image& cover, const FeatureMap& terrain) const {
    return computeImage(cover, 1, [&](int, int x, int y) {
        return strangenessOfColour(terrain, x, y) > kSlipped ? 0 : cover(0, x, y);
    });
}

/// Light may drift for ever across a sky, so calm ground is cheap. Another colour is not.
CostField GeodesicSolver::stakeClaim(Image& distance, const FeatureMap& terrain,
                                     const Strokes& barriers) const {
    const Rect region = distance.bounds();
    const auto perPixel = float(terrain.shrink / size_);
    const auto tollOf = [](float strange) { return strange * (kStrangeToll + kVeryStrangeToll * strange); };
    Image cost = distance.blank(1), toll = distance.blank(1);
    parallelRows(region.top, region.bottom, [&](int y) {
        const std::span<float> strange = cost.row(0, y), tolls = toll.row(0, y);
        const float *light = terrain.surface.at(0, region.left, y),
                    *grain = terrain.grain.at(0, region.left, y),
                    *unrest = terrain.unrest.at(0, region.left, y);
        for (int x = 0; x < region.width(); ++x) {
            strange[x] = surface_.front().ofLevel[levelOf(light[x])];
            tolls[x] =
                perPixel * unrest[x] * (kToll + tollOf(strange[x] + grain_.ofLevel[levelOf(grain[x])]));
        }
        for (int x = 0; surface_.size() > 1 && x < region.width(); ++x) {
            const float inColour = strangenessOfColour(terrain, region.left + x, y);
            strange[x] += inColour;
            tolls[x] += perPixel * tollOf(inColour);
        }
    });
    raiseBarriers(toll, barriers, terrain.shrink, CostField::kHopeless);
    shortenWays(distance, terrain.steps, toll, kFreeStep + kFreeGrain * square(grain_.mean / kGrainGain));
    // Grain does not count again: beside an edge it is high on any surface, and that would leave a rim.
    parallelRows(region.top, region.bottom, [&](int y) {
        const float* way = distance.at(0, region.left, y);
        for (float& value : cost.row(0, y))
            value = lesser((*way++ + kLeastCost) * (1 + kStrangeArrival * value), CostField::kHopeless);
    });
    return {std::move(cost), terrain.shrink};
}

}  // namespace edgewise
