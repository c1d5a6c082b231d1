// The Colorize step: how colour spreads from strokes, on grey photos and on objects in colour photos.

#include "core/colorize/colour_sources.h"
#include "core/document/registry.h"
#include "core/image/colour_models.h"
#include "core/output/export.h"
#include "core/render/renderer.h"
#include "core/render/selection_pictures.h"
#include "core/storage/recipe.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class ColorizeTest : public QObject {
    Q_OBJECT

    static constexpr std::uint32_t kAmber = 0xb07850, kBlue = 0x5078b0;

    /// A vertical stroke at `x`, from y = 30 to 70.
    static SharedStroke verticalStroke(double x, std::uint32_t colour,
                                       Stroke::Kind kind = Stroke::Kind::Paint) {
        return SharedStroke({kind, colour, 8, {{{x, 30}}, {{x, 70}}}});
    }
    static Step colorize(Strokes strokes) { return makeStep("colorize").set("strokes", std::move(strokes)); }
    static Image twoGreys(Size size = {200, 100}) {
        return drawn(size, 3, [=](int, int x, int) { return x < size.width / 2 + 1 ? 0.4F : 0.62F; });
    }
    static SharedStroke line(std::uint32_t colour, double width, Point from, Point to) {
        return SharedStroke({.colour = colour, .width = width, .samples = {{from}, {to}}});
    }
    static SharedStroke barrier(Point from, Point to) {
        return SharedStroke({.kind = Stroke::Kind::Barrier, .width = 4, .samples = {{from}, {to}}});
    }
    /// Red minus blue: positive for amber and negative for blue.
    static float warmth(const Image& image, int x, int y) { return image(0, x, y) - image(2, x, y); }

