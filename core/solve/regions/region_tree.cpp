// Greedy agglomerative clustering. Superpixels are grown by geodesic distance from a grid of seeds, and the
// cheapest pair of adjacent regions is merged until one is left. A merge's cost combines size, border
// strength, mean colour and histograms of textons (clusters of colour and local contrast).

#include "core/solve/regions/region_tree.h"

#include <map>
#include <numeric>
#include <opencv2/imgproc.hpp>
#include <queue>

#include "core/filter/sparse_norm.h"
#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/solve/propagation/geodesic.h"
#include "core/solve/regions/normalized_cut.h"

namespace edgewise {
namespace {

constexpr int kSuperpixels = 1500;
constexpr int kEigenvectors = 8;
constexpr int kTextons = 48;
/// The most pixels for which eigenvectors are found. Each product of the eigensolver filters them all.
constexpr std::int64_t kSpectralPixels = 10'000;

// The values below were tuned by how well the regions cover those that people drew.

/// The gain on Oklab's a and b against its lightness.
constexpr float kChromaGain = 4.5F;
/// The gain on local contrast against lightness, in a texton.
constexpr float kTextureGain = 0.7F;
/// The geodesic cost of each pixel of distance from a superpixel's seed.
constexpr float kCompactness = 0.002F;
/// The Gaussian blurs, in pixels, before border gradients are taken and after texture gradients are.
constexpr double kGradientSigma = 1.5, kTextureSigma = 2;
/// Added to border strength and to dissimilarity, so that no single cue of 0 decides a merge.
constexpr float kBorderFloor = 0.2F, kDissimilarityFloor = 0.1F;
/// The cost of a merge is a product of cues to these powers: size, mean border strength, and the shortness of
/// the shared border for that size.
constexpr float kSizeExponent = 0.25F, kBorderExponent = 1.2F, kContactExponent = 0.1F;

Image blurred(const Image& image, double sigma) {
    Image result = image.blank(image.channels());
    for (int c = 0; c < image.channels(); ++c)
        cv::GaussianBlur(asMat(image, c), asMat(result, c), {}, sigma, sigma, cv::BORDER_REPLICATE);
    return result;
}

/// The length of the gradient over all channels.
Image gradientMagnitude(const Image& image) {
    return computeImage(image, 1, [&](int, int x, int y) {
        float sum = 0;
        for (int c = 0; c < image.channels(); ++c) {
            sum += square(image(c, std::min(x + 1, image.width() - 1), y) - image(c, std::max(x - 1, 0), y)) +
                   square(image(c, x, std::min(y + 1, image.height() - 1)) - image(c, x, std::max(y - 1, 0)));
        }
        return std::sqrt(sum);
    });
}

/// Labels each pixel by the geodesically nearest seed of a regular grid. Returns the number of superpixels.
int growSuperpixels(const Image& features, cv::Mat1i& superpixels) {
    const int spacing = features.frame().shrinkToFit(kSuperpixels);
    const auto onGrid = [&](int i, int length) { return i % spacing == std::min(spacing, length) / 2; };
    const Image seeds = computeImage(features, 1, [&](int, int x, int y) {
        return float(onGrid(x, features.width()) && onGrid(y, features.height()));
    });
    const Geodesic paths = geodesicFrom(seeds, {.features = features, .length = kCompactness});
    std::map<int, int> numbers;
    superpixels.create(features.height(), features.width());
    std::ranges::transform(paths.seed, superpixels.begin(), [&](int seed) {
        return numbers.try_emplace(seed, int(numbers.size())).first->second;
    });
    return int(numbers.size());
}

/// Each pixel's texton: the nearest of kTextons centres, which k-means finds in an even sample of `features`.
cv::Mat1i textons(const Image& features) {
    if (features.frame().area() < 2 * kTextons)
        return cv::Mat(cv::Mat::zeros(features.height(), features.width(), CV_32S));
    cv::Mat1f samples(int(features.frame().area()), features.channels());
    forEachPixel(features.bounds(), [&](int x, int y) {
        for (int c = 0; c < features.channels(); ++c)
            samples(y * features.width() + x, c) = features(c, x, y);
    });

    cv::Mat1f subset;
    for (int i = 0; i < samples.rows; i += 1 + samples.rows / 4000) subset.push_back(samples.row(i));
    cv::Mat1i nearest(subset.rows, 1);
    for (int i = 0; i < subset.rows; ++i) nearest(i) = i * kTextons / subset.rows;
    cv::Mat centres, distances;
    cv::kmeans(subset, kTextons, nearest, {cv::TermCriteria::COUNT, 12, 0}, 1, cv::KMEANS_USE_INITIAL_LABELS,
               centres);
    cv::batchDistance(samples, centres, distances, CV_32F, nearest, cv::NORM_L2SQR, 1);
    return nearest.reshape(1, features.height());
}

/// A region's statistics, as sums that add up when regions merge.
struct Region {
    struct Border {
        float length = 0, strength = 0;  ///< In pixels, and borderStrength summed over them.
    };
    float area = 0;
    std::array<float, kTextons> textonCounts{};
    std::array<float, 3> colour{};  ///< Summed over its pixels.
    std::map<int, Border> borders;  ///< By the neighbour's index.
    int revision = 0;               ///< Raised by each merge, so that stale entries in the queue can be told.
};

/// The cost of merging two adjacent regions. It is low for small ones, and for those of similar colour and
/// texture with a weak border. Texton histograms are compared by their Bhattacharyya coefficient.
float mergeCost(const Region& a, const Region& b, Region::Border border, float totalArea) {
    float overlap = 0, colour = 0;
    for (int i = 0; i < kTextons; ++i) overlap += std::sqrt(a.textonCounts[i] * b.textonCounts[i]);
    for (int c = 0; c < 3; ++c) colour += square(a.colour[c] / a.area - b.colour[c] / b.area);
    const float textonDistance = 1 - overlap / std::sqrt(a.area * b.area);
    const float size = a.area * b.area / (a.area + b.area) / totalArea;
    return std::pow(size, kSizeExponent) * std::pow(border.strength / border.length, kBorderExponent) *
           (kDissimilarityFloor + textonDistance + std::sqrt(colour)) *
           std::pow(std::sqrt(size * totalArea) / border.length, kContactExponent);
}

/// Merges the region `absorbed` into `survivor`, and updates their neighbours' borders.
void absorb(std::vector<Region>& regions, int survivor, int absorbed) {
    Region& into = regions[survivor];
    Region& from = regions[absorbed];
    into.area += from.area;
    std::ranges::transform(into.textonCounts, from.textonCounts, into.textonCounts.begin(), std::plus());
    std::ranges::transform(into.colour, from.colour, into.colour.begin(), std::plus());
    for (const auto& [other, border] : std::exchange(from.borders, {})) {
        regions[other].borders.erase(absorbed);
        if (other == survivor) continue;
        Region::Border& joined = into.borders[other];
        joined = regions[other].borders[survivor] = {joined.length + border.length,
                                                     joined.strength + border.strength};
    }
    ++into.revision;
    ++from.revision;
}

/// Merges the cheapest adjacent pair until none is left. Returns the pairs in order, each with its survivor
/// first.
std::vector<std::pair<int, int>> mergeAll(std::vector<Region> regions, float totalArea) {
    // The cost, the two regions, and the sum of their revisions.
    using Candidate = std::tuple<float, int, int, int>;
    std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> candidates;
    const auto queueMergesOf = [&](int a) {
        for (const auto& [b, border] : regions[a].borders) {
            candidates.emplace(mergeCost(regions[a], regions[b], border, totalArea), a, b,
                               regions[a].revision + regions[b].revision);
        }
    };
    for (int a = 0; a < std::ssize(regions); ++a) queueMergesOf(a);
    std::vector<std::pair<int, int>> merges;
    while (!candidates.empty()) {
        const auto [cost, a, b, revisions] = candidates.top();
        candidates.pop();
        if (revisions != regions[a].revision + regions[b].revision) continue;
        absorb(regions, a, b);
        merges.emplace_back(a, b);
        queueMergesOf(a);
    }
    return merges;
}

/// How strong a border each pixel would make: the gradient of colour plus that of the eigenvectors, which
/// ignore texture. Each is scaled to a mean of 1.
Image borderStrength(const Image& colour, RegionOptions options, const std::stop_token& stop) {
    const int shrink = colour.frame().shrinkToFit(kSpectralPixels);
    const Image small = shrinkImage(colour, shrink);
    const FilterOptions affinity{
        .p = options.p, .radius = std::max(1, int(options.radius * small.frame().longSide())), .stop = stop};
    const Image spectral = enlargeImage(gradientMagnitude(spectralEmbedding(small, kEigenvectors, affinity)),
                                        shrink, colour.bounds(), colour.frame());
    const Image local = gradientMagnitude(blurred(colour, kGradientSigma));
    const auto mean = [](const Image& image) { return float(cv::mean(asMat(image))[0]) + 1e-9F; };
    return computeImage(
        colour, 1, [&, localMean = mean(local), spectralMean = mean(spectral)](int, int x, int y) {
            return kBorderFloor + local(0, x, y) / localMean + spectral(0, x, y) / spectralMean;
        });
}

}  // namespace

RegionTree::RegionTree(const Image& photo, const Primaries& primaries, RegionOptions options,
                       const std::stop_token& stop) {
    const Image lab = oklabImage(photo, primaries);
    const Image colour = computeImage(lab, 3, [&](int c, int x, int y) {
        return c == 0 ? lab(0, x, y) : 0.5F + kChromaGain * lab(c, x, y);
    });
    const Image smoothed =
        sparseNormFilter(colour, colour.bounds(), {.radius = 3, .stop = stop, .isFine = true}, 2);
    superpixelCount_ = growSuperpixels(smoothed, superpixels_);
    const Image strength = borderStrength(smoothed, options, stop);
    const Image texture = blurred(gradientMagnitude(colour), kTextureSigma);
    const cv::Mat1i textonLabels = textons(computeImage(colour, 4, [&](int c, int x, int y) {
        return c < 3 ? colour(c, x, y) : kTextureGain * std::sqrt(texture(0, x, y));
    }));

    std::vector<Region> regions(superpixelCount_);
    for (int y = 0; y < superpixels_.rows; ++y) {
        for (int x = 0; x < superpixels_.cols; ++x) {
            const int here = superpixels_(y, x);
            Region& region = regions[here];
            ++region.area;
            ++region.textonCounts[textonLabels(y, x)];
            for (int c = 0; c < 3; ++c) region.colour[c] += colour(c, x, y);
            for (const int other :
                 {superpixels_(y, std::max(x - 1, 0)), superpixels_(std::max(y - 1, 0), x)}) {
                if (other == here) continue;
                Region::Border& border = region.borders[other];
                border =
                    regions[other].borders[here] = {border.length + 1, border.strength + strength(0, x, y)};
            }
        }
    }
    merges_ = mergeAll(std::move(regions), float(superpixels_.total()));
}

cv::Mat1i RegionTree::labels(int count) const {
    std::vector<int> owner(superpixelCount_);
    std::iota(owner.begin(), owner.end(), 0);
    for (int i = std::min(superpixelCount_ - count, int(merges_.size())) - 1; i >= 0; --i)
        owner[merges_[i].second] = owner[merges_[i].first];
    std::vector<int> number(superpixelCount_, -1);
    int numbered = 0;
    cv::Mat1i labels(superpixels_.size());
    std::transform(superpixels_.begin(), superpixels_.end(), labels.begin(), [&](int superpixel) {
        int& label = number[owner[superpixel]];
        return label < 0 ? label = numbered++ : label;
    });
    return labels;
}

}  // namespace edgewise
