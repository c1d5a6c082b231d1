#include "core/document/registry.h"
#include "core/image/colour_models.h"
#include "core/render/export.h"
#include "core/render/selection_pictures.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class ColorizeTest : public QObject {
    Q_OBJECT

    static constexpr std::uint32_t kAmber = 0xb07850, kBlue = 0x5078b0;

    static SharedStroke upright(double x, std::uint32_t colour, Stroke::Kind kind = Stroke::Kind::Paint) {
        return SharedStroke({kind, colour, 8, {{{x, 30}}, {{x, 70}}}});
    }
    static Step colorize(Strokes strokes) { return makeStep("colorize").set("strokes", std::move(strokes)); }
    static Image twoGreys(Size size = {200, 100}) {
        return drawn(size, 3, [=](int, int x, int) { return x < size.width / 2 + 1 ? 0.4F : 0.62F; });
    }
    /// Red above blue: positive for amber.
    static float warmth(const Image& image, int x, int y) { return image(0, x, y) - image(2, x, y); }

private Q_SLOTS:
    void withoutStrokesNothingChanges() {
        const Document document = documentOf(photoPixels(), {colorize({})});
        QCOMPARE(worstDifference(rendered(document), *document.photo().colour.whole()), 0.F);
    }

    void coloursFillTheirAreasWithCrispEdgesAndKeepLightness() {
        const Image grey = twoGreys({1600, 1000});  // Large enough to be solved on a smaller copy.
        const Image result =
            rendered(documentOf(grey, {colorize({upright(100, kAmber), upright(1500, kBlue)})}));
        for (const int x : {100, 500, 800}) VERIFY_BELOW(std::abs(warmth(result, x, 500) - 96. / 255), 0.03);
        for (const int x : {801, 1100, 1500})
            VERIFY_BELOW(std::abs(warmth(result, x, 500) + 96. / 255), 0.05);
        VERIFY_BELOW(worstDifference(greyImage(result), greyImage(grey)), 1e-4);
        VERIFY_BELOW(std::abs(warmth(result, 100, 50) - warmth(result, 130, 50)),
                     0.005);  // The stroke does not show.
    }

    void colourDoesNotJumpAnEdgeToTheSameGrey() {
        const Image grey =
            drawn({200, 100}, 3, [](int, int x, int) { return x > 120 && x < 126 ? 0.1F : 0.5F; });
        const Image result =
            rendered(documentOf(grey, {colorize({upright(10, kAmber), upright(135, kBlue)})}));
        VERIFY_BELOW(0.25, warmth(result, 112, 50));
    }

    void aColourOutOfGamutLosesSaturationAndKeepsItsHue() {
        const Image result =
            rendered(documentOf(flat({100, 100}, 0.85F), {colorize({upright(50, 0x2040f0)})}));
        VERIFY_BELOW(result(2, 50, 50), 1.0001);
        VERIFY_BELOW(std::abs((result(1, 50, 50) - result(0, 50, 50)) / -warmth(result, 50, 50) - 32. / 208),
                     0.01);
    }

    void oneStrokeRecoloursAnObjectWithItsShadingAndLeavesTheRest() {
        const auto inBall = [](int x, int y) { return std::hypot(x - 60, y - 50) < 35; };
        const Image photo = drawn({200, 100}, 3, [&](int c, int x, int y) {
            return inBall(x, y) ? (c == 0 ? 0.8F : 0.2F) * (0.5F + float(x) / 200) : c == 1 ? 0.6F : 0.3F;
        });
        const Image result = rendered(documentOf(photo, {colorize({upright(60, kBlue)})}));
        for (const int x : {29, 91}) VERIFY_BELOW(warmth(result, x, 50), -0.2);
        VERIFY_BELOW(worstDifference(greyImage(result), greyImage(photo)), 1e-4);
        VERIFY_BELOW(worstDifference(result.copy({100, 0, 200, 100}), photo), 1e-4);
    }

    void keepStrokesFenceAndTheEraserRemoves() {
        const Image fenced = rendered(documentOf(
            flat({200, 100}, 0.5F), {colorize({upright(20, kAmber), upright(120, 0, Stroke::Kind::Keep)})}));
        VERIFY_BELOW(0.3, warmth(fenced, 20, 50));
        VERIFY_BELOW(warmth(fenced, 160, 50), 0.05);
        const Document erased =
            documentOf(twoGreys(), {colorize({upright(20, kAmber), upright(20, 0, Stroke::Kind::Erase)})});
        QCOMPARE(worstDifference(rendered(erased), *erased.photo().colour.whole()), 0.F);
    }

    void bothKindsOfStrokePictureGiveWhatTheStrokesGave() {
        const Scratch scratch;
        const Document painted =
            documentOf(twoGreys(), {colorize({upright(30, kAmber), upright(170, kBlue)}).set("reach", 1)});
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
