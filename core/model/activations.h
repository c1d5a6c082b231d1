#pragma once

#include "core/model/matrix.h"

/// The network's functions other than products, in vector code. They work on the calling thread, and write to
/// the padding of their result, so it must have all of its columns.
namespace edgewise {

/// x * Phi(x), where Phi is the standard normal distribution function (Hendrycks and Gimpel 2016). The error
/// is under 1e-5.
void gelu(const Matrix& values);

void relu(const Matrix& values);

/// Turns each column into positive weights with a sum of 1, in proportion to their exponentials.
void softmaxOfColumns(const Matrix& scores);

/// Layer normalisation (Ba, Kiros and Hinton 2016): gives each row a mean of 0 and a variance of 1, and then
/// a gain and a bias for each column.
struct LayerNorm {
    Matrix gain, bias;
    float epsilon = 1e-6F;  ///< Added to the variance.

    /// `result` may be `values`.
    void apply(const Matrix& values, const Matrix& result) const;
};

}  // namespace edgewise
