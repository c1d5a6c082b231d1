// Brushes with flow and pen pressure, the steps that are painted with them, and smoothing a selection.

#include "core/edit/brushwork.h"

#include "core/document/change.h"
#include "core/document/edits.h"
#include "core/edit/coverage.h"
#include "core/image/encoding.h"
#include "core/image/rows.h"
#include "core/render/renderer.h"
#include "core/storage/recipe.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/suite.h"

namespace edgewise {

class BrushworkTest : public QObject {
    Q_OBJECT

    static constexpr Size kSize{300, 200};

    static SelectionPart brushOf(const BrushTip& tip, Stroke stroke) {
        SelectionPart part = makePart("brush").set("strokes", Strokes{SharedStroke(std::move(stroke))});
        tip.storeIn(part);
        return part;
    }
    static Image coverageOf(const Selection& selection, Rect region = kSize.rect()) {
        RenderCache cache(0);
        return renderCoverage(selection, Renderer(documentOf(flat(kSize, 0)), cache, {}).input(), region, 1);
    }
    static Values& paint(Step& step, Stroke stroke, const BrushTip& tip = {}) {
        Values& item = step.addItem("brushwork").set("strokes", Strokes{SharedStroke(std::move(stroke))});
        tip.storeIn(item);
        return item;
    }
    static BrushTip anyTip(RandomEdits& random) {
        return {random.between(0, 1), random.chance(0.3) ? 100. : 20 + random.below(80), random.chance(0.4),
                random.chance(0.5)};
    }
    /// A stroke as a hand makes it, with samples close together.
    static Stroke wandering(RandomEdits& random, double width) {
        Stroke stroke{.width = width, .samples = {{random.within(kSize)}}};
        const Point heading{random.between(-4, 4), random.between(-4, 4)};
        for (int i = 0; i < 30; ++i)
            stroke.samples.push_back(
                {stroke.samples.back().at + heading + Point{random.between(-3, 3), random.between(-3, 3)},
                 random.between(0.3, 1)});
        return stroke;
    }
    static Step painted(std::string_view key, int count, RandomEdits& random) {
        Step step = makeStep(key);
        for (int i = 0; i < count; ++i) {
            Values& item = paint(step, wandering(random, random.between(2, 130)), anyTip(random));
            if (key == "clone" && i % 4 == 0)
                item.set("angle", random.between(-180, 180)).set("mirror", i % 8 == 0);
            if (key == "dodge") item.set("way", random.value(item.parameter("way")));
            if (key == "clone" && random.chance(0.9))
                item.set("x", random.below(200) - 100).set("y", random.below(100) - 50);
        }
        return step;
    }

private Q_SLOTS:
    void onePassLaysItsFlowEvenlyAndFurtherPassesBuildUp() {
        for (const double softness : {0., 0.5, 1.}) {
            const BrushTip tip{softness, 20, false, false};
            Stroke line{.width = 50, .samples = {{{40, 100}}, {{47, 100}}, {{150, 100}}, {{260, 100}}}};
            const SelectionPart once = brushOf(tip, line);
            const Image even = coverageOf({{once}});
            for (int x = 40; x < 260; ++x) VERIFY_BELOW(std::abs(even(0, x, 100) - 0.2), 0.003);
            QCOMPARE_EQ(even(0, 150, 126), 0.F);
            VERIFY_BELOW(std::abs(coverageOf({{once, once}})(0, 150, 100) - 0.36), 0.005);
            line.samples.push_back({{40, 100}});
            VERIFY_BELOW(std::abs(coverageOf({{brushOf(tip, line)}})(0, 150, 100) - 0.36), 0.04);
        }
    }

    void pressureScalesTheFlowOrTheSizeAsChosen() {
        const Stroke light{.width = 60, .samples = {{{50, 100}, 0.5}, {{250, 100}, 0.5}}};
        const Image faint = coverageOf({{brushOf({0, 80, false, true}, light)}}),
                    thin = coverageOf({{brushOf({0, 80, true, false}, light)}});
        VERIFY_BELOW(std::abs(faint(0, 150, 125) - 0.4), 0.01);
        VERIFY_BELOW(std::abs(thin(0, 150, 110) - 0.8), 0.01);
        QCOMPARE_EQ(thin(0, 150, 117), 0.F);
    }

