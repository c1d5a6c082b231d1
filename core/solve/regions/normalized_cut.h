#pragma once

#include <stop_token>

#include "core/image/image.h"

namespace edgewise {

/// Section 4.6: the normalised affinity matrix D^-1/2 W D^-1/2 of a small picture, where W holds the filter's
/// weights and D its row sums. It is never stored: W x is the joint filter before its division.
class Affinity {
public:
    /// `guide` is one whole channel.
    Affinity(const Image& guide, int radius, std::stop_token stop = {});

    /// Multiplies `vector`, which holds a value for each pixel row by row, by the matrix in place.
    void multiply(std::span<double> vector) const;
    /// The guide as it is used: rounded to the filter's own levels, which makes W symmetric.
    const Image& guide() const { return guide_; }

    /// The filter's norm and threshold in W.
    static constexpr float kP = 0.3F, kThreshold = 0.04F;

private:
    Image guide_, scale_;  ///< `scale_` is the diagonal of D^-1/2.
    int radius_;
    std::stop_token stop_;
};

/// The `count` leading non-trivial eigenvectors of the normalised cut, as channels. Two pixels have high
/// affinity only if all channels of `features` agree, so pixels of one region get similar values. The same
/// input gives the same result.
Image spectralEmbedding(const Image& features, int count, const std::stop_token& stop);

}  // namespace edgewise
