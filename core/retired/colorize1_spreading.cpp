// Colorize and Quick select, version 1: a non-local mean mixed with the geodesically nearest stroke, and
// geodesic segmentation. Version 2 has inverse-distance weights for the first and a graph cut for the second.

#include "core/retired/colorize1_spreading.h"

#include "core/filter/sparse_norm.h"
#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/retired/colorize1_palette.h"
#include "core/solve/propagation/geodesic.h"

namespace edgewise {
namespace {

// The values below were tuned by the likeness of results to real colours and to outlines that people drew.

constexpr float kThreshold = 0.02F;  // The filter's threshold: a just noticeable difference.
constexpr int kSmoothingRadius = 2;  // Takes out the noise, which a geodesic would add up.
constexpr double kRadiusRatio = 3;   // From one window to the next.
constexpr float kFalloff = -3;       // A window's weight is its radius to this power: a little over its area.

/// A geodesic's costs: the feature difference that is free at each step, and the cost of the long side.
struct Metric {
    float texture, length;
};
constexpr Metric kSpreadMetric{0.004F, 0.5F};
constexpr Metric kObjectMetric{0.001F, 0.6F}, kColourPatchMetric{0.008F, 0.15F}, kSidesMetric{0.01F, 0.3F};

/// The filter's weights summed over windows of every size, the small ones counting most: numerators, then
/// their denominator. Non-local, so it finds the strokes on things of the same tone, even beyond a fence.
Image sumsOverAllRadii(const Seeds& seeds, const Image& grey, float p, const std::stop_token& stop) {
    Image total = filledImage(grey.bounds(), grey.frame(), seeds.values.channels() + 1, 0);
    for (double reach = 2;; reach *= kRadiusRatio) {
        const int radius = int(reach);
        const Image sums =
            jointSums({seeds.values, grey}, grey.bounds(), {p, radius, kThreshold, &seeds.marked, stop});
        const auto weight = float(std::pow(radius, kFalloff));
        parallelRows(0, grey.height(), [&](int y) {
            for (int c = 0; c < total.channels(); ++c) {
                const float* sum = sums.at(c, 0, y);
                for (float& value : total.row(c, y)) value += weight * *sum++;
            }
        });
        if (radius >= grey.frame().longSide()) return total;
    }
}

/// Returns a uniform picture if all seeds have the same values, and otherwise an empty one.
Image valuesIfAllAlike(const Seeds& seeds) {
    const cv::Mat marked = asMat(seeds.marked) > 0;
    Image uniform = seeds.values.blank(seeds.values.channels());
    for (int c = 0; c < uniform.channels(); ++c) {
        double least = 0, most = 0;
        cv::minMaxLoc(asMat(seeds.values, c), &least, &most, nullptr, nullptr, marked);
        if (least != most) return {};
        asMat(uniform, c).setTo(least);
    }
    return uniform;
}

}  // namespace

Image spreadValues(const Seeds& seeds, const Image& grey, float p, const std::stop_token& stop) {
    const int channels = seeds.values.channels();
    const int width = grey.width();
    if (Image uniform = valuesIfAllAlike(seeds)) return uniform;
    const Image sums = sumsOverAllRadii(seeds, grey, p, stop);
    const Image smoothed = sparseNormFilter(
        grey, grey.bounds(), {.p = p, .radius = kSmoothingRadius, .stop = stop, .isFine = true});
    const Geodesic paths =
        geodesicFrom(seeds.marked, {.features = smoothed,
                                    .texture = kSpreadMetric.texture,
                                    .length = kSpreadMetric.length / float(grey.frame().longSide())});

    // Where the non-local mean differs much from the geodesically nearest stroke, colour has jumped an edge,
    // and that stroke is preferred.
    constexpr float kNonLocalShare = 0.7F, kHalvingDifference = 0.18F;
    Image spread = grey.blank(channels);
    forEachPixel(grey.bounds(), [&](int x, int y) {
        const int seed = paths.seed[y * width + x];
        const auto nearest = [&](int c) { return seeds.values(c, seed % width, seed / width); };
        const auto nonLocal = [&](int c) { return sums(c, x, y) / greater(sums(channels, x, y), 1e-30F); };
        float disagreement = 0;
        for (int c = 0; c < channels; ++c) disagreement += square(nonLocal(c) - nearest(c));
        const float weight = kNonLocalShare / (1 + disagreement / square(kHalvingDifference));
        for (int c = 0; c < channels; ++c) spread(c, x, y) = std::lerp(nearest(c), nonLocal(c), weight);
    });

    // Passes of shrinking radius soften the borders between strokes' territories, except along edges.
    constexpr float kHalvingDistance = 0.5F;
    constexpr int kFirstRadiiAcross = 24;
    const Image confidence = computeImage(grey, 1, [&](int, int x, int y) {
        return 1 / (1 + paths.distance[y * width + x] / kHalvingDistance);
    });
    for (int radius = std::max(2, grey.frame().longSide() / kFirstRadiiAcross); radius >= 2; radius /= 2) {
        forEachPixel(grey.bounds(), [&](int x, int y) {
            for (int c = 0; c < channels && seeds.marked(0, x, y) > 0; ++c)
                spread(c, x, y) = seeds.values(c, x, y);
        });
        spread = jointFilter({spread, grey}, grey.bounds(),
                             {.p = p,
                              .radius = radius,
                              .threshold = kThreshold,
                              .mass = &confidence,
                              .stop = stop,
                              .isFine = true});
    }
    return spread;
}

Image growObject(const ObjectStrokes& strokes, const Image& features, const std::stop_token& stop) {
    const Image smoothed = sparseNormFilter(features, features.bounds(),
                                            {.radius = kSmoothingRadius, .stop = stop, .isFine = true});
    const Image unlikeInside = distanceFromMarked(smoothed, strokes.inside);
    constexpr float kReachStops = 4;
    const float reachScale = std::exp2(kReachStops * (strokes.reach - 0.5F));
    const float perPixel = 1 / float(features.frame().longSide());
    const auto index = [width = features.width()](int x, int y) { return y * width + x; };

    // What lies beyond many edges, or beyond colours unlike the stroked ones, is not the object.
    constexpr float kColourTolerance = 0.04F, kDataWeight = 300;
    const Image dataCost = computeImage(smoothed, 1, [&](int, int x, int y) {
        return perPixel * kDataWeight * greater(unlikeInside(0, x, y) - kColourTolerance * reachScale, 0);
    });
    const Metric metric = strokes.byColourAlone ? kColourPatchMetric : kObjectMetric;
    const Geodesic fromInside =
        geodesicFrom(strokes.inside, {smoothed, metric.texture, metric.length * perPixel, &dataCost});
    // The limit on that distance rises when the user has marked the surroundings more fully than the object.
    const auto marked = [](const Image& marks) { return float(cv::countNonZero(asMat(marks))); };
    constexpr float kFarthest = 0.35F, kOutsideGain = 20, kOutsideFrom = 0.7F, kOutsideTo = 2;
    const float limit =
        kFarthest * reachScale *
        (1 + kOutsideGain * smoothStep(kOutsideFrom, kOutsideTo,
                                       marked(strokes.outside) / (marked(strokes.inside) + 1)));
    const Image outside = computeImage(smoothed, 1, [&](int, int x, int y) {
        return greater(strokes.outside(0, x, y), float(fromInside.distance[index(x, y)] > limit));
    });
    const Image unlikeOutside = distanceFromMarked(smoothed, outside);

    // Each pixel goes to the geodesically nearer side. Paths cost more through colours like the other side's.
    constexpr float kLikelihoodWeight = 15;
    std::array<Geodesic, 2> paths;
    const auto solveSide = [&](int side) {
        const Image& own = side == 0 ? unlikeInside : unlikeOutside;
        const Image potential = computeImage(smoothed, 1, [&](int, int x, int y) {
            return perPixel * kLikelihoodWeight *
                   square(square(own(0, x, y) / (unlikeInside(0, x, y) + unlikeOutside(0, x, y) + 1e-3F)));
        });
        paths[side] =
            geodesicFrom(side == 0 ? strokes.inside : outside,
                         {smoothed, kSidesMetric.texture, kSidesMetric.length * perPixel, &potential});
    };
    parallelFor(2, solveSide, stop);
    Image object = computeImage(features, 1, [&](int, int x, int y) {
        return float(paths[0].distance[index(x, y)] < paths[1].distance[index(x, y)]);
    });

    // A vote among like neighbours, on each feature in turn, moves the outline onto the edges.
    constexpr float kVoteNorm = 0.05F, kMajority = 0.75F;
    constexpr int kVoteRadius = 4;
    for (int c = features.channels() - 1; c >= 0; --c) {
        const Image guide = features.copyChannels(c);
        object = jointFilter(
            {object, guide}, object.bounds(),
            {.p = kVoteNorm, .radius = kVoteRadius, .threshold = kThreshold, .stop = stop, .isFine = true});
        object = computeImage(object, 1, [&](int, int x, int y) {
            return std::clamp(smoothStep(1 - kMajority, kMajority, object(0, x, y)) +
                                  strokes.inside(0, x, y) - strokes.outside(0, x, y),
                              0.F, 1.F);
        });
    }
    return object;
}

}  // namespace edgewise
