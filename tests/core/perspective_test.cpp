// Perspective correction, and the one map that holds all of a document's geometry.

#include <random>

#include "core/image/warp.h"
#include "core/render/renderer.h"
#include "core/render/upright.h"
#include "core/steps/crop.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {
namespace {

/// By how many degrees the steep edges in a part of a picture lean: the slant at which its horizontal
/// gradients add up most sharply. This shares nothing with the search for lines that is under test.
double leanIn(const Image& picture, Rect part) {
    double best = 0, sharpest = 0;
    for (int i = -60; i <= 60; ++i) {
        const double degrees = i / 20., slope = std::tan(degrees * std::numbers::pi / 180);
        double energy = 0;
        for (int x = part.left; x < part.right; ++x) {
            double sum = 0;
            for (int y = part.top; y < part.bottom; ++y) {
                const double at =
                    x + slope * (y - (part.top + part.bottom) / 2.) + y * 0.618 - std::floor(y * 0.618);
                const auto gradient = [&](int column) {
                    return picture(1, column + 1, y) - picture(1, column - 1, y);
                };
                sum += std::lerp(gradient(int(at)), gradient(int(at) + 1), at - std::floor(at));
            }
            energy += sum * sum;
        }
        if (energy <= sharpest) continue;
        sharpest = energy;
        best = degrees;
    }
    return best;
}

/// A lens correction and a crop, with any values.
Steps randomGeometry(std::mt19937& random) {
    const auto upTo = [&](double most) { return std::uniform_real_distribution(-most, most)(random); };
    return {makeStep("lens").set("distortion", upTo(1)), makeStep("crop").set({{"angle", upTo(45)},
                                                                               {"vertical", upTo(40)},
                                                                               {"horizontal", upTo(40)},
                                                                               {"turns", int(random() % 4)},
                                                                               {"flip", random() % 2 == 0}})};
}

}  // namespace

class PerspectiveTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aTiltedBuildingIsPutUprightToAThirdOfADegree_data() {
        QTest::addColumn<double>("roll");
        QTest::addColumn<double>("convergence");
        QTest::newRow("as taken") << 0. << 0.;
        QTest::newRow("from below") << 3. << -2.5e-4;
        QTest::newRow("from above") << -5. << 3e-4;
    }
    void aTiltedBuildingIsPutUprightToAThirdOfADegree() {
        QFETCH(double, roll);
        QFETCH(double, convergence);
        const SharedImage photo = readPicture(testFile("building.jpg")).colour.whole();
        const Point middle{photo->width() / 2., photo->height() / 2.};
        Homography tilt = Affine::turn(roll).then(Affine::scale(0.9, 0.9));
        tilt.slope.y = -convergence;
        tilt = Homography(Affine::shift(middle * -1)).then(tilt).then(Affine::shift(middle));
        Document document =
            documentOf(warpImage(*photo, tilt, photo->bounds(), photo->frame()), {makeStep("crop")});
        setAngles(document.steps[0], uprightAngles(document).value_or(CameraAngles()));

        const Image result = rendered(document);
        const PixelMap toTilted = document.framing().toSource;
        // The left and the right part of the front, in the photo as it was taken.
        for (const Rect part : {Rect{150, 130, 400, 430}, Rect{520, 80, 790, 480}}) {
            const double lean =
                leanIn(result, toTilted.inverse(tilt.inverse()(part)) & result.bounds().grown(-20));

            VERIFY_BELOW(std::abs(lean), 1. / 3);
        }
    }

    void aPhotoWithoutStraightLinesIsLeftAlone() {
        QVERIFY(!uprightAngles(documentOf(photoPixels({450, 300}), {makeStep("crop")})));
    }

    void anyGeometryCanBeInvertedAndLeavesNoEmptyCorner() {
        std::mt19937 random(3);
        Document document = documentOf(flat({300, 200}, 0.5F));
        for (int i = 0; i < 200; ++i) {
            document.steps = randomGeometry(random);
            const auto [size, toSource] = document.framing();
            for (int k = 0; k < 81; ++k) {
                const int column = k % 9, row = k / 9;
                const Point at{size.width * column / 8., size.height * row / 8.}, source = toSource(at);
                QVERIFY(std::abs(source.x - 150) < 150.5 && std::abs(source.y - 100) < 100.5);
                VERIFY_BELOW((toSource.inverse(source) - at).length(), 0.05);
            }
        }
    }

    void aMaskStaysOnWhatItMarked() {
        const Rect spot{170, 70, 200, 110};
        const auto wallWith = [&](float inside) {
            return drawn({300, 200}, 3,
                         [&](int, int x, int y) { return spot.contains(x, y) ? inside : 0.5F; });
        };
        Step darken = makeStep("adjust").set("exposure", -1);
        darken.mask = selectWhiteIn(documentOf(drawn({300, 200}, 3, [&](int, int x, int y) {
                                        return float(spot.contains(x, y));
                                    })).source);
        const Image marked = rendered(documentOf(wallWith(0.8F), {darken}));
        std::mt19937 random(4);
        for (int i = 0; i < 5; ++i) {
            Steps steps = randomGeometry(random);
            const Image expected = rendered(documentOf(marked, steps));
            steps.insert(steps.begin() + 1, darken);
            VERIFY_BELOW(worstDifference(rendered(documentOf(wallWith(0.8F), steps)), expected), 1e-4);
        }
    }
};

EDGEWISE_TEST(PerspectiveTest)

}  // namespace edgewise

#include "perspective_test.moc"
