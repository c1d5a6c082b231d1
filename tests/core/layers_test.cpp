// The selection model's layers against plain loops in double precision, on random numbers and at awkward
// sizes.

#include <random>

#include "core/model/cross_attention.h"
#include "core/model/weights.h"
#include "tests/fixtures/targets.h"
#include "tests/suite.h"

namespace edgewise {

class LayersTest : public QObject {
    Q_OBJECT

    std::mt19937 random_{1};

    Matrix anyMatrix(int rows, int columns, float deviation = 1) {
        return matrixOf(rows, columns,
                        [&](int, int) { return std::normal_distribution<float>(0, deviation)(random_); });
    }
    Linear anyLinear(int inputs, int outputs) {
        return {anyMatrix(outputs, inputs, 1 / std::sqrt(float(inputs))), anyMatrix(1, outputs)};
    }
    static Matrix matrixOf(int rows, int columns, const std::function<double(int, int)>& value) {
        Matrix matrix(rows, columns);
        for (int i = 0; i < rows * columns; ++i)
            matrix[i / columns][i % columns] = float(value(i / columns, i % columns));
        return matrix;
    }
    static double sumTo(int count, const std::function<double(int)>& term) {
        double sum = 0;
        for (int i = 0; i < count; ++i) sum += term(i);
        return sum;
    }
    static double worstGap(const Matrix& a, const Matrix& b) {
        double worst = a.rows() == b.rows() && a.columns() == b.columns() ? 0 : HUGE_VAL;
        for (int i = 0; i < a.rows() * a.columns() && worst < HUGE_VAL; ++i) {
            const double gap =
                std::abs(a[i / a.columns()][i % a.columns()] - b[i / a.columns()][i % a.columns()]);
            worst = std::isnan(gap) ? HUGE_VAL : std::max(worst, gap);
        }
        return worst;
    }

    static Matrix plainLinear(const Linear& layer, const Matrix& input) {
        return matrixOf(input.rows(), layer.outputs(), [&](int row, int out) {
            return layer.bias[0][out] +
                   sumTo(input.columns(), [&](int in) { return input[row][in] * layer.weight[out][in]; });
        });
    }
    static Matrix plainNorm(const LayerNorm& norm, const Matrix& input) {
        return matrixOf(input.rows(), input.columns(), [&, count = input.columns()](int row, int column) {
            const double mean = sumTo(count, [&](int c) { return input[row][c]; }) / count,
                         variance =
                             sumTo(count, [&](int c) { return std::pow(input[row][c] - mean, 2); }) / count;
            return (input[row][column] - mean) / std::sqrt(variance + norm.epsilon) * norm.gain[0][column] +
                   norm.bias[0][column];
        });
    }
    static Matrix plainAttention(const Attention& layer, const Matrix& queries, const Matrix& keys,
                                 const Matrix& values) {
        const Matrix q = plainLinear(layer.query, queries), k = plainLinear(layer.key, keys),
                     v = plainLinear(layer.value, values);
        const int width = q.columns() / Attention::kHeads;
        return plainLinear(
            layer.output, matrixOf(q.rows(), q.columns(), [&](int row, int column) {
                const auto weight = [&, first = column / width * width](int key) {
                    return std::exp(
                        sumTo(width, [&](int c) { return q[row][first + c] * k[key][first + c]; }) /
                        std::sqrt(width));
                };
                return sumTo(k.rows(), [&](int key) { return weight(key) * v[key][column]; }) /
                       sumTo(k.rows(), weight);
            }));
    }

private Q_SLOTS:
    void cleanup() { selectBestTarget(); }

    void aLinearLayerWorksOnPartsOfMatrices() {
        const Matrix input = anyMatrix(40, 50).someRows(3, 21).someColumns(5, 37);
        const Linear layer = anyLinear(37, 19);
        const Matrix expected = plainLinear(layer, input), sum = layer(input);
        VERIFY_BELOW(worstGap(sum, expected), 1e-5);
        layer.addTo(sum, input);
        expected.add(expected);
        VERIFY_BELOW(worstGap(sum, expected), 1e-5);
    }

