// The vector code for rows and resampling, against the formulas that it implements, on each instruction set.

#include "core/base/vectors.h"
#include "core/image/encoding.h"
#include "core/image/mixing.h"
#include "core/image/reduction.h"
#include "core/image/rows.h"
#include "core/image/samples.h"
#include "core/image/warp.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/targets.h"
#include "tests/suite.h"

namespace edgewise {

class VectorCodeTest : public QObject {
    Q_OBJECT

    static constexpr std::array kWidths{1, 15, 16, 17, 257, 530};

private Q_SLOTS:
    void cleanup() { selectBestTarget(); }

    void askingWhichVectorsAreInUseLeavesTheirLimitInForce() {
        hwy::DisableTargets(HWY_AVX2 - 1);
        Image values = flat({4, 1}, 0, 1);
        mixRows(values.at(0, 0, 0), values.at(0, 0, 0), 1, nullptr,
                values.row(0, 0));  // This chooses a target.
        const std::size_t limited = hwy::GetChosenTarget().GetIndex();
        vectorsInUse();
        const std::size_t afterwards = hwy::GetChosenTarget().GetIndex();
        hwy::DisableTargets(0);
        applyVectorLimit();
        QCOMPARE(afterwards, limited);
    }

    void bytesComeBackFromPlanesAndNothingIsWrittenBeyondThem_data() { onEveryTarget(); }
    void bytesComeBackFromPlanesAndNothingIsWrittenBeyondThem() {
        selectTarget();
        for (const int width : kWidths) {
            std::vector<std::uint8_t> pixels(3 * std::size_t(width) + 1, 77), back = pixels, planes = pixels;
            for (int i = 0; i < 3 * width; ++i) pixels[i] = std::uint8_t(i * 37);
            const auto plane = [&](int c) { return &planes[std::size_t(c) * width]; };
            splitIntoPlanes(pixels.data(), width, {plane(0), plane(1), plane(2)});
            Image row({width, 1}, 3);
            for (int c = 0; c < 3; ++c) divideSamples(plane(c), 255, row.row(c, 0));
            QCOMPARE(row(2, width - 1, 0), float(pixels[3 * width - 1]) / 255);
            const std::array<const float*, 3> colours{row.at(0, 0, 0), row.at(1, 0, 0), row.at(2, 0, 0)};
            ditherToBytes({.colours = colours, .left = 5, .y = 9, .count = width}, back.data());
            QVERIFY(back == pixels);
        }
    }

    void ditherKeepsTheMeanClipsAndLeavesAlphaAlone_data() { onEveryTarget(); }
    void ditherKeepsTheMeanClipsAndLeavesAlphaAlone() {
        selectTarget();
        constexpr int kWidth = 1000;
        const Image row = drawn({kWidth, 1}, 4, [](int c, int, int) {
            return std::array{100.3F / 255, -3.F, 1e9F, 9.4F / 255}[c];
        });
        const std::array colours{row.at(0, 0, 0), row.at(1, 0, 0), row.at(2, 0, 0)};
        std::vector<std::array<std::uint8_t, 4>> pixels(kWidth);
        ditherToBytes({.colours = colours, .alpha = row.at(3, 0, 0), .count = kWidth}, pixels.front().data());
        double sum = 0;
        for (const auto& [red, green, blue, alpha] : pixels) {
            sum += red;
            QCOMPARE(green + 1000 * blue + alpha, 255'009);
        }
        VERIFY_BELOW(std::abs(sum / kWidth - 100.3), 0.02);
    }

    void encodingFollowsItsFormulaFromBlackToFarBeyondWhite_data() { onEveryTarget(); }
    void encodingFollowsItsFormulaFromBlackToFarBeyondWhite() {
        selectTarget();
        std::vector<float> encoded(3001);
        for (std::size_t i = 0; i < encoded.size(); ++i)
            encoded[i] = (i % 2 == 0 ? 1.F : -1.F) * std::exp2(float(i) / 150 - 12);
        std::vector<float> light = encoded;
        toLinear(light);
        std::vector<float> back = light;
        toEncoded(back);
        for (std::size_t i = 0; i < encoded.size(); ++i) {
            VERIFY_BELOW(std::abs(light[i] / toLinear(encoded[i]) - 1), 1e-5);
            VERIFY_BELOW(std::abs(back[i] / encoded[i] - 1), 1e-5);
        }
    }

    void mixingStopsAtTheEndOfItsPart_data() { onEveryTarget(); }
    void mixingStopsAtTheEndOfItsPart() {
        selectTarget();
        const Image inputs = noise({531, 1}, 3, 1);
        for (const int width : kWidths) {
            Image out = flat({531, 1}, 7, 1);
            mixRows(inputs.at(0, 0, 0), inputs.at(1, 0, 0), -2, inputs.at(2, 0, 0),
                    out.row(0, 0).first(width));
            const Image expected = computeImage(out, 1, [&](int, int x, int) {
                return x < width ? std::lerp(inputs(0, x, 0), inputs(1, x, 0), -2 * inputs(2, x, 0)) : 7;
            });
            VERIFY_BELOW(worstDifference(out, expected), 1e-6);
        }
    }

    /// Catmull-Rom interpolation is exact for a parabola.
    void rotationReproducesAQuadraticSurface_data() { onEveryTarget(); }
    void rotationReproducesAQuadraticSurface() {
        selectTarget();
        const auto surface = [](int c, Point at) {
            return float((at.x * at.x + c * at.x * at.y - 2 * at.y * at.y) / 4e4);
        };
        const Image source = drawn({200, 150}, 2, [&](int c, int x, int y) {
            return surface(c, {x + 0.5, y + 0.5});
        });
        const Affine toSource = Affine::turn(17).then(Affine::shift({40.3, 5.1}));
        const Image expected = drawn({131, 90}, 2, [&](int c, int x, int y) {
            return surface(c, toSource(Point{x + 0.5, y + 0.5}));
        });
        VERIFY_BELOW(
            worstDifference(warpImage(source, toSource, expected.bounds(), expected.frame()), expected),
            1e-5);
    }

    void reducingAveragesLightAtEveryTone_data() { onEveryTarget(); }
    void reducingAveragesLightAtEveryTone() {
        selectTarget();
        for (const float tone : {-0.3F, 0.02F, 0.05F, 0.3F, 1.F, 1.24F, 1.3F, 9.F}) {
            const Image stripes = drawn({134, 40}, 3, [=](int, int x, int) { return x % 2 == 0 ? tone : 0; });
            const Image reduced = reduceImage(stripes, {67, 20}, {4, 0, 63, 20});
            VERIFY_BELOW(worstDifference(reduced, flat({67, 20}, toEncoded(toLinear(tone) / 2))),
                         2e-5 * std::max(tone, 1.F));
        }
    }
};

EDGEWISE_TEST(VectorCodeTest)

}  // namespace edgewise

#include "vector_code_test.moc"
