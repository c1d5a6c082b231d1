// Sketches: the cheap approximations of a step that the preview shows during a gesture.

#include "core/document/change.h"
#include "core/image/colour_models.h"
#include "core/render/renderer.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class SketchTest : public QObject {
    Q_OBJECT

    static Step painted(const std::vector<Stroke::Sample>& samples) {
        Step step = makeStep("colorize");
        step.strokes("strokes").emplace_back(Stroke{.colour = 0xd03020, .width = 4, .samples = samples});
        return step;
    }

private Q_SLOTS:
    void aSketchedDabColoursWhatIsNearAndAlike() {
        const Image photo = drawn({600, 200}, 3, [](int, int, int y) { return y < 104 ? 0.5F : 0.2F; });
        const Step now = painted({{{100, 100}}, {{140, 100}}});
        Step before = now;
        before.strokes("strokes").clear();
        const Document document = documentOf(photo, now.type->sketch(before, now));
        const Image result = rendered(document);
        const auto redness = [&](int x, int y) { return result(0, x, y) - result(2, x, y); };
        VERIFY_BELOW(0.4, redness(120, 100));
        VERIFY_BELOW(0.1, redness(120, 95));
        QCOMPARE_EQ(redness(120, 105), 0.F);
        VERIFY_BELOW(std::abs(greyAt(result, 120, 100) - 0.5), 1e-3);
        QVERIFY((Rect{80, 80, 160, 120}).contains(changeBetween({document.source, {before}}, document).area));
    }

    void aSketchedStrokeChangesOnlyAroundItsNewEnd() {
        const Step before = makeStep("colorize");
        const auto sketched = [&](const std::vector<Stroke::Sample>& samples) {
            Step now = painted(samples);
            now.id = before.id;
            return documentOf(flat({600, 200}, 0.5F), now.type->sketch(before, now));
        };
        const Document shorter = sketched({{{20, 100}}, {{301, 100}}}),
                       longer = sketched({{{20, 100}}, {{301, 100}}, {{310, 100}}});
        const Rect area = changeBetween(shorter, longer).area;
        QVERIFY(area.left > 270);
        for (const Rect rest : Rect{0, 0, 600, 200}.without(area))
            QCOMPARE_EQ(worstDifference(rendered(shorter).copy(rest), rendered(longer)), 0.F);
    }

    void onlyWhatWasPaintedSinceTheAnalysisIsSketched() {
        const Step before = painted({{{10, 10}}, {{50, 10}}});
        Step now = painted({{{10, 10}}, {{50, 10}}, {{90, 10}}});
        now.id = before.id;
        const Steps sketch = now.type->sketch(before, now);
        QCOMPARE(sketch.size(), 2U);
        QVERIFY(sketch.front() == before);
        QVERIFY(sketch.back().strokes("strokes").front()->samples.front().at == (Point{50, 10}));
        QVERIFY(now.type->sketch(now, now).empty());
    }

    void aSketchOfAnotherColourIsCloseToTheRealThing() {
        const Image photo = drawn({1200, 800}, 3, [](int, int x, int) { return x < 451 ? 0.5F : 0.2F; });
        const Step before = painted({{{30, 50}}, {{100, 150}}});
        Step now = before;
        Stroke stroke = *now.strokes("strokes").front();
        stroke.colour = 0x3060c0;
        now.strokes("strokes") = {SharedStroke(stroke)};
        const Image real = rendered(documentOf(photo, {now}));
        VERIFY_BELOW(psnr(photo, real) + 15,
                     psnr(rendered(documentOf(photo, now.type->sketch(before, now))), real));
    }

    void aSketchedPasteIsSharpAndBlended() {
        Step paste = makeStep("paste").set("x", 230).set("y", 120);
        const std::vector<Point> outline{{20, 30}, {380, 10}, {400, 300}, {60, 330}};
        paste.selection("region") = {{makePart("polygon").set("points", outline)}};
        const Image photo = photoPixels({600, 500});
        for (const double own : {0., 0.85}) {
            paste.set("own-colours", own);
            const Image real = rendered(documentOf(photo, {paste}));
            const Image sketch = rendered(documentOf(photo, paste.type->sketch(paste, paste)));
            VERIFY_BELOW(psnr(photo, real) + 15, psnr(sketch, real));
            VERIFY_BELOW(worstDifference(sketch.copy({340, 200, 540, 380}), real), 0.02);
            VERIFY_BELOW(worstDifference(sketch.copy({0, 0, 245, 500}), photo), 1e-6);
        }
    }
};

EDGEWISE_TEST(SketchTest)

}  // namespace edgewise

#include "sketch_test.moc"
