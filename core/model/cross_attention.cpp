#include "core/model/cross_attention.h"

#include <cmath>
#include <vector>

#include "core/image/geometry.h"

namespace edgewise {
namespace {

constexpr int kHeads = Attention::kHeads;

Matrix columnsOfHead(const Matrix& all, int head) {
    return all.someColumns(head * all.columns() / kHeads, all.columns() / kHeads);
}

Matrix rowsOfHead(const Matrix& all, int head) {
    return all.someRows(head * all.rows() / kHeads, all.rows() / kHeads);
}

/// For each head and then each token, the vector whose dot product with a place's features is their score.
/// `weight` is the projection that the places would have gone through.
Matrix probesFor(const Matrix& projectedTokens, const Matrix& weight) {
    Matrix probes(kHeads * projectedTokens.rows(), weight.columns());
    for (int head = 0; head < kHeads; ++head) {
        multiply(columnsOfHead(projectedTokens, head), rowsOfHead(weight, head), rowsOfHead(probes, head),
                 {.scale = std::sqrt(float(kHeads) / float(weight.rows()))});
    }
    return probes;
}

Matrix sumOfRows(const Matrix& a, const Matrix& b, int first, int count) {
    Matrix sum(count, a.columns());
    sum.assignSum(a.someRows(first, count), b.someRows(first, count));
    return sum;
}

}  // namespace

Matrix Attention::operator()(const Matrix& queries, const Matrix& keys, const Matrix& values) const {
    const Matrix attended(queries.rows(), query.outputs());
    attend(query(queries), key(keys), value(values), kHeads, attended);
    return output(attended);
}

// The keys' bias adds the same to all of a token's scores, so the softmax removes it.
Matrix attendToPlaces(const Attention& attention, const Matrix& tokens, const Matrix& places,
                      const Matrix& positions) {
    const Matrix probes = probesFor(attention.query(tokens), attention.key.weight),
                 scores(places.rows(), probes.rows());
    forRowRanges(places.rows(), [&](int first, int count) {
        multiply(sumOfRows(places, positions, first, count), probes, scores.someRows(first, count),
                 {.transposeRight = true});
    });
    softmaxOfColumns(scores);
    std::vector<Matrix> means(divideUp(places.rows(), kRowsPerTask));
    forRowRanges(places.rows(), [&](int first, int count) {
        const Matrix& part = means[first / kRowsPerTask] = Matrix(probes.rows(), places.columns());
        multiply(scores.someRows(first, count), places.someRows(first, count), part, {.transposeLeft = true});
    });
    for (std::size_t i = 1; i < means.size(); ++i) means[0].add(means[i]);

    const Matrix attended(tokens.rows(), attention.value.outputs());
    for (int head = 0; head < kHeads; ++head) {
        const Linear value{rowsOfHead(attention.value.weight, head),
                           columnsOfHead(attention.value.bias, head)};
        value.apply(rowsOfHead(means[0], head), columnsOfHead(attended, head));
    }
    return attention.output(attended);
}

void attendToTokens(const Attention& attention, const Matrix& places, const Matrix& positions,
                    const Matrix& keys, const Matrix& values, const LayerNorm& norm) {
    const Matrix projectedKeys = attention.key(keys), projectedValues = attention.value(values);
    const Matrix probes = probesFor(projectedKeys, attention.query.weight),
                 offsets = probesFor(projectedKeys, attention.query.bias.reshaped(1)),
                 outputs(probes.rows(), places.columns());
    for (int head = 0; head < kHeads; ++head) {
        multiply(columnsOfHead(projectedValues, head), columnsOfHead(attention.output.weight, head),
                 rowsOfHead(outputs, head), {.transposeRight = true});
    }
    rowsOfHead(outputs, 0).add(attention.output.bias);  // A head's weights sum to 1.
    forRowRanges(places.rows(), [&](int first, int count) {
        const Matrix scores(probes.rows(), count), own = places.someRows(first, count);
        for (int row = 0; row < scores.rows(); ++row) std::fill_n(scores[row], count, *offsets[row]);
        multiply(probes, sumOfRows(places, positions, first, count), scores,
                 {.transposeRight = true, .accumulate = true});
        for (int head = 0; head < kHeads; ++head) softmaxOfColumns(rowsOfHead(scores, head));
        multiply(scores, outputs, own, {.transposeLeft = true, .accumulate = true});
        norm.apply(own, own);
    });
}

}  // namespace edgewise
