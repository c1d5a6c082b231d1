#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

namespace edgewise {

/// A colour, and then a place.
using Feature = std::array<float, 5>;

/// Finds the nearest of a fixed set of features. Any number of threads may search at once.
class Nearest {
public:
    static constexpr std::size_t kMost = 32;

    explicit Nearest(std::vector<Feature> features);
    ~Nearest();

    /// Fills the start of `found` with indices, and returns that part. It is shorter only if the set is. They
    /// are near, but to save time not always the very nearest.
    std::span<unsigned> find(const Feature& feature, std::span<unsigned> found) const;

private:
    struct Tree;
    std::unique_ptr<Tree> tree_;
};

}  // namespace edgewise
