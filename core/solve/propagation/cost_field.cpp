// A path pays for each change in the smoothed features, and for its length. Length costs more through pixels
// whose lightness, grain or chroma is surprising for the stroke, and less through flat areas.

#include "core/solve/propagation/cost_field.h"

#include <opencv2/imgproc.hpp>

#include "core/filter/sparse_norm.h"
#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/propagation/barriers.h"
#include "core/solve/propagation/geodesic.h"

namespace edgewise {
namespace {

// The values were tuned by how well results match real colours, and outlines that people drew.

/// The radii in pixels, thresholds and norm of the two filters that make FeatureMap::surface and `grain`.
constexpr int kSurfaceRadius = 3, kGrainRadius = FeatureMap::kMargin - kSurfaceRadius;
constexpr float kSurfaceThreshold = 0.05F, kGrainThreshold = 0.15F, kGrainNorm = 0.3F;
/// Grain is kGrainGain * sqrt(kLeastGrain + the lightness that smoothing removed).
constexpr float kLeastGrain = 0.001F, kGrainGain = 2;

/// The filter's threshold when its weight serves as the kernel of a Surprisal.
constexpr float kDensityThreshold = 0.025F;
/// Values whose density is at least this share of the highest have no surprisal.
constexpr float kCommonShare = 0.6F;
/// The weights of surprisal below and above the stroke's mean lightness. Shade explains a darker pixel, and
/// little explains a lighter one.
constexpr float kDarkerWeight = 0.5F, kLighterWeight = 2;
/// The surprisal of grain weighs kGrainWeight * (pixels / kUsualPixels)^kPixelCountExponent, because a dab's
/// few pixels say less about grain than a long stroke's.
constexpr float kGrainWeight = 8, kUsualPixels = 300, kPixelCountExponent = 0.3F;
/// The share of that weight that remains when there is chroma to go by too.
constexpr float kGrainShareWithChroma = 0.25F;

/// The cost of a path as long as the stroke's size: a constant, and the factors on surprisal and its square.
constexpr float kLengthCost = 0.12F, kSurprisalCost = 0.025F, kSquaredSurprisalCost = 0.005F;
/// A step's change is free up to kFreeStep, plus kFreeGrain times the amplitude of the stroke's own grain.
constexpr float kFreeStep = 0.0015F, kFreeGrain = 0.6F;
/// Added to every distance, so that a cost can be divided by.
constexpr float kLeastCost = 0.00125F;
/// A distance grows by this share for each unit of surprisal at the pixel where the path ends.
constexpr float kEndSurprisalGain = 0.1F;

/// A stroked pixel whose chroma has a higher surprisal than this is taken to be stroked by accident.
constexpr float kOutlierSurprisal = 2.5F;

/// FeatureMap::activity: a saturating function of the local mean of the vertical and horizontal step costs.
Image activityOf(const Image& steps) {
    constexpr int kWindow = 7;
    // Activity runs from kLeast to kLeast + kRange, and is half way at a change of kHalfWay per pixel.
    constexpr float kHalfWay = 0.009F, kLeast = 0.065F, kRange = 1.3F;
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
    const Image smooth = sparseNormFilter(
        features, region.grown(kGrainRadius) & features.frame().rect(),
        {.p = p, .radius = kSurfaceRadius, .threshold = kSurfaceThreshold, .stop = stop, .isFine = true});
    const Image removed = computeImage(smooth, 1, [&](int, int x, int y) {
        return kGrainGain * std::sqrt(kLeastGrain + std::abs(smooth(0, x, y) - features(0, x, y)));
    });
    grain = jointFilter({removed, smooth.copyChannels(0)}, region,
                        {.p = kGrainNorm,
                         .radius = kGrainRadius,
                         .threshold = kGrainThreshold,
                         .stop = stop,
                         .isFine = true});
    surface = smooth.copy(region);
    steps = stepCosts({.features = surface});
    activity = activityOf(steps);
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
    for (int i = 0; i < kLevels; ++i)
        weights[i] = sparseNormWeight(float(i) / (kLevels - 1), p, kDensityThreshold);
    for (int j = 0; j < kLevels; ++j) {
        if (counts[j] == 0) continue;
        pixels += counts[j];
        mean += counts[j] * float(j) / (kLevels - 1);
        for (int i = 0; i < kLevels; ++i) ofLevel[i] += counts[j] * weights[std::abs(i - j)];
    }
    mean /= pixels;
    const float common = kCommonShare * std::ranges::max(ofLevel);
    for (float& value : ofLevel) value = greater(std::log(common / value), 0);
}

GeodesicSolver::GeodesicSolver(const FeatureMap& featureMap, const Image& cover, double size, float p)
    : grain_(featureMap.grain, 0, cover, p), size_(size) {
    for (int c = 0; c < featureMap.surface.channels(); ++c)
        surface_.emplace_back(featureMap.surface, c, cover, p);
    Surprisal& light = surface_.front();
    const float grainWeight = (surface_.size() > 1 ? kGrainShareWithChroma : 1) * kGrainWeight *
                              std::pow(lesser(grain_.pixels / kUsualPixels, 2), kPixelCountExponent);
    for (int i = 0; i < Surprisal::kLevels; ++i) {
        light.ofLevel[i] *= i < levelOf(light.mean) ? kDarkerWeight : kLighterWeight;
        grain_.ofLevel[i] *= grainWeight;
    }
}

float GeodesicSolver::chromaSurprisal(const FeatureMap& featureMap, int x, int y) const {
    float sum = 0;
    for (int c = 1; c < featureMap.surface.channels(); ++c)
        sum += surface_[c].ofLevel[levelOf(featureMap.surface(c, x, y))];
    return sum;
}

Image GeodesicSolver::withoutOutliers(const Image& cover, const FeatureMap& featureMap) const {
    return computeImage(cover, 1, [&](int, int x, int y) {
        return chromaSurprisal(featureMap, x, y) > kOutlierSurprisal ? 0 : cover(0, x, y);
    });
}

// Lightness may drift without limit across a sky, so length is cheap where activity is low. The cost of
// surprising chroma gets no such discount.
CostField GeodesicSolver::solve(Image& distance, const FeatureMap& featureMap,
                                const Strokes& barriers) const {
    const Rect region = distance.bounds();
    const auto perPixel = float(featureMap.shrink / size_);
    const auto costOfSurprisal = [](float surprisal) {
        return surprisal * (kSurprisalCost + kSquaredSurprisalCost * surprisal);
    };
    Image cost = distance.blank(1), pixelCosts = distance.blank(1);
    parallelRows(region.top, region.bottom, [&](int y) {
        const std::span<float> surprisal = cost.row(0, y), rowCosts = pixelCosts.row(0, y);
        const float *light = featureMap.surface.at(0, region.left, y),
                    *grain = featureMap.grain.at(0, region.left, y),
                    *activity = featureMap.activity.at(0, region.left, y);
        for (int x = 0; x < region.width(); ++x) {
            surprisal[x] = surface_.front().ofLevel[levelOf(light[x])];
            rowCosts[x] = perPixel * activity[x] *
                          (kLengthCost + costOfSurprisal(surprisal[x] + grain_.ofLevel[levelOf(grain[x])]));
        }
        for (int x = 0; surface_.size() > 1 && x < region.width(); ++x) {
            const float ofChroma = chromaSurprisal(featureMap, region.left + x, y);
            surprisal[x] += ofChroma;
            rowCosts[x] += perPixel * costOfSurprisal(ofChroma);
        }
    });
    drawBarriers(pixelCosts, barriers, featureMap.shrink, CostField::kInfiniteCost);
    propagateDistances(distance, featureMap.steps, pixelCosts,
                       kFreeStep + kFreeGrain * square(grain_.mean / kGrainGain));
    // Grain is left out of the surprisal at a path's end: beside an edge it is high on any surface, and that
    // would leave a rim.
    parallelRows(region.top, region.bottom, [&](int y) {
        const float* pathCost = distance.at(0, region.left, y);
        for (float& value : cost.row(0, y))
            value = lesser((*pathCost++ + kLeastCost) * (1 + kEndSurprisalGain * value),
                           CostField::kInfiniteCost);
    });
    return {std::move(cost), featureMap.shrink};
}

}  // namespace edgewise