    void asExposureDodgingAndBurningKeepTheRatiosOfTheChannelsAndNeverClip() {
        const Image photo = drawn(kSize, 3, [](int c, int x, int) {
            return Rgb{1, 0.7F, 0.5F}[c] * float(x + 30) / 330;
        });
        for (const char* way : {"dodge", "burn"}) {
            Step step = makeStep("dodge").set("dodge", 4).set("burn", 1).set("colour", 0);
            paint(step, {.width = 40, .samples = {{{0, 100}}, {{300, 100}}}}).set("way", way);
            const Document document = documentOf(photo, {step});
            const Image result = rendered(document), before = rendered({document.source});
            for (int x = 0; x < kSize.width; ++x) {
                const auto gain = [&](int c) {
                    return toLinear(result(c, x, 100)) / toLinear(before(c, x, 100));
                };
                VERIFY_BELOW(std::abs(gain(2) / gain(0) - 1), 0.005);
                VERIFY_BELOW(result(0, x, 100), 1);
                QVERIFY(way[0] == 'd' ? gain(1) > (x < 100 ? 4 : 1) : std::abs(gain(1) - 0.5) < 0.005);
            }
            QCOMPARE_EQ(worstDifference(result.copy({0, 0, 300, 79}), before), 0.F);
            paint(step, {.width = 60, .samples = {{{0, 100}}, {{300, 100}}}}).set("way", "erase");
            QCOMPARE_EQ(worstDifference(rendered({document.source, {step}}), before), 0.F);
        }
    }

    void skinKeepsItsHueAndAboutItsChroma() {
        const Image skin = drawn(kSize, 3, [](int c, int, int) { return Rgb{0.75F, 0.55F, 0.45F}[c]; });
        for (const char* way : {"dodge", "burn"}) {
            Step step = makeStep("dodge");
            paint(step, {.width = 40, .samples = {{{99, 99}}}}).set("way", way);
            const Image result = rendered(documentOf(skin, {step}));
            const float red = result(0, 99, 99), green = result(1, 99, 99), blue = result(2, 99, 99);
            VERIFY_BELOW(0.08, std::abs(green - 0.55));
            VERIFY_BELOW(std::abs(red - blue - 0.3), 0.05);
            VERIFY_BELOW(std::abs((green - blue) / (red - blue) - 1. / 3), 0.005);
        }
    }

    void aRangeOfTonesSparesTheOthers() {
        const Image photo = drawn(kSize, 3, [](int, int x, int) { return x < 150 ? 0.15F : 0.85F; });
        for (const auto& [tones, changed, spared] :
             {std::tuple{"shadows", 50, 250}, {"highlights", 250, 50}}) {
            Step step = makeStep("dodge").set("tones", tones);
            paint(step, {.width = 900, .samples = {{{150, 100}}}}).set("way", "burn");
            const Image result = rendered(documentOf(photo, {step}));
            VERIFY_BELOW(result(0, changed, 9), 0.75 * photo(0, changed, 9));
            VERIFY_BELOW(0.97 * photo(0, spared, 9), result(0, spared, 9));
        }
    }

    void aCloneCopiesEarlierStrokesButNotItselfAndCanBeErased() {
        const Source photo = documentOf(noise(kSize, 3, 1)).source;
        const Image before = rendered({photo});
        Step step = makeStep("clone");
        paint(step, {.width = 30, .samples = {{{60, 50}}, {{200, 50}}}}).set("x", -40);
        paint(step, {.width = 30, .samples = {{{150, 150}}}}).set("y", -100);
        paint(step, {.width = 20, .samples = {{{100, 50}}}});
        paint(step, {.width = 60, .samples = {{{20, 150}}}}).set("x", -20);
        const Image result = rendered({photo, {step}});
        QCOMPARE_EQ(result(1, 190, 52), before(1, 150, 52));
        QCOMPARE_EQ(result(1, 150, 152), before(1, 110, 52));
        QCOMPARE_EQ(result(1, 100, 52), before(1, 100, 52));
        QCOMPARE_EQ(result(1, 20, 150), before(1, 0, 150));
        QCOMPARE_EQ(result(1, 19, 150), before(1, 19, 150));  // Its source lies outside the photo.
    }

    void aCloneCarriesTransparencyAndTakesNoColourFromIt() {
        const Image alpha = drawn(kSize, 1, [](int, int x, int) { return float(x > 100); });
        Step step = makeStep("clone");
        paint(step, {.width = 30, .samples = {{{200, 100}}}}, {.flow = 50}).set("x", -150);
        RenderCache cache(0);
        const Image colour = drawn(kSize, 3, [&](int, int x, int y) { return 0.8F * alpha(0, x, y); });
        const Pixels result = Renderer(documentOf(colour, {step}, &alpha), cache, {}).render(kSize.rect());
        VERIFY_BELOW(std::abs((*result.alpha)(0, 200, 100) - 0.5), 0.001);
        VERIFY_BELOW(std::abs((*result.colour)(0, 200, 100) - 0.8), 0.001);
    }

