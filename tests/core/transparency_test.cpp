// Pasting, healing and removing on photos with an alpha channel.

#include "core/render/renderer.h"
#include "core/render/selection_pictures.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class TransparencyTest : public QObject {
    Q_OBJECT

    static constexpr Size kSize{200, 120};

    static Selection box(double left, double top, double right, double bottom) {
        return {{makePart("polygon").set(
            "points", Points{{left, top}, {right, top}, {right, bottom}, {left, bottom}})}};
    }
    /// A photo with this step. It is opaque grey on its left half and in a small spot at (150, 60). The rest
    /// is transparent, with white as its hidden colour.
    static Document halfTransparent(const Step& step) {
        const auto isOpaque = [](int x, int y) { return x < 100 || std::hypot(x - 150, y - 60) < 5; };
        const Image alpha = drawn(kSize, 1, [&](int, int x, int y) { return float(isOpaque(x, y)); });
        return documentOf(drawn(kSize, 3, [&](int, int x, int y) { return isOpaque(x, y) ? 0.4F : 1; }),
                          {step}, &alpha);
    }
    static Pixels pixelsOf(const Document& document, int shrink = 1) {
        RenderCache cache(0);
        return Renderer(document, cache, {}).render(kSize.shrunk(shrink).rect(), shrink);
    }
    static Step pasteOf(const Selection& region) {
        return makeStep("paste")
            .attach("source", assetFromPixels("dark.png", flat(kSize, 0.2F)))
            .set("region", region);
    }

private Q_SLOTS:
    void aPasteShowsOnAClearGroundWithoutItsHiddenColour() {
        for (const double opacity : {1., 0.5}) {
            Step paste = pasteOf(box(110, 10, 140.5, 40)).set("own-colours", 1);
            paste.opacity = opacity;
            const Pixels result = pixelsOf(halfTransparent(paste));
            for (const auto& [x, cover] : {std::pair{120, 1.}, {140, 0.5}}) {
                VERIFY_BELOW(std::abs((*result.alpha)(0, x, 20) - opacity * cover), 0.01);
                VERIFY_BELOW(std::abs((*result.colour)(0, x, 20) - 0.2), 0.01);
            }
            QVERIFY((*result.alpha)(0, 145, 20) == 0 && (*result.alpha)(0, 50, 20) == 1);
        }
    }

    void aSeamlessPasteBlendsOnlyWithOpaquePixels() {
        for (const auto& [left, expected] : {std::pair{80., 0.4}, {110., 0.2}}) {
            const Document document = halfTransparent(pasteOf(box(left, 10, 140, 40)));
            const Document beforeDrag{document.source, {Step(document.steps[0]).set("y", 9)}};
            for (const Document* solved : std::array<const Document*, 2>{nullptr, &beforeDrag}) {
                RenderCache cache(0);
                const Pixels result = Renderer(document, cache, {.solved = solved}).render(kSize.rect());
                VERIFY_BELOW(0.99, (*result.alpha)(0, 130, 25));
                VERIFY_BELOW(std::abs((*result.colour)(0, 130, 25) - expected), 0.01);
            }
        }
    }

    void anOpaqueSpotIsClearedByRemoveHealAndAMove() {
        Step heal = makeStep("heal");
        heal.addItem("spots").set("strokes", Strokes{SharedStroke({.width = 20, .samples = {{{150, 60}}}})});
        const Selection aroundSpot = box(140, 50, 160, 70);
        const Step move =
            makeStep("paste").set("region", aroundSpot).set({{"fill", true}, {"y", 30}, {"own-colours", 1}});
        for (const Step& step : {makeStep("remove").set("region", aroundSpot), heal, move}) {
            for (const int shrink : {1, 2})
                VERIFY_BELOW((*pixelsOf(halfTransparent(step), shrink).alpha)(0, 150 / shrink, 60 / shrink),
                             0.001);
        }
        VERIFY_BELOW(0.999, (*pixelsOf(halfTransparent(move)).alpha)(0, 150, 90));
    }

    void removeFillsANotchInAnOutline() {
        const Image whole = drawn(kSize, 1, [](int, int x, int) { return float(x < 100); }),
                    bitten = drawn(kSize, 1, [](int, int x, int y) {
                        return float(x < 100 && std::hypot(x - 100, y - 60) > 9);
                    });
        const Pixels result = pixelsOf(
            documentOf(flat(kSize, 0.4F), {makeStep("remove").set("region", box(88, 48, 112, 72))}, &bitten));
        VERIFY_BELOW(worstDifference(*result.alpha, whole), 0.2);
        VERIFY_BELOW(0.999, (*result.alpha)(0, 94, 60));
    }

    void anOpaquePhotoStaysOpaque() {
        const Document document =
            documentOf(flat(kSize, 0.4F),
                       {pasteOf(box(10, 10, 40, 40)), makeStep("remove").set("region", box(5, 5, 20, 20))});
        QVERIFY(!document.mayHaveAlpha() && !pixelsOf(document).alpha);
    }

    void aCutOutHidesNothingInItsClearPixels() {
        const Scratch scratch;
        const Document cut = cutOut(documentOf(flat(kSize, 0.7F)), box(0, 0, 100.001, 120));
        for (const int depth : {8, 16, 32}) {
            const Picture file = readPicture(scratch.exported(cut, "tif", {.depth = depth}));
            for (int x = 98; x < 104; ++x) {
                const float expected = (*file.alpha)(0, x, 60) > 0 ? 0.7F : 0;
                VERIFY_BELOW(std::abs((*file.colour.whole())(1, x, 60) - expected), 0.01);
            }
        }
    }
};

EDGEWISE_TEST(TransparencyTest)

}  // namespace edgewise

#include "transparency_test.moc"
