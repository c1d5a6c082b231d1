#include "core/solve/matting/nearest.h"

#include <nanoflann.hpp>

namespace edgewise {

struct NearestNeighbours::Tree {
    using Metric = nanoflann::L2_Simple_Adaptor<float, Tree>;

    explicit Tree(std::vector<Feature> given) : features(std::move(given)), index(5, *this, {16}) {}

    // NOLINTBEGIN(readability-identifier-naming): nanoflann asks for these.
    std::size_t kdtree_get_point_count() const { return features.size(); }
    float kdtree_get_pt(std::size_t i, std::size_t axis) const { return features[i][axis]; }
    template <class Box>
    bool kdtree_get_bbox(Box&) const {
        return false;
    }
    // NOLINTEND(readability-identifier-naming)

    std::vector<Feature> features;
    nanoflann::KDTreeSingleIndexAdaptor<Metric, Tree, 5, unsigned> index;
};

NearestNeighbours::NearestNeighbours(std::vector<Feature> features)
    : tree_(std::make_unique<Tree>(std::move(features))) {}

NearestNeighbours::~NearestNeighbours() = default;

std::span<unsigned> NearestNeighbours::find(const Feature& feature, std::span<unsigned> found) const {
    std::array<float, kMostNeighbours> distances{};
    nanoflann::KNNResultSet<float, unsigned> results(found.size());
    results.init(found.data(), distances.data());
#if NANOFLANN_VERSION >= 0x150
    nanoflann::SearchParameters search;
#else
    nanoflann::SearchParams search;
#endif
    search.eps = 2;  // A squared distance may be up to 1 + eps times the least.
    tree_->index.findNeighbors(results, feature.data(), search);
    return found.first(results.size());
}

}  // namespace edgewise