    void regionsAndCachedStrokesGiveTheSameAsTheWhole() {
        const Source photo = documentOf(photoPixels(kSize)).source;
        for (const char* key : {"dodge", "clone"}) {
            RandomEdits random(1);
            const Step all = painted(key, 30, random);
            RenderCache cache(50 << 20);
            for (const int count : {11, 13, 14, 25, 30, 24}) {
                const Values::List& items = all.list("brushwork");
                const Document document{
                    photo, {Step(all).set("brushwork", Values::List(items.begin(), items.begin() + count))}};
                const Image whole = rendered(document);
                for (int i = 0; i < 6; ++i) {
                    const Point at = random.within(kSize);
                    const Rect part = enclosing(at, at).grown(1 + random.below(50)) & kSize.rect();
                    QCOMPARE_EQ(
                        worstDifference(
                            Renderer(document, cache, {.edited = 0}).render(part).colour->copy(part), whole),
                        0.F);
                }
            }
        }
    }

    void aGrowingStrokeChangesOnlyItsEnd() {
        const Source photo = documentOf(photoPixels(kSize)).source;
        for (unsigned seed = 0; seed < 60; ++seed) {
            RandomEdits random(seed);
            const BrushTip tip = anyTip(random);
            Stroke stroke = wandering(random, random.between(2, 130));
            const auto documentNow = [&] {
                Step step = makeStep(std::array{"dodge", "clone", "adjust"}[seed % 3]);
                if (isA(step, "adjust")) {
                    step.set("exposure", 1).mask = {.parts = {brushOf(tip, stroke)},
                                                    .smooth = double(seed % 4)};
                    if (seed % 2 == 0) step.mask = inverted(step.mask);
                } else if (Values& item = paint(step, stroke, tip); isA(step, "clone")) {
                    item.set("x", 9);
                }
                return Document{photo, {step}};
            };
            const Document after = documentNow();
            stroke.samples.pop_back();
            const Document before = documentNow();
            const Rect area = changeBetween(before, after).area;
            VERIFY_BELOW(area.size().longSide(), 1.35 * stroke.width + 45);
            Image old = rendered(before);
            const Image now = rendered(after);
            if (!area.empty()) old.paste(now.copy(area));
            QVERIFY2(worstDifference(old, now) == 0, QByteArray::number(seed));
        }
    }

    void takingOutACloneStrokeRepaintsWhatWasCopiedFromIt() {
        const Source photo = documentOf(photoPixels(kSize)).source;
        Step step = makeStep("clone");
        paint(step, {.width = 30, .samples = {{{50, 50}}}}).set("x", 40);
        paint(step, {.width = 30, .samples = {{{250, 150}}}}).set("x", -200).set("y", -100);
        const Step without = Step(step).set("brushwork", Values::List{step.list("brushwork").back()});
        QVERIFY(changeBetween({photo, {step}}, {photo, {without}}).area.contains(250, 150));
    }

    void smoothingTakesOutBumpsAndSpecksAndLeavesTheEdgeCrisp() {
        const auto disc = [](Point at) { return brushOf({}, {.width = 10, .samples = {{at}}}); };
        const Points half{{-9, -9}, {150, -9}, {150, 209}, {-9, 209}};
        Selection selection{
            {makePart("polygon").set("points", half), disc({153, 50}), disc({250, 100}), disc({50, 100})}};
        selection.parts.back().join = SelectionPart::Join::Subtract;
        selection.smooth = 10;
        const Image smooth = coverageOf(selection);
        for (const Point at : {Point{155, 50}, {250, 100}, {152, 150}})
            QCOMPARE_EQ(smooth(0, int(at.x), int(at.y)), 0.F);
        for (const Point at : {Point{50, 100}, {147, 150}, {0, 0}})
            QCOMPARE_EQ(smooth(0, int(at.x), int(at.y)), 1.F);
        QCOMPARE_EQ(worstDifference(coverageOf(selection, {140, 30, 170, 70}), smooth), 0.F);
        QCOMPARE(fitted({.size = kSize, .selection = selection}, {600, 400}).selection.smooth, 20.);
        QCOMPARE(decodeEdits(encodeEdits({.selection = selection})).selection.smooth, 10.);
        selection.smooth = 0;
        QCOMPARE(encodeEdits({.selection = selection}).find("smooth"), std::string::npos);
    }

    void smoothingLeavesAFadeSoft() {
        Selection selection{{brushOf({1, 70, false, false}, {.width = 180, .samples = {{{150, 100}}}})}};
        const Image before = coverageOf(selection);
        selection.smooth = 5;
        VERIFY_BELOW(worstDifference(coverageOf(selection), before), 0.02);
    }
};

EDGEWISE_TEST(BrushworkTest)

}  // namespace edgewise

#include "brushwork_test.moc"
