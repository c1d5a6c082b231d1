#include "core/solve/objects/object_colours.h"

#include <numeric>

#include "core/base/vectors.h"
#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"

namespace edgewise {
namespace {

/// The gains on Oklab's L, and on its a and b.
constexpr double kLightnessGain = 0.5, kChromaGain = 2.7;
constexpr std::size_t kMostClusters = 144;
/// The distance in features at which a count is shared with another cluster at a quarter of the weight.
constexpr float kColourBandwidth = 0.015F;
/// The distance in cells at which a count is shared with another cell at a quarter of the weight.
constexpr float kCellBandwidth = 3;
/// Grid cells along the picture's long side.
constexpr int kCellsAcross = 12;
/// Added to every likelihood, so that no colour is impossible on either side.
constexpr float kLeastLikelihood = 3e-4F;

using Colour = cv::Vec4f;

/// A set of pixels, with each channel's mean and sum of squared deviations (`scatter`).
struct Cluster {
    std::span<int> pixels;
    Colour mean, scatter;

    Cluster(std::span<int> members, const std::vector<Colour>& colours) : pixels(members) {
        cv::Vec4d sum, squares;
        for (const int i : pixels) {
            sum += colours[i];
            squares += colours[i].mul(colours[i]);
        }
        mean = sum / double(pixels.size());
        scatter = squares - sum.mul(sum) / double(pixels.size());
    }
    int widestAxis() const { return int(std::max_element(scatter.val, scatter.val + 4) - scatter.val); }
    float spread() const { return scatter[widestAxis()] / std::sqrt(float(pixels.size())); }
};

/// Quantises colours by repeatedly splitting the cluster of widest spread at its mean. `order` holds the
/// pixels' indices; it is permuted, and the clusters point into it.
std::vector<Cluster> splitIntoClusters(const std::vector<Colour>& colours, std::span<int> order) {
    std::vector<Cluster> clusters{{order, colours}};
    while (clusters.size() < kMostClusters) {
        Cluster& widest = *std::ranges::max_element(clusters, {}, &Cluster::spread);
        const std::span<int> pixels = widest.pixels;
        const auto isLow = [&, axis = widest.widestAxis()](int i) {
            return colours[i][axis] < widest.mean[axis];
        };
        const std::size_t low = std::partition(pixels.begin(), pixels.end(), isLow) - pixels.begin();
        if (low == 0 || low == pixels.size()) break;
        widest = {pixels.first(low), colours};
        clusters.emplace_back(pixels.subspan(low), colours);
    }
    return clusters;
}

/// The matrix of weights 1 / (1 + d^2)^2, where `squaredDistance(a, b)` gives d^2.
template <class Distance>
cv::Mat1f kernelMatrix(int count, const Distance& squaredDistance) {
    cv::Mat1f weights(count, count);
    for (int a = 0; a < count; ++a) {
        for (int b = 0; b < count; ++b) weights(a, b) = 1 / square(1 + float(squaredDistance(a, b)));
    }
    return weights;
}

/// The matrix product. OpenCV's uses whichever BLAS is installed, so its last bits vary between machines.
cv::Mat1f matrixProduct(const cv::Mat1f& a, const cv::Mat1f& b) {
    cv::Mat1f result(a.rows, b.cols, 0.F);
    vectorised([&] {
        for (int row = 0; row < a.rows; ++row) {
            for (int k = 0; k < a.cols; ++k) {
                const float *from = b[k], weight = a(row, k);
                if (weight == 0) continue;
                for (float& sum : std::span(result[row], b.cols)) sum += weight * *from++;
            }
        }
    });
    return result;
}

}  // namespace

Image objectFeatures(const Image& photo, const Primaries& primaries) {
    Image lab = oklabImage(photo, primaries);
    asMat(lab, 0) *= kLightnessGain;
    for (int c = 1; c < 3; ++c) asMat(lab, c).convertTo(asMat(lab, c), CV_32F, kChromaGain, 0.5);
    return lab;
}

ColourClusters::ColourClusters(const Image& features)
    : labels_(features.height(), features.width()),
      cellSide_(divideUp(features.bounds().size().longSide(), kCellsAcross)),
      cells_(features.bounds().size().shrunk(cellSide_)) {
    std::vector<Colour> colours(labels_.total());
    for (int c = 0; c < features.channels(); ++c) {
        auto colour = colours.begin();
        for (const float value : asMat(features, c)) (*colour++)[c] = value;
    }
    std::vector<int> order(colours.size());
    std::iota(order.begin(), order.end(), 0);
    const std::vector<Cluster> clusters = splitIntoClusters(colours, order);
    for (int cluster = 0; cluster < std::ssize(clusters); ++cluster) {
        for (const int i : clusters[cluster].pixels) labels_(i / labels_.cols, i % labels_.cols) = cluster;
    }
    colourKernel_ = kernelMatrix(int(clusters.size()), [&](int a, int b) {
        return cv::norm(clusters[a].mean - clusters[b].mean, cv::NORM_L2SQR) / square(kColourBandwidth);
    });
    for (int cluster = 0; cluster < colourKernel_.rows; ++cluster)
        colourKernel_.row(cluster) /= cv::sum(colourKernel_.row(cluster))[0];
    spatialKernel_ = kernelMatrix(int(cells_.area()), [&](int a, int b) {
        const cv::Point offset(a % cells_.width - b % cells_.width, a / cells_.width - b / cells_.width);
        return offset.ddot(offset) / square(kCellBandwidth);
    });
}

cv::Mat1f ColourClusters::likelihoods(const Image& weights) const {
    const cv::Mat1f weight = asMat(weights);
    cv::Mat1f counts(spatialKernel_.rows, colourKernel_.rows, 0.F);
    for (int y = 0; y < weight.rows; ++y) {
        for (int x = 0; x < weight.cols; ++x) counts(cellOf(x, y), labels_(y, x)) += weight(y, x);
    }
    cv::Mat1f shares = matrixProduct(spatialKernel_, matrixProduct(counts, colourKernel_));
    for (int cell = 0; cell < shares.rows; ++cell) shares.row(cell) /= cv::sum(shares.row(cell))[0] + 1e-9;
    return shares;
}

Image ColourClusters::logOddsOf(const Image& inside, const Image& outside) const {
    std::array<cv::Mat1f, 2> sides;
    parallelFor(2, [&](int side) { sides[side] = likelihoods(side == 0 ? inside : outside); });
    cv::Mat1f odds;
    cv::log((sides[0] + kLeastLikelihood) / (sides[1] + kLeastLikelihood), odds);
    const Rect bounds = inside.bounds();
    return computeImage(inside, 1, [&](int, int x, int y) {
        return odds(cellOf(x - bounds.left, y - bounds.top), labels_(y - bounds.top, x - bounds.left));
    });
}

}  // namespace edgewise
