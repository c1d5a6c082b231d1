#pragma once

#include "core/filter/weight_matrix.h"

namespace edgewise {

/// Section 4.6: the normalised affinity matrix D^-1/2 W D^-1/2 of a small picture, where W holds the filter's
/// weights and D its row sums.
class Affinity {
public:
    /// `guide` is one whole channel.
    Affinity(const Image& guide, const FilterOptions& options);

    /// Multiplies `vector`, which holds a value for each pixel row by row, by the matrix in place.
    void multiply(std::span<double> vector) const;
    const WeightMatrix& weights() const { return weights_; }

private:
    WeightMatrix weights_;
    Image scale_;  ///< The diagonal of D^-1/2.
};

/// The `count` leading non-trivial eigenvectors of the normalised cut, as channels. Two pixels have high
/// affinity only if all channels of `features` agree, so pixels of one region get similar values. The same
/// input gives the same result.
Image spectralEmbedding(const Image& features, int count, const FilterOptions& options);

}  // namespace edgewise
