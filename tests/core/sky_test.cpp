// The sky shape, on a drawn scene whose true matte is known.

#include "core/edit/coverage.h"
#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/render/renderer.h"
#include "core/selections/object.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

/// A cloudy sky over a shore at y = 500. A wire crosses it at y = 100. A tree with gaps stands at x = 300,
/// and a house with dark windows at x = 800. Its wall, and a lake below the shore, have just the sky's
/// colour.
class SkyTest : public QObject {
    Q_OBJECT

    static constexpr Size kSize{1100, 700};
    static constexpr Rgb kLeaves{0.16F, 0.27F, 0.08F};
    static constexpr Rect kHouse{700, 300, 900, 500}, kLake{0, 560, 1100, 700};

    static float fromTree(int x, int y) { return std::hypot(float(x - 300), float(y - 380)); }
    static float skyShareAt(int x, int y) {
        if (y >= 500 || kHouse.contains(x, y)) return 0;
        if (y == 100) return 0.5F;
        const float toGap = std::hypot(float(x % 30 - 15), float(y % 30 - 15));
        return greater(smoothStep(139, 141, fromTree(x, y)), smoothStep(6, 4, toGap));
    }
    static float skyAt(int c, int x, int y) {
        const float cloud = smoothStep(60, 40, std::hypot(float(x - 600) / 2, float(y - 190)));
        return std::lerp(Rgb{0.5F, 0.65F, 0.9F}[c] + float(y) / 7000, 0.97F, cloud);
    }
    static float landAt(int c, int x, int y) {
        if (kLake.contains(x, y)) return skyAt(c, x, 450);
        if (!kHouse.contains(x, y)) return kLeaves[c] * (1 + 0.2F * std::sin(float(x * y % 997)));
        const bool isWindow = x % 40 < 20 && y % 40 < 20;
        return isWindow || !kHouse.grown(-3).contains(x, y) ? 0.15F : skyAt(c, x, y);
    }
    /// The sky as a model outlines it: over the wire, and around the whole tree.
    static SelectionPart roughSky() {
        Points outline{{0, 0}, {1100, 0}, {1100, 500}, {900, 500}, {900, 300}, {700, 300}, {700, 500}};
        for (int step = -10; step <= 41; ++step)
            outline.push_back({300 + 142 * std::cos(step / 10.), 380 - 142 * std::sin(step / 10.)});
        outline.push_back({0, 500});
        return makePart("polygon").set("points", outline);
    }

    const Document scene_ =
        documentOf(withGrain(drawn(kSize, 3,
                                   [](int c, int x, int y) {
                                       return std::lerp(landAt(c, x, y), skyAt(c, x, y), skyShareAt(x, y));
                                   }),
                             0.004F));
    RenderCache cache_{100'000'000};
    const Renderer renderer_{scene_, cache_, {}};
    const Selection sky_{{roughSky(), makePart("sky")}};

    Image coverageOf(const Selection& selection, int shrink = 1) const {
        return renderCoverage(selection, renderer_.input(), kSize.shrunk(shrink).rect(), shrink);
    }
    static double mostIn(const Image& alpha, Rect part) {
        return cv::norm(asMat(alpha.copy(part)), cv::NORM_INF);
    }

private Q_SLOTS:
    void aWireStaysAndACloudGoes() {
        const Image alpha = coverageOf(sky_);
        VERIFY_BELOW(mostIn(alpha, {0, 100, 1100, 101}), 0.6);
        QCOMPARE_EQ(worstDifference(alpha.copy({0, 110, 1100, 230}), flat(kSize, 1, 1)), 0.F);
    }

    void theGapsInATreeAreSkyAndItsLeavesAreNot() {
        for (const int shrink : {1, 3}) {
            const Image alpha = coverageOf(sky_, shrink);
            VERIFY_BELOW(0.95, alpha(0, 285 / shrink, 315 / shrink));
            VERIFY_BELOW(alpha(0, 300 / shrink, 330 / shrink), 0.03);
        }
    }

    void aWallAndALakeOfTheSkysColourAreLeftOut() {
        const Image alpha = coverageOf(sky_);
        QCOMPARE_EQ(mostIn(alpha, kHouse.grown(-8)), 0.);
        QCOMPARE_EQ(mostIn(alpha, kLake), 0.);
    }

    void aNewSkyLeavesNoRim() {
        const Image alpha = coverageOf(sky_), old = subjectColoursOf(sky_, alpha, renderer_.input(), 1);
        const SharedImage photo = renderer_.input().whole(1);
        for (const Rgb sky : {Rgb{0.03F, 0.04F, 0.1F}, Rgb{1, 1, 1}, Rgb{1, 0.5F, 0.2F}}) {
            const Image result = drawn(kSize, 3, [&](int c, int x, int y) {
                return (*photo)(c, x, y) + alpha(0, x, y) * (sky[c] - old(c, x, y));
            });
            const Image truth = drawn(kSize, 3, [&](int c, int x, int y) {
                return std::lerp(landAt(c, x, y), sky[c], skyShareAt(x, y));
            });
            VERIFY_BELOW(33, psnr(result.copy({120, 200, 480, 330}), truth));
        }
    }

    void aGapThatWasClickedAwayStaysOut() {
        SelectionPart object = makePart("object");
        storeOutline(object, {kSize.rect(), cv::Mat1f(4, 4, CoarseOutline::kOutside)});
        object.set("marks", Strokes{SharedStroke({.kind = Stroke::Kind::Erase, .samples = {{{285, 315}}}})});
        const Image alpha = coverageOf({{roughSky(), object, makePart("sky")}});
        QCOMPARE_EQ(alpha(0, 285, 315), 0.F);
        VERIFY_BELOW(0.95, alpha(0, 375, 315));
    }

    void aRegionEqualsTheCropOfTheWhole() {
        for (const int shrink : {1, 3}) {
            const Image part =
                renderCoverage(sky_, renderer_.input(), Rect{171, 93, 777, 555}.shrunk(shrink), shrink);
            QCOMPARE_EQ(worstDifference(part, coverageOf(sky_, shrink)), 0.F);
        }
    }

    void nothingAndEverythingStayAsTheyAre() {
        QCOMPARE_EQ(mostIn(coverageOf({{makePart("sky")}}), kSize.rect()), 0.);
        QCOMPARE_EQ(worstDifference(coverageOf({{makePart("invert"), makePart("sky")}}), flat(kSize, 1, 1)),
                    0.F);
    }
};

EDGEWISE_TEST(SkyTest)

}  // namespace edgewise

#include "sky_test.moc"