private Q_SLOTS:
    void withoutStrokesNothingChanges() {
        const Document document = documentOf(photoPixels(), {colorize({})});
        QCOMPARE_EQ(worstDifference(rendered(document), *document.photo().colour.whole()), 0.F);
    }

    void aFillColoursAllOfItsSelectionAndLaterPaintShowsOnIt_data() {
        QTest::addColumn<QString>("choice");
        for (const char* row : {"spread photo", "spread objects", "method diffusion"})
            QTest::newRow(row) << row;
    }
    void aFillColoursAllOfItsSelectionAndLaterPaintShowsOnIt() {
        QFETCH(QString, choice);
        // The selection has bands of two greys, and a second one lies within it.
        const Image photo = drawn({300, 100}, 3, [](int, int x, int) {
            return x >= 240 ? 0.2F : x / 40 % 2 == 0 ? 0.4F : 0.7F;
        });
        const auto handle = [](Point at, std::uint32_t colour, int within) {
            return SharedStroke(
                {.colour = colour, .width = 6, .samples = {{at}}, .within = within, .fills = true});
        };
        Stroke detail = *verticalStroke(100, kBlue);
        detail.within = 1;
        Step step =
            colorize({handle({20, 50}, kAmber, 1), handle({180, 50}, kBlue, 2), SharedStroke(detail)});
        step.set(choice.section(' ', 0, 0).toStdString(),
                 std::string_view(choice.section(' ', 1).toStdString()));
        for (const auto& [left, right] : {std::pair{0., 240.}, {160., 200.}})
            step.addItem("selections")
                .set("area", Selection{{makePart("polygon").set(
                                 "points", Points{{left, 0}, {right, 0}, {right, 100}, {left, 100}})}});
        const Image result = rendered(documentOf(photo, decodeRecipe(encodeRecipe({step}))));
        for (const int x : {10, 60, 140, 220}) VERIFY_BELOW(0.15, warmth(result, x, 90));
        for (const int x : {100, 180}) VERIFY_BELOW(warmth(result, x, 50), -0.15);
        VERIFY_BELOW(std::abs(warmth(result, 280, 50)), 0.02);
    }

    void aColourDoesNotRunFarAlongAStrandOfItsOwnGrey() {
        // A strand of the left side's grey reaches deep into the right side.
        const Image photo = drawn({400, 100}, 3, [](int, int x, int y) {
            return x < 100 || (std::abs(y - 85) < 2 && x < 330) ? 0.5F : 0.4F;
        });
        const Image result =
            rendered(documentOf(photo, {colorize({verticalStroke(50, kBlue), verticalStroke(300, kAmber)})}));
        VERIFY_BELOW(0.1, warmth(result, 290, 85));
    }

    void skinIsRedderInTheShadeAndYellowerInTheLight() {
        const Image photo = drawn({200, 100}, 3, [](int, int x, int) { return 0.3F + float(x) / 500; });
        const Image result =
            rendered(documentOf(photo, {colorize({verticalStroke(100, kAmber)}).set("reach", 1)}));
        const auto yellowness = [&](int x) {
            return (result(1, x, 50) - result(2, x, 50)) / warmth(result, x, 50);
        };
        VERIFY_BELOW(yellowness(40) + 0.04, yellowness(160));
    }

    void coloursFillTheirAreasWithCrispEdgesAndKeepLightness() {
        const Image grey = twoGreys({1600, 1000});  // Large enough to be solved on a smaller copy.
        const Image result = rendered(
            documentOf(grey, {colorize({verticalStroke(100, kAmber), verticalStroke(1500, kBlue)})}));
        VERIFY_BELOW(0.25, warmth(result, 100, 500));
        VERIFY_BELOW(warmth(result, 1500, 500), -0.3);
        VERIFY_BELOW(std::abs(warmth(result, 800, 500) - warmth(result, 100, 500)), 0.03);
        VERIFY_BELOW(std::abs(warmth(result, 801, 500) - warmth(result, 1500, 500)), 0.03);
        VERIFY_BELOW(worstDifference(greyImage(result), greyImage(grey)), 1e-4);
        VERIFY_BELOW(std::abs(warmth(result, 100, 50) - warmth(result, 130, 50)),
                     0.005);  // The stroke does not show.
    }

    void colourDoesNotJumpAnEdgeToTheSameGrey() {
        const Image grey =
            drawn({200, 100}, 3, [](int, int x, int) { return x > 120 && x < 126 ? 0.1F : 0.5F; });
        const Image result =
            rendered(documentOf(grey, {colorize({verticalStroke(10, kAmber), verticalStroke(135, kBlue)})}));
        VERIFY_BELOW(0.25, warmth(result, 112, 50));
    }

    void aDabColoursAnIrisToItsEdgeInALargePhoto() {
        const auto distanceToPupil = [](int x, int y) { return std::hypot(x - 2000, y - 1400); };
        const Image face = drawn({3600, 2400}, 3, [&](int, int x, int y) {
            return distanceToPupil(x, y) < 9 ? 0.3F : distanceToPupil(x, y) < 18 ? 0.8F : 0.6F;
        });
        const Document document = documentOf(face, {colorize({line(kAmber, 50, {1500, 900}, {1500, 1700}),
                                                              line(kBlue, 5, {2002, 1401}, {2002, 1401})})});
        RenderCache cache(100'000'000);
        const SharedImage eye = Renderer(document, cache, {}).render({1950, 1350, 2050, 1450}).colour;
        for (const int x : {1993, 2007}) VERIFY_BELOW(warmth(*eye, x, 1400), -0.2);
        for (const int x : {1989, 2011}) VERIFY_BELOW(-0.02, warmth(*eye, x, 1400));
        VERIFY_BELOW(0.3, warmth(*eye, 2030, 1400));
    }

    void oneStrokeFollowsShadingAndStopsAtHair() {
        const Image hair = withGrain(flat({400, 200}, 0.25F), 0.06F);
        const Image face = drawn({400, 200}, 3, [&](int, int x, int y) {
            return x < 250 ? 0.65F - 0.0016F * float(x) : hair(0, x, y);
        });
        const Image result = rendered(documentOf(face, {colorize({line(kAmber, 8, {30, 60}, {120, 140})})}));
        VERIFY_BELOW(0.15, warmth(result, 225, 100));
        VERIFY_BELOW(warmth(result, 225, 100), 0.8 * warmth(result, 60, 100));  // Shade has less colour.
        VERIFY_BELOW(worstDifference(result.copy({280, 0, 400, 200}), face), 0.01);
    }

    void aLightHairTakesLittleOfTheColourBehindIt() {
        const Image photo = drawn({1600, 1000}, 3, [](int, int x, int) { return x == 800 ? 0.75F : 0.35F; });
        const Image result =
            rendered(documentOf(photo, {colorize({line(0x486890, 20, {200, 300}, {1400, 300})})}));
        VERIFY_BELOW(warmth(result, 790, 500), -0.2);
        VERIFY_BELOW(0.7 * warmth(result, 790, 500), warmth(result, 800, 500));
    }

    void aLongStrokeLeavesNoIslandInAnothersArea() {
        const Image photo = drawn({300, 100}, 3, [](int, int x, int y) {
            return x < 150 || std::hypot(x - 230, y - 50) < 14 ? 0.5F : 0.42F;
        });
        const Image result = rendered(documentOf(
            photo, {colorize({line(kBlue, 14, {10, 10}, {130, 90}), line(kAmber, 3, {190, 30}, {190, 70})})
                        .set("reach", 1)}));
        VERIFY_BELOW(0.2, warmth(result, 230, 50));
    }

    void aBarrierStopsColourOnItsLineUntilItIsErased() {
        Strokes strokes{line(kAmber, 20, {200, 300}, {400, 700}), barrier({700, -9}, {900, 1009})};
        const Image stopped = rendered(documentOf(flat({1600, 1000}, 0.5F), {colorize(strokes)}));
        for (int y = 100; y < 1000; y += 37) {
            const int x = 700 + 200 * (y + 9) / 1018;
            VERIFY_BELOW(0.33, warmth(stopped, x - 5, y));
            VERIFY_BELOW(warmth(stopped, x + 5, y), 0.03);
        }
        strokes.push_back(
            SharedStroke({.kind = Stroke::Kind::Erase, .width = 200, .samples = {{{800, 500}}}}));
        VERIFY_BELOW(0.33,
                     warmth(rendered(documentOf(flat({1600, 1000}, 0.5F), {colorize(strokes)})), 900, 500));
    }

    void aStrokeStaysInItsSelection_data() {
        QTest::addColumn<QString>("spread");
        for (const char* spread : {"photo", "objects"}) QTest::newRow(spread) << spread;
    }
    void aStrokeStaysInItsSelection() {
        QFETCH(QString, spread);
        Stroke inside = *line(kAmber, 20, {500, 400}, {900, 400});
        inside.within = 1;
        Step step = colorize({SharedStroke(inside)}).set("spread", std::string_view(spread.toStdString()));
        step.addItem("selections")
            .set("area", Selection{{makePart("polygon").set(
                             "points", Points{{301, 200}, {703, 200}, {703, 800}, {301, 800}})}});
        const Image result = rendered(documentOf(flat({1600, 1000}, 0.5F), {step}));
        for (const int x : {303, 700}) VERIFY_BELOW(0.3, warmth(result, x, 700));
        for (const int x : {299, 704, 850}) VERIFY_BELOW(std::abs(warmth(result, x, 400)), 1e-4);
    }

    void aCrackedSepiaPrintIsMonochromeAndANeutralStrokeClearsItsToning() {
        const Image print = drawn({300, 200}, 3, [](int c, int x, int) {
            const bool cracked = x % 50 == 0;
            return cracked ? Rgb{0.66F, 0.56F, 0.34F}[c] : Rgb{0.6F, 0.55F, 0.48F}[c];
        });
        const Document document = documentOf(print, {colorize({verticalStroke(25, 0xb4b4b4)})});
        RenderCache cache(0);
        QCOMPARE(std::get<std::string>(Renderer(document, cache, {}).findings().begin()->second.at("spread")),
                 "photo");
        VERIFY_BELOW(std::abs(warmth(rendered(document), 20, 100)), 0.005);
    }

    void aDarkRedCoatBecomesBrightYellowWithItsFoldsAndNoRim() {
        const auto cover = [](int x) { return std::clamp((154.F - float(x)) / 4, 0.F, 1.F); };
        const Image photo = drawn({300, 200}, 3, [&](int c, int x, int y) {
            return std::lerp(Rgb{0.45F, 0.55F, 0.7F}[c],
                             Rgb{0.4F, 0.08F, 0.1F}[c] * (0.8F + 0.2F * std::sin(float(y) / 6)), cover(x));
        });
        const Image result =
            rendered(documentOf(photo, {colorize({verticalStroke(60, 0xe6c53c)}).set("lightness", 1)}));
        VERIFY_BELOW(0.75, greyAt(result, 100, 122));
        VERIFY_BELOW(0.55, warmth(result, 100, 122));
        VERIFY_BELOW(greyAt(result, 100, 141), greyAt(result, 100, 122) - 0.08);
        for (int x = 145; x < 160; ++x) {
            const float mixed = std::lerp(greyAt(photo, 200, 122), greyAt(result, 100, 122), cover(x));
            VERIFY_BELOW(std::abs(greyAt(result, x, 122) - mixed), 0.06);
        }
        VERIFY_BELOW(worstDifference(result.copy({165, 0, 300, 200}), photo), 1e-4);
    }

    void aNewStrokeSolvesOnlyItselfAndANewColourNothing() {
        RenderCache cache(500'000'000);
        const Document document = documentOf(twoGreys({1600, 1000}));
        const Renderer renderer(document, cache, {});
        const auto costsOfFirstSource = [&](const Strokes& strokes) {
            const Step step = colorize(strokes);
            MarkCostSolver solver(step, renderer.input(), MarkCostSolver::Metric::ByGrey);
            return colourSourcesOf(marksOf({}, strokes, renderer.input()), step, renderer.input(), solver)
                .front()
                .costs;
        };
        const auto first = costsOfFirstSource({verticalStroke(100, kAmber)});
        QCOMPARE(costsOfFirstSource({verticalStroke(100, kBlue), verticalStroke(900, kAmber)}), first);
        QVERIFY(costsOfFirstSource({verticalStroke(100, kAmber), barrier({300, 0}, {300, 999})}) != first);
    }

    void aColourOutOfGamutLosesSaturationAndKeepsItsHue() {
        const Image result =
            rendered(documentOf(flat({100, 100}, 0.85F), {colorize({verticalStroke(50, 0x2040f0)})}));
        VERIFY_BELOW(result(2, 50, 50), 1.0001);
        VERIFY_BELOW(std::abs((result(1, 50, 50) - result(0, 50, 50)) / -warmth(result, 50, 50) - 32. / 208),
                     0.01);
    }

    void oneStrokeRecoloursAnObjectWithItsShadingAndLeavesTheRest() {
        const auto inBall = [](int x, int y) { return std::hypot(x - 60, y - 50) < 35; };
        const Image photo = drawn({200, 100}, 3, [&](int c, int x, int y) {
            return inBall(x, y) ? (c == 0 ? 0.8F : 0.2F) * (0.5F + float(x) / 200) : c == 1 ? 0.6F : 0.3F;
        });
        const Image result = rendered(documentOf(photo, {colorize({verticalStroke(60, kBlue)})}));
        for (const int x : {29, 91}) VERIFY_BELOW(warmth(result, x, 50), -0.2);
        VERIFY_BELOW(worstDifference(greyImage(result), greyImage(photo)), 1e-4);
        VERIFY_BELOW(worstDifference(result.copy({100, 0, 200, 100}), photo), 1e-4);
    }

    void aKeepStrokeStopsColourAndTheEraserRemovesAStroke() {
        const Image fenced = rendered(
            documentOf(flat({200, 100}, 0.5F),
                       {colorize({verticalStroke(20, kAmber), verticalStroke(120, 0, Stroke::Kind::Keep)})}));
        VERIFY_BELOW(0.3, warmth(fenced, 20, 50));
        VERIFY_BELOW(warmth(fenced, 160, 50), 0.05);
        const Document erased = documentOf(
            twoGreys(), {colorize({verticalStroke(20, kAmber), verticalStroke(20, 0, Stroke::Kind::Erase)})});
        QCOMPARE_EQ(worstDifference(rendered(erased), *erased.photo().colour.whole()), 0.F);
    }

    void bothKindsOfStrokePictureGiveWhatTheStrokesGave() {
        const Scratch scratch;
        const Document painted = documentOf(
            twoGreys(), {colorize({verticalStroke(30, kAmber), verticalStroke(170, kBlue)}).set("reach", 1)});
        const Document layer = strokePicture(painted.source, {}, painted.steps[0].strokes("strokes"));
        exportDocument(layer, scratch / "layer.png");
        const Picture& marks = layer.photo();
        const SharedImage paint = marks.colour.whole();
        const Image photo = painted.photo().colour.whole()->copy();
        exportDocument(documentOf(drawn({200, 100}, 3,
                                        [&](int c, int x, int y) {
                                            return ((*marks.alpha)(0, x, y) > 0 ? *paint : photo)(c, x, y);
                                        })),
                       scratch / "copy.jpg", {.quality = 75});
        VERIFY_BELOW(psnr(photo, rendered(painted)), 20);
        for (const char* name : {"layer.png", "copy.jpg"}) {
            VERIFY_BELOW(
                30,
                psnr(
                    rendered(
                        {painted.source,
                         {colorize({}).set("reach", 1).attach("stroke-picture", readAsset(scratch / name))}}),
                    rendered(painted)));
        }
        VERIFY_CONTAINS(errorFrom([&] {
                            rendered(documentOf(
                                twoGreys({90, 80}),
                                {colorize({}).attach("stroke-picture", readAsset(scratch / "layer.png"))}));
                        }),
                        "layer.png: is 200 x 100, but must be 90 x 80");
    }
};

EDGEWISE_TEST(ColorizeTest)

}  // namespace edgewise

#include "colorize_test.moc"
