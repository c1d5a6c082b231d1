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
constexpr std::int64_t kSpectralPixels = 10'000;  // Each product of the eigensolver filters them all.

// The values below were tuned by how well the regions cover those that people drew.

constexpr float kChromaGain = 4.5F;     // Oklab's a and b against its lightness.
constexpr float kTextureGain = 0.7F;    // The same for the texture in a texton.
constexpr float kCompactness = 0.002F;  // A superpixel's cost for each pixel of distance.
constexpr double kGradientSigma = 1.5, kTextureSigma = 2;
constexpr float kBorderFloor = 0.2F, kUnlikenessFloor = 0.1F;  // So that no one cue of 0 decides a merge.
// The cost of a merge is a product of cues to these powers.
constexpr float kSizeExponent = 0.25F, kBorderExponent = 1.2F, kContactExponent = 0.1F;

Image blurred(const Image& image, double sigma) {
    Image result = image.blank(image.channels());
    for (int c = 0; c < image.channels(); ++c)
        cv::GaussianBlur(asMat(image, c), asMat(result, c), {}, sigma, sigma, cv::BORDER_REPLICATE);
    return result;
}

/// The length of the gradient over all channels.
Image steepness(const Image& image) {
    return computeImage(image, 1, [&](int, int x, int y) {
        float sum = 0;
        for (int c = 0; c < image.channels(); ++c) {
            sum += square(image(c, std::min(x + 1, image.width() - 1), y) - image(c, std::max(x - 1, 0), y)) +
                   square(image(c, x, std::min(y + 1, image.height() - 1)) - image(c, x, std::max(y - 1, 0)));
        }
        return std::sqrt(sum);
    });
}

/// Each pixel goes to the point of a grid that it reaches over the fewest edges. Returns how many there are.
int growSuperpixels(const Image& features, cv::Mat1i& patches) {
    const int spacing = features.frame().shrinkToFit(kSuperpixels);
    const auto onGrid = [&](int i, int length) { return i % spacing == std::min(spacing, length) / 2; };
    const Image seeds = computeImage(features, 1, [&](int, int x, int y) {
        return float(onGrid(x, features.width()) && onGrid(y, features.height()));
    });
    const Geodesic ways = geodesicFrom(seeds, {.features = features, .length = kCompactness});
    std::map<int, int> numbers;
    patches.create(features.height(), features.width());
    std::ranges::transform(ways.seed, patches.begin(), [&](int seed) {
        return numbers.try_emplace(seed, int(numbers.size())).first->second;
    });
    return int(numbers.size());
}

/// Each pixel's nearest of some typical features, by k-means from an even sample.
cv::Mat1i textons(const Image& features) {
    if (features.frame().area() < 2 * kTextons)
        return cv::Mat(cv::Mat::zeros(features.height(), features.width(), CV_32S));
    cv::Mat1f samples(int(features.frame().area()), features.channels());
    forEachPixel(features.bounds(), [&](int x, int y) {
        for (int c = 0; c < features.channels(); ++c)
            samples(y * features.width() + x, c) = features(c, x, y);
    });

    cv::Mat1f some;
    for (int i = 0; i < samples.rows; i += 1 + samples.rows / 4000) some.push_back(samples.row(i));
    cv::Mat1i nearest(some.rows, 1);
    for (int i = 0; i < some.rows; ++i) nearest(i) = i * kTextons / some.rows;
    cv::Mat centres, distances;
    cv::kmeans(some, kTextons, nearest, {cv::TermCriteria::COUNT, 12, 0}, 1, cv::KMEANS_USE_INITIAL_LABELS,
               centres);
    cv::batchDistance(samples, centres, distances, CV_32F, nearest, cv::NORM_L2SQR, 1);
    return nearest.reshape(1, features.height());
}

struct Region {
    struct Border {
        float length = 0, strength = 0;  ///< Strength is summed along it.
    };
    float area = 0;
    std::array<float, kTextons> words{};
    std::array<float, 3> colour{};  ///< Summed, like the words.
    std::map<int, Border> borders;
    int revision = 0;
};

/// Low for regions of like colours and texture with a weak border between them, and for small ones.
float mergeCost(const Region& a, const Region& b, Region::Border border, float totalArea) {
    float shared = 0, colour = 0;
    for (int i = 0; i < kTextons; ++i) shared += std::sqrt(a.words[i] * b.words[i]);
    for (int c = 0; c < 3; ++c) colour += square(a.colour[c] / a.area - b.colour[c] / b.area);
    const float unlike = 1 - shared / std::sqrt(a.area * b.area);
    const float size = a.area * b.area / (a.area + b.area) / totalArea;
    return std::pow(size, kSizeExponent) * std::pow(border.strength / border.length, kBorderExponent) *
           (kUnlikenessFloor + unlike + std::sqrt(colour)) *
           std::pow(std::sqrt(size * totalArea) / border.length, kContactExponent);
}

