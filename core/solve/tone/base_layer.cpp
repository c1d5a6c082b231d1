// The picture's stops are splatted into a histogram at each node of a grid, and the histograms are blurred
// across the grid to make the soft window. The filter's result for every input tone at a node is then a ratio
// of two matrix products with its histogram.

#include "core/solve/tone/base_layer.h"

#include <Eigen/Core>
#include <opencv2/imgproc.hpp>

#include "core/base/vectors.h"
#include "core/filter/sparse_norm.h"
#include "core/image/gather.h"
#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/image/runs.h"

namespace edgewise {
namespace {

// Limits on the cells along the photo's long side, and on the intervals of a curve.
constexpr int kMostNodesAcross = 128, kMostKnots = 100;
// Within those limits: the cells in the window's radius, and the knots in the filter's threshold.
constexpr double kCellsPerRadius = 2;
constexpr float kKnotsPerEdge = 3;
// Stops that are added at both ends of the curves, because a reduced copy lacks the photo's extremes.
constexpr float kSpareStops = 2;
// After `gains`, output stops rise at least this fast with input stops.
constexpr float kLeastSlope = 0.1F;

/// A position for linear interpolation: the node or knot at or before it, and the fraction of the way to the
/// next.
struct GridPosition {
    int first;
    float fraction;

    GridPosition(float place, int count)
        : first(int(within(place, 0, float(count - 2)))), fraction(within(place - float(first), 0, 1)) {}
};

/// An empty grid whose cells suit the radius, and whose knots span `stops`.
CurveGrid gridFor(const Image& stops, Size photo, const BaseLayer::Options& options) {
    double lowest = 0, highest = 0;
    cv::minMaxLoc(asMat(stops), &lowest, &highest);
    const float range = float(highest - lowest) + 2 * kSpareStops;
    return {photo,
            std::max({options.radius / kCellsPerRadius, double(photo.longSide()) / kMostNodesAcross, 1.}),
            float(lowest) - kSpareStops, float(highest) + kSpareStops,
            greater(options.edge / kKnotsPerEdge, range / kMostKnots)};
}

/// Replaces `values` by the non-decreasing sequence nearest in weighted least squares, by pooling adjacent
/// violators.
void isotonicRegression(std::span<float> values, std::span<const float> weights) {
    struct Pool {
        float mean, weight;
        int count;
    };
    std::array<Pool, kMostKnots + 2> pools{};
    std::size_t used = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
        Pool pool{values[i], weights[i] + 1e-6F, 1};
        for (; used > 0 && pools[used - 1].mean > pool.mean; --used) {
            const Pool& last = pools[used - 1];
            pool = {std::lerp(pool.mean, last.mean, last.weight / (last.weight + pool.weight)),
                    last.weight + pool.weight, last.count + pool.count};
        }
        pools[used++] = pool;
    }
    auto out = values.begin();
    for (const Pool& pool : std::span(pools).first(used)) out = std::fill_n(out, pool.count, pool.mean);
}

}  // namespace

CurveGrid::CurveGrid(Size photo, double cell, float lowest, float highest, float step)
    : cell_(cell),
      lowest_(lowest),
      step_(step),
      across_(int(photo.width / cell) + 2),
      down_(int(photo.height / cell) + 2),
      knots_(int((highest - lowest) / step) + 2),
      values_(std::size_t(across_) * down_ * knots_) {}

void CurveGrid::lookUp(int x, int y, int shrink, std::span<float> stops) const {
    if (stops.size() > kRunLength) {
        lookUp(x + kRunLength, y, shrink, stops.subspan(kRunLength));
        stops = stops.first(kRunLength);
    }
    vectorised([&] {
        const auto nodeAt = [scale = float(shrink / cell_)](int pixel, int count) {
            return GridPosition((float(pixel) + 0.5F) * scale, count);
        };
        const int count = int(stops.size()), knots = knots_, nodes = across_;
        const GridPosition row = nodeAt(y, down_);
        const int first = nodeAt(x, nodes).first,
                  length = (nodeAt(x + count - 1, nodes).first + 1 - first) * knots;
        // The curves along this row, each interleaved with that of the node to its right.
        const auto curves = std::make_unique_for_overwrite<float[]>(2 * std::size_t(length));
        const float *upper = &values_[(std::size_t(row.first) * nodes + first) * knots],
                    *lower = upper + std::ptrdiff_t(nodes) * knots;
        float* __restrict out = curves.get();
        for (std::ptrdiff_t i = 0; i < length; ++i) {
            out[2 * i] = upper[i] + row.fraction * (lower[i] - upper[i]);
            out[2 * i + 1] = upper[i + knots] + row.fraction * (lower[i + knots] - upper[i + knots]);
        }
        const float lowest = lowest_, perStop = 1 / step_;
        RunValues<int> indices;
        RunValues rightward, lowLeft, lowRight, highLeft, highRight;
        for (int i = 0; i < count; ++i) {
            const GridPosition node = nodeAt(x + i, nodes), knot((stops[i] - lowest) * perStop, knots);
            indices[i] = 2 * ((node.first - first) * knots + knot.first);
            rightward[i] = node.fraction;
            stops[i] = knot.fraction;
        }
        gather(out, indices.first(count),
               {lowLeft.data(), lowRight.data(), highLeft.data(), highRight.data()});
        for (int i = 0; i < count; ++i) {
            const float below = lowLeft[i] + rightward[i] * (lowRight[i] - lowLeft[i]),
                        above = highLeft[i] + rightward[i] * (highRight[i] - highLeft[i]);
            stops[i] = below + stops[i] * (above - below);
        }
    });
}

