#include "core/model/layers.h"

#include "core/base/vectors.h"
#include "core/image/rows.h"
#include "core/model/weights.h"

namespace edgewise {
namespace {

/// The row of the `k`th of the 2 x 2 places that become place `row` of a map with half the side.
int rowBeforeHalving(int row, int k, int side) {
    return (row / (side / 2) * 2 + k / 2) * side + row % (side / 2) * 2 + k % 2;
}

}  // namespace

Matrix Linear::operator()(const Matrix& input) const {
    Matrix result(input.rows(), outputs());
    apply(input, result);
    return result;
}

void Linear::apply(const Matrix& input, const Matrix& result) const {
    result.assign(bias);
    multiply(input, weight, result, {.transposeRight = true, .accumulate = true});
}

void Linear::addTo(const Matrix& sum, const Matrix& input) const {
    sum.add(bias);
    multiply(input, weight, sum, {.transposeRight = true, .accumulate = true});
}

Linear linearIn(const Weights& weights, const std::string& name) {
    return {weights[name + ".weight"], weights[name + ".bias"]};
}

LayerNorm normIn(const Weights& weights, const std::string& name, float epsilon) {
    return {weights[name + ".weight"].copy(), weights[name + ".bias"].copy(), epsilon};  // For the padding.
}

void forRowRanges(int rows, const std::function<void(int, int)>& body, const std::stop_token& stop) {
    parallelFor(
        divideUp(rows, kRowsPerTask),
        [&](int i) { body(i * kRowsPerTask, std::min(kRowsPerTask, rows - i * kRowsPerTask)); }, stop);
}

void attend(const Matrix& queries, const Matrix& keys, const Matrix& values, int heads,
            const Matrix& result) {
    const int width = queries.columns() / heads;
    const Matrix scores(keys.rows(), queries.rows());
    for (int first = 0; first < queries.columns(); first += width) {
        multiply(keys.someColumns(first, width), queries.someColumns(first, width), scores,
                 {.transposeRight = true, .scale = 1 / std::sqrt(float(width))});
        softmaxOfColumns(scores);
        multiply(scores, values.someColumns(first, width), result.someColumns(first, width),
                 {.transposeLeft = true});
    }
}

int sideOf(const Matrix& map) {
    return int(std::lround(std::sqrt(map.rows())));
}

Matrix maxPooled(const Matrix& map) {
    Matrix pooled(map.rows() / 4, map.columns());
    vectorised([&, side = sideOf(map)] {
        for (int row = 0; row < pooled.rows(); ++row) {
            const float *upper = map[rowBeforeHalving(row, 0, side)],
                        *lower = map[rowBeforeHalving(row, 2, side)];
            for (int c = 0, next = map.stride(), columns = map.columns(); c < columns; ++c)
                pooled[row][c] =
                    greater(greater(upper[c], upper[c + next]), greater(lower[c], lower[c + next]));
        }
    });
    return pooled;
}

Matrix spaceToDepth(const Matrix& map) {
    Matrix joined(map.rows() / 4, 4 * map.columns());
    for (int row = 0, side = sideOf(map); row < joined.rows(); ++row) {
        for (int k = 0; k < 4; ++k)
            std::copy_n(map[rowBeforeHalving(row, k, side)], map.columns(),
                        joined[row] + std::ptrdiff_t(k) * map.columns());
    }
    return joined;
}

}  // namespace edgewise