void absorb(std::vector<Region>& regions, int survivor, int joiner) {
    Region& into = regions[survivor];
    Region& from = regions[joiner];
    into.area += from.area;
    std::ranges::transform(into.words, from.words, into.words.begin(), std::plus());
    std::ranges::transform(into.colour, from.colour, into.colour.begin(), std::plus());
    for (const auto& [other, border] : std::exchange(from.borders, {})) {
        regions[other].borders.erase(joiner);
        if (other == survivor) continue;
        Region::Border& joined = into.borders[other];
        joined = regions[other].borders[survivor] = {joined.length + border.length,
                                                     joined.strength + border.strength};
    }
    ++into.revision;
    ++from.revision;
}

std::vector<std::pair<int, int>> mergeAll(std::vector<Region> regions, float totalArea) {
    using Offer = std::tuple<float, int, int, int>;  // Cost, the two regions, and the sum of their revisions.
    std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers;
    const auto offerFrom = [&](int a) {
        for (const auto& [b, border] : regions[a].borders) {
            offers.emplace(mergeCost(regions[a], regions[b], border, totalArea), a, b,
                           regions[a].revision + regions[b].revision);
        }
    };
    for (int a = 0; a < std::ssize(regions); ++a) offerFrom(a);
    std::vector<std::pair<int, int>> merges;
    while (!offers.empty()) {
        const auto [cost, a, b, revisions] = offers.top();
        offers.pop();
        if (revisions != regions[a].revision + regions[b].revision) continue;
        absorb(regions, a, b);
        merges.emplace_back(a, b);
        offerFrom(a);
    }
    return merges;
}

/// Edges in colour, and edges in the eigenvectors, which ignore texture. Each averages 1.
Image borderStrength(const Image& colour, const std::stop_token& stop) {
    const int shrink = colour.frame().shrinkToFit(kSpectralPixels);
    const Image small = shrinkImage(colour, shrink);
    const Image spectral = enlargeImage(steepness(spectralEmbedding(small, kEigenvectors, stop)), shrink,
                                        colour.bounds(), colour.frame());
    const Image local = steepness(blurred(colour, kGradientSigma));
    const auto mean = [](const Image& image) { return float(cv::mean(asMat(image))[0]) + 1e-9F; };
    return computeImage(
        colour, 1, [&, localMean = mean(local), spectralMean = mean(spectral)](int, int x, int y) {
            return kBorderFloor + local(0, x, y) / localMean + spectral(0, x, y) / spectralMean;
        });
}

}  // namespace

RegionTree::RegionTree(const Image& photo, const Primaries& primaries, const std::stop_token& stop) {
    const Image lab = oklabImage(photo, primaries);
    const Image colour = computeImage(lab, 3, [&](int c, int x, int y) {
        return c == 0 ? lab(0, x, y) : 0.5F + kChromaGain * lab(c, x, y);
    });
    const Image smoothed = sparseNormFilter(colour, colour.bounds(), {.radius = 3, .stop = stop}, 2);
    patchCount_ = growSuperpixels(smoothed, patches_);
    const Image strength = borderStrength(smoothed, stop);
    const Image texture = blurred(steepness(colour), kTextureSigma);
    const cv::Mat1i words = textons(computeImage(colour, 4, [&](int c, int x, int y) {
        return c < 3 ? colour(c, x, y) : kTextureGain * std::sqrt(texture(0, x, y));
    }));

    std::vector<Region> regions(patchCount_);
    for (int y = 0; y < patches_.rows; ++y) {
        for (int x = 0; x < patches_.cols; ++x) {
            const int here = patches_(y, x);
            Region& region = regions[here];
            ++region.area;
            ++region.words[words(y, x)];
            for (int c = 0; c < 3; ++c) region.colour[c] += colour(c, x, y);
            for (const int other : {patches_(y, std::max(x - 1, 0)), patches_(std::max(y - 1, 0), x)}) {
                if (other == here) continue;
                Region::Border& border = region.borders[other];
                border =
                    regions[other].borders[here] = {border.length + 1, border.strength + strength(0, x, y)};
            }
        }
    }
    merges_ = mergeAll(std::move(regions), float(patches_.total()));
}

cv::Mat1i RegionTree::labels(int count) const {
    std::vector<int> owner(patchCount_);
    std::iota(owner.begin(), owner.end(), 0);
    for (int i = std::min(patchCount_ - count, int(merges_.size())) - 1; i >= 0; --i)
        owner[merges_[i].second] = owner[merges_[i].first];
    std::vector<int> number(patchCount_, -1);
    int numbered = 0;
    cv::Mat1i labels(patches_.size());
    std::transform(patches_.begin(), patches_.end(), labels.begin(), [&](int patch) {
        int& label = number[owner[patch]];
        return label < 0 ? label = numbered++ : label;
    });
    return labels;
}

}  // namespace edgewise