    void activationsFollowTheirFormulas_data() { onEveryTarget(); }
    void activationsFollowTheirFormulas() {
        selectTarget();
        for (const int columns : {1, 4, 17, 96, 131}) {
            const Matrix input = anyMatrix(23, columns, 4), gelus = input.copy(), relus = input.copy(),
                         weights = input.copy(), normalised(23, columns);
            gelu(gelus);
            VERIFY_BELOW(worstGap(gelus, matrixOf(23, columns,
                                                  [&](int r, int c) {
                                                      return input[r][c] *
                                                             std::erfc(-input[r][c] / std::sqrt(2.)) / 2;
                                                  })),
                         1e-5);
            relu(relus);
            QCOMPARE_EQ(worstGap(relus, matrixOf(23, columns,
                                                 [&](int r, int c) { return std::max(input[r][c], 0.F); })),
                        0.);
            weights.add(
                matrixOf(1, columns, [](int, int) { return 100; }));  // Its exponential would overflow.
            softmaxOfColumns(weights);
            VERIFY_BELOW(worstGap(weights, matrixOf(23, columns,
                                                    [&](int r, int c) {
                                                        return std::exp(input[r][c]) /
                                                               sumTo(23, [&](int other) {
                                                                   return std::exp(input[other][c]);
                                                               });
                                                    })),
                         2e-5);
            const LayerNorm norm{anyMatrix(1, columns), anyMatrix(1, columns), 0.01F};
            norm.apply(input, normalised);
            VERIFY_BELOW(worstGap(normalised, plainNorm(norm, input)), 1e-5);
        }
    }

    void everyFormOfAttentionEqualsThePlainOne() {
        const Attention layer{anyLinear(48, 24), anyLinear(48, 24), anyLinear(48, 24), anyLinear(24, 48)};
        const LayerNorm norm{anyMatrix(1, 48), anyMatrix(1, 48)};
        const Matrix tokens = anyMatrix(9, 48), values = anyMatrix(9, 48),
                     places = anyMatrix(kRowsPerTask + 37, 48), positions = anyMatrix(places.rows(), 48),
                     placed = places.copy();
        placed.add(positions);
        const Matrix expected = plainAttention(layer, tokens, placed, places);
        VERIFY_BELOW(worstGap(layer(tokens, placed, places), expected), 1e-4);
        VERIFY_BELOW(worstGap(attendToPlaces(layer, tokens, places, positions), expected), 1e-4);

        const Matrix sum = plainAttention(layer, placed, tokens, values);
        sum.add(places);
        attendToTokens(layer, places, positions, tokens, values, norm);
        VERIFY_BELOW(worstGap(places, plainNorm(norm, sum)), 1e-4);
    }

    void halvingAMapTakesEachTwoByTwoPlaces() {
        const Matrix map = anyMatrix(36, 5);
        const auto at = [&](int place, int k, int c) {
            return map[(place / 3 * 2 + k / 2) * 6 + place % 3 * 2 + k % 2][c];
        };
        QCOMPARE_EQ(worstGap(spaceToDepth(map),
                             matrixOf(9, 20, [&](int place, int c) { return at(place, c / 5, c % 5); })),
                    0.);
        QCOMPARE_EQ(
            worstGap(
                maxPooled(map),
                matrixOf(
                    9, 5,
                    [&](int place, int c) {
                        return std::max({at(place, 0, c), at(place, 1, c), at(place, 2, c), at(place, 3, c)});
                    })),
            0.);
    }

    void tensorsAreReadFromTheirOffsets() {
        Bytes header =
            R"({"__metadata__": {}, "v": {"shape": [2], "data_offsets": [24, 32]}, "m": {"shape": [2, 3, 1], "data_offsets": [0, 24]}})";
        header.resize(128, ' ');
        const std::array<float, 8> numbers{0, 1, 2, 3, 4, 5, 6, 7};
        const Weights weights(Bytes("\x80\0\0\0\0\0\0\0", 8) + header +
                              Bytes(reinterpret_cast<const char*>(numbers.data()), sizeof numbers));
        QCOMPARE_EQ(worstGap(weights["m"], matrixOf(2, 3, [](int r, int c) { return 3 * r + c; })), 0.);
        QCOMPARE_EQ(worstGap(weights["v"], matrixOf(1, 2, [](int, int c) { return 6 + c; })), 0.);
    }
};

EDGEWISE_TEST(LayersTest)

}  // namespace edgewise

#include "layers_test.moc"
