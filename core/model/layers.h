#pragma once

#include <functional>
#include <stop_token>
#include <string>

#include "core/model/activations.h"

/// The layers that the encoder and the decoder share. A feature map is a Matrix with a row for each place of
/// a square grid, in reading order. Unless it takes a stop token, a layer works on the calling thread.
namespace edgewise {

class Weights;

/// result = input * weight' + bias. The weight has a row for each output.
struct Linear {
    Matrix weight, bias;

    int outputs() const { return weight.rows(); }
    Matrix operator()(const Matrix& input) const;
    void apply(const Matrix& input, const Matrix& result) const;
    /// Adds the result to `sum`, as a residual connection does.
    void addTo(const Matrix& sum, const Matrix& input) const;
};

/// The layers whose tensors are "`name`.weight" and "`name`.bias".
Linear linearIn(const Weights& weights, const std::string& name);
LayerNorm normIn(const Weights& weights, const std::string& name, float epsilon = 1e-6F);

/// Calls `body(first, count)` in parallel for ranges of at most kRowsPerTask that make up `rows`.
void forRowRanges(int rows, const std::function<void(int, int)>& body, const std::stop_token& stop = {});

/// Multi-head scaled dot-product attention (Vaswani et al. 2017). Each head has an equal share of the
/// columns.
void attend(const Matrix& queries, const Matrix& keys, const Matrix& values, int heads, const Matrix& result);

/// The side of a feature map's grid.
int sideOf(const Matrix& map);
/// Halves a feature map's side, by the greatest of each 2 x 2 places.
Matrix maxPooled(const Matrix& map);
/// Halves a feature map's side, by putting the rows of each 2 x 2 places end to end.
Matrix spaceToDepth(const Matrix& map);

}  // namespace edgewise
