#pragma once

#include "core/filter/sparse_norm.h"

namespace edgewise {

/// The filter's weights as a symmetric matrix W, with a row and a column for each pixel. It is never stored:
/// W x is the joint filter before its division.
class WeightMatrix {
public:
    /// `guide` is one whole channel. A mass in `options` scales the columns, and must outlive the matrix.
    WeightMatrix(const Image& guide, FilterOptions options);

    /// W times each channel. One more channel follows, with the sum of each row.
    Image times(const Image& values) const;
    /// The guide as it is used: rounded to the filter's own knots, which is what makes W symmetric.
    const Image& guide() const { return guide_; }

private:
    FilterOptions options_;
    Image guide_;
};

/// The greatest absolute value in an image, as a `JointInput::range`. It is never 0.
float greatestMagnitude(const Image& values);

}  // namespace edgewise
