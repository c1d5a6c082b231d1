#include "core/document/registry.h"
#include "core/image/reduction.h"
#include "core/image/resample.h"
#include "core/render/batch.h"
#include "core/render/renderer.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/suite.h"

namespace edgewise {

class RenderTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

private Q_SLOTS:
    void theCacheNeverChangesAResultAndKeepsItsBudget() {
        constexpr std::size_t kBudget = 600'000;
        RandomEdits random(3);
        Document document = documentOf(photoPixels(), Steps(3, makeStep("detail")));
        RenderCache cache(kBudget);
        for (int i = 0; i < 60; ++i) {
            const int edited = random.below(3);
            if (random.chance(0.4)) document.steps[edited].set("radius", 1 + random.below(9));
            const Rect region = Rect{random.below(120), random.below(3) * 30, 160, 120} &
                                Rect{0, 0, 121 + random.below(40), 61 + random.below(2) * 59};
            const Pixels pixels = Renderer(document, cache, {.edited = edited}).render(region);
            QVERIFY(pixels.colour->bounds().contains(region));
            QCOMPARE(worstDifference(*pixels.colour, rendered(document)), 0.F);
            QVERIFY(cache.bytes() <= kBudget);
        }
    }

    void theInputOfTheEditedStepOutlastsOtherEntries() {
        RenderCache cache(3 * flat({64, 64}, 0).bytes());
        cache.addPiece(Hash(), share(flat({64, 64}, 0)), true);
        for (int i = 0; i < 9; ++i) cache.addPiece(Hash().add(i), share(flat({64, 64}, 0)), false);
        QCOMPARE(cache.pieces(Hash(), {0, 0, 1, 1}, false).size(), 1U);
        QVERIFY(cache.pieces(Hash().add(0), {0, 0, 1, 1}, false).empty());
    }

    void opacityMixesWithTheInput() {
        Document document = documentOf(photoPixels(), {makeStep("detail").set("amount", 3)});
        document.steps[0].opacity = 0.5;
        VERIFY_BELOW(0.01, worstDifference(rendered(document), *document.photo().colour.whole()));
        VERIFY_BELOW(worstDifference(rendered(document), rendered({document.source, {makeStep("detail")}})),
                     1e-5);
    }

    void bandsJoinWithoutSeamsAndResizingComesLast() {
        const Document document = documentOf(photoPixels({2100, 2000}), {makeStep("detail")});
        const Size to{700, 667};
        Image joined(to, 3);
        int bands = 0;
        RenderCache cache(0);
        Renderer(document, cache, {}).renderTiles(to, to.rect(), [&](const Pixels& pixels, Rect) {
            joined.paste(*pixels.colour);
            ++bands;
        });
        QVERIFY(bands > 1);
        QCOMPARE(worstDifference(joined, reduceImage(rendered(document), to, to.rect())), 0.F);
    }

    void aCancelledExportWritesNothing() {
        const std::stop_source source;
        const ExportOptions options{.progress = [&](double) { source.request_stop(); },
                                    .stop = source.get_token()};
        QVERIFY_THROWS_EXCEPTION(
            Cancelled, exportDocument(documentOf(photoPixels()), scratch_ / "cancelled.png", options));
        QVERIFY(!std::filesystem::exists(scratch_ / "cancelled.png"));
    }

    void aBatchNeverWritesTwiceToOneNameOrOverAnInput() {
        const Batch batch{.inputs = {"/a/x.jpg", "/b/X.JPG", "/out/y.png", "/a/x-2.jpg", "/a/z.cr2"},
                          .folder = "/out"};
        const std::vector<Path> expected{"/out/x.jpg", "/out/X-2.JPG", "/out/y-2.png", "/out/x-2-2.jpg",
                                         "/out/z.tif"};
        QCOMPARE(batchOutputs(batch), expected);
    }
};

EDGEWISE_TEST(RenderTest)

}  // namespace edgewise

#include "render_test.moc"
