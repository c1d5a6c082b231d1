// The Heal step: choosing a source for each spot, blending it in, and the cost of long spots.

#include "core/steps/heal.h"

#include "core/document/change.h"
#include "core/image/rows.h"
#include "core/render/renderer.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/suite.h"

namespace edgewise {

class HealTest : public QObject {
    Q_OBJECT

    static Values& addSpot(Step& heal, Point at, double width) {
        return heal.addItem("spots").set("strokes",
                                         Strokes{SharedStroke({.width = width, .samples = {{at}}})});
    }

private Q_SLOTS:
    void aSpotOnAnEdgeIsHealedFromAlongItAndNotFromAnotherBlemish() {
        const Image clean =
            drawn({200, 160}, 3, [](int, int x, int y) { return (y < 80 ? 0.7F : 0.4F) + float(x) / 2000; });
        const Image spoilt = computeImage(clean, 3, [&](int c, int x, int y) {
            return std::hypot(x - 100, y - 80) < 5 || std::hypot(x - 78, y - 80) < 5 ? 0.1F : clean(c, x, y);
        });
        Step heal = makeStep("heal");
        addSpot(heal, {100, 80}, 20);
        const Image result = rendered(documentOf(spoilt, {heal}));
        VERIFY_BELOW(worstDifference(result.copy({86, 0, 200, 160}), clean), 0.01);
        VERIFY_BELOW(worstDifference(result.copy({0, 0, 86, 160}), spoilt), 1e-4);
    }

    void aChosenSourceSuppliesItsTextureAndNotItsTone() {
        const Image photo = drawn(
            {200, 100}, 3, [](int, int x, int y) { return x < 100 ? 0.3F : 0.7F + 0.1F * float(y % 2); });
        Step heal = makeStep("heal");
        addSpot(heal, {50, 50}, 30).set("x", 100);
        const Image result = rendered(documentOf(photo, {heal}));
        VERIFY_BELOW(std::abs(result(0, 50, 51) - result(0, 50, 50) - 0.1), 0.005);
        VERIFY_BELOW(std::abs(result(0, 50, 51) + result(0, 50, 50) - 0.6), 0.02);
    }

    void aChangeOfOneSpotStaysWithinItsArea() {
        constexpr Size kSize{400, 300};
        const Source photo = documentOf(photoPixels(kSize)).source;
        int small = 0;
        for (unsigned seed = 0; seed < 30; ++seed) {
            RandomEdits random(seed);
            Step heal = makeStep("heal");
            for (int i = 0; i < 25; ++i) {
                Values& spot = addSpot(heal, random.within(kSize), random.between(4, 24));
                if (random.chance(0.8)) spot.set("x", random.below(60) - 30).set("y", random.below(60) - 30);
            }
            const Document before{photo, {heal}};
            Values::List spots = heal.list("spots");
            spots.erase(spots.begin() + random.below(25));
            const Document after{photo, {heal.set("spots", spots)}};
            const Rect area = changeBetween(before, after).area;
            Image old = rendered(before);
            RenderCache cache(0);
            old.paste(*Renderer(after, cache, {}).render(area).colour);
            QCOMPARE_EQ(worstDifference(old, rendered(after)), 0.F);
            small += int(area.area() < kSize.area() / 20);
        }
        VERIFY_BELOW(12, small);
    }

    void aSlantedWireCostsAboutWhatALevelOneDoes() {
        static std::int64_t pixelsRead = 0;
        static const StepType kCounter{
            .key = "counter", .analyse = [](const Step&, const StepInput&) {
                return Operation{.render = [](const StepInput& input, Rect region, int shrink) {
                    pixelsRead += region.area();
                    return input.pixels(region, shrink)->copy(region);
                }};
            }};
        const Source photo = documentOf(flat({2600, 2600}, 0.5F)).source;
        const auto costOf = [&](Point from, Point to) {
            Step heal = makeStep("heal");
            heal.addItem("spots").set("strokes",
                                      Strokes{SharedStroke({.width = 8, .samples = {{from}, {to}}})});
            RenderCache cache(0);
            pixelsRead = 0;
            Renderer({photo, {Step(kCounter), heal}}, cache, {}).render({1280, 1280, 1320, 1320});
            return pixelsRead;
        };
        VERIFY_BELOW(costOf({416, 416}, {2184, 2184}), 6 * costOf({50, 1300}, {2550, 1300}));
    }

    void aLongSpotHealsWithoutSeams() {
        const Image clean = drawn({1100, 900}, 3, [](int c, int x, int y) {
            return 0.4F + 0.2F * std::sin(float(x) / 150 + float(c)) * std::cos(float(y) / 110);
        });
        const SharedStroke wire({.width = 12, .samples = {{{-5, 20}}, {{1080, 880}}}});
        const Image spoilt = computeImage(clean, 3, [&](int c, int x, int y) {
            return wire->distanceTo({x + 0.5, y + 0.5}) < -3 ? 0 : clean(c, x, y);
        });
        Step heal = makeStep("heal");
        heal.addItem("spots").set("strokes", Strokes{wire}).set("x", 14).set("y", -14);
        const Document document = documentOf(spoilt, {heal});
        const Image whole = rendered(document);
        VERIFY_BELOW(worstDifference(whole.copy({30, 0, 1100, 900}), clean), 0.004);
        RenderCache cache(0);
        QVERIFY(worstDifference(*Renderer(document, cache, {}).render({500, 400, 600, 500}).colour, whole) ==
                0);
    }
};

EDGEWISE_TEST(HealTest)

}  // namespace edgewise

#include "heal_test.moc"
