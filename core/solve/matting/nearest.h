#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

namespace edgewise {

/// A pixel as a point to search for: red, green, blue, and its weighted x and y.
using Feature = std::array<float, 5>;

/// Approximate k-nearest-neighbour search in a fixed set of features, by a k-d tree. Any number of threads
/// may search at once.
class NearestNeighbours {
public:
    static constexpr std::size_t kMostNeighbours = 32;

    explicit NearestNeighbours(std::vector<Feature> features);
    ~NearestNeighbours();

    /// Fills `found`, which holds at most kMostNeighbours, with the indices of the features nearest to
    /// `feature`. Returns the filled part, which is shorter only if the set is. To save time, they are not
    /// always the very nearest.
    std::span<unsigned> find(const Feature& feature, std::span<unsigned> found) const;

private:
    struct Tree;
    std::unique_ptr<Tree> tree_;
};

}  // namespace edgewise
