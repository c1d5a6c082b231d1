#pragma once

#include <stop_token>

#include "core/image/image.h"

namespace edgewise {

/// Section 4.6: the normalised affinity D^-1/2 W D^-1/2 of a small picture, never stored. W x is the joint
/// filter before its division.
class Affinity {
public:
    /// `guide` is one whole channel.
    Affinity(const Image& guide, int radius, std::stop_token stop = {});

    /// In place, on a value for each pixel, row by row.
    void multiply(std::span<double> vector) const;
    /// The guide as it is used: on the filter's own levels, which makes W symmetric.
    const Image& guide() const { return guide_; }

    static constexpr float kP = 0.3F, kThreshold = 0.04F;

private:
    Image guide_, scale_;
    int radius_;
    std::stop_token stop_;
};

/// The leading eigenvectors of an affinity that needs all of `features` to agree, as channels. Pixels of
/// one region have like values. The same input gives the same result.
Image spectralEmbedding(const Image& features, int count, const std::stop_token& stop);

}  // namespace edgewise