BaseLayer::BaseLayer(const Image& stops, const Image* alpha, int shrink, Size photo, Options options)
    : bases_(gridFor(stops, photo, options)), histograms_(bases_.values_.size()) {
    const int across = bases_.across_, down = bases_.down_, knots = bases_.knots_;
    const auto scale = float(shrink / bases_.cell_);
    for (int y = 0; y < stops.height(); ++y) {
        const GridPosition row((float(y) + 0.5F) * scale, down);
        for (int x = 0; x < stops.width(); ++x) {
            const GridPosition column((float(x) + 0.5F) * scale, across),
                knot((stops(0, x, y) - bases_.lowest_) / bases_.step_, knots);
            for (int corner = 0; corner < 4; ++corner) {
                const float share = (corner % 2 == 1 ? column.fraction : 1 - column.fraction) *
                                    (corner / 2 == 1 ? row.fraction : 1 - row.fraction) *
                                    (alpha ? (*alpha)(0, x, y) : 1);
                float* bin =
                    &histograms_[((row.first + corner / 2) * across + column.first + corner % 2) * knots +
                                 knot.first];
                bin[0] += share * (1 - knot.fraction);
                bin[1] += share * knot.fraction;
            }
        }
    }
    // The window's variance is radius^2 / 3. Bilinear splatting and look-up already supply a third of a cell
    // squared, and the blur adds the rest.
    const double variance = (options.radius * options.radius / (bases_.cell_ * bases_.cell_) - 1) / 3;
    cv::Mat histograms(down, across, CV_32FC(knots), histograms_.data());
    if (variance > 0.1)
        cv::GaussianBlur(histograms, histograms, {}, std::sqrt(variance), 0, cv::BORDER_CONSTANT);

    Eigen::MatrixXf weights(knots, knots), moments(knots, knots);
    for (int i = 0; i < knots; ++i) {
        for (int j = 0; j < knots; ++j) {
            weights(i, j) = sparseNormWeight(float(i - j) * bases_.step_, options.p, options.edge);
            moments(i, j) = weights(i, j) * float(i - j) * bases_.step_;
        }
    }
    parallelRows(0, down, [&](int y) {
        const std::size_t first = std::size_t(y) * across * knots;
        const Eigen::Map<const Eigen::MatrixXf> rowHistograms(&histograms_[first], knots, across);
        const Eigen::MatrixXf weightSums = weights * rowHistograms,
                              weightedDifferences = moments * rowHistograms;
        for (int i = 0; i < across * knots; ++i) {
            const float detail = weightedDifferences(i) / (weightSums(i) + 1e-20F);
            bases_.values_[first + i] =
                bases_.stopsAt(i % knots) - detail / std::sqrt(1 + square(detail / options.largestDetail));
        }
    });
}

CurveGrid BaseLayer::gains(const std::function<float(float, float)>& gain) const {
    CurveGrid result = bases_;
    const int knots = result.knots_;
    parallelRows(0, result.across_ * result.down_, [&](int node) {
        const std::span curve = std::span(result.values_).subspan(std::size_t(node) * knots, knots);
        for (int k = 0; k < knots; ++k)
            curve[k] = gain(result.stopsAt(k), curve[k]) + (1 - kLeastSlope) * result.stopsAt(k);
        isotonicRegression(curve, std::span(histograms_).subspan(std::size_t(node) * knots, knots));
        for (int k = 0; k < knots; ++k) curve[k] -= (1 - kLeastSlope) * result.stopsAt(k);
    });
    return result;
}

}  // namespace edgewise
