// What a stage can do besides changing colours: develop a raw source, change alpha, and report findings.

#include "core/image/resample.h"
#include "core/output/export.h"
#include "core/render/selection_pictures.h"
#include "core/storage/project.h"
#include "core/storage/recipe.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/fixtures/raw_file.h"
#include "tests/suite.h"

namespace edgewise {
namespace {

/// Makes the picture white, and its left half transparent.
const StepType kCutter{
    .key = "cutter",
    .changesAlpha = true,
    .cutsOut = true,
    .analyse = [](const Step&, const StepInput&) -> Operation {
        return {.render = [](const StepInput& input, Rect region,
                             int shrink) { return flat(input.size().shrunk(shrink), 1).copy(region); },
                .renderAlpha =
                    [](const StepInput& input, Rect region, int shrink) {
                        const Size size = input.size().shrunk(shrink);
                        return drawn(size, 1, [&](int, int x, int) { return float(2 * x >= size.width); })
                            .copy(region);
                    }};
    }};

}  // namespace

class StagesTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

    static Document rawDocument(double exposure = 0) {
        Document document{withDevelopment(makeAsset("cat.dng", rawFileOf(photoPixels())))};
        document.replace(Step(*document.source.development).set("exposure", exposure));
        return document;
    }
    static float meanGreenOf(const Image& image) { return shrinkImage(image, 200)(1, 0, 0); }

private Q_SLOTS:
    void aRawFileIsDecodedFlatAndDevelopedByItsStage() {
        const Document document = rawDocument();
        const float developed = meanGreenOf(rendered(document));
        VERIFY_BELOW(meanGreenOf(*document.photo().colour.whole()), 0.9 * developed);
        VERIFY_BELOW(1.4 * developed, meanGreenOf(rendered(rawDocument(1))));
        QCOMPARE_EQ(worstDifference(rendered({document.source.file}), rendered(document)), 0.F);
    }

    void aRawFilesDevelopmentIsSavedWithTheProject() {
        const Document document = rawDocument(-0.5), back = decodeProject(encodeProject(document));
        QVERIFY(back.hash() == document.hash() && back.hash() != rawDocument().hash());
        QCOMPARE_EQ(worstDifference(rendered(back), rendered(document)), 0.F);
    }

    void aRawFileThatAStepUsesIsDevelopedToo() {
        const Document raw = rawDocument(0.5);
        Document host = documentOf(flat({160, 120}, 0));
        Asset wide = *host.source.file;
        wide.picture.primaries = raw.photo().primaries;
        host = {std::make_shared<const Asset>(wide),
                {makeStep("paste").attach("source", raw.source).set("region", selectEverything())}};
        VERIFY_BELOW(worstDifference(rendered(host), rendered(raw)), 1e-5);
        QCOMPARE_EQ(worstDifference(*developed(raw.source)->picture.colour.whole(), rendered(raw)), 0.F);
    }

    void aSelectionStaysPutWhileTheDevelopmentChanges() {
        const Selection quick{{makePart("quick").set("strokes", RandomEdits(2).strokes({160, 120}))}};
        const Image mask = rendered(maskPicture(rawDocument().source, quick));
        QVERIFY(meanGreenOf(mask) > 0 && meanGreenOf(mask) < 1);
        QCOMPARE_EQ(worstDifference(rendered(maskPicture(rawDocument(-2).source, quick)), mask), 0.F);
    }

    void aStepsAlphaReachesLaterStepsAndTheFile() {
        const Document document = documentOf(flat({40, 20}, 0.2F), {Step(kCutter), makeStep("detail")});
        QVERIFY(document.mayHaveAlpha() && !documentOf(flat({4, 4}, 0)).mayHaveAlpha());
        exportDocument(document, scratch_ / "cut.png");
        const SharedImage alpha = readPicture(scratch_ / "cut.png").alpha;
        QVERIFY(alpha && (*alpha)(0, 19, 5) == 0 && (*alpha)(0, 20, 5) == 1);
        RenderCache cache(0);
        QCOMPARE_EQ((*Renderer(document, cache, {}).render({0, 0, 20, 10}, 2).alpha)(0, 9, 5), 0.F);
    }

    void opacityAndMaskFadeAlphaAndNoHiddenColourShows() {
        Document document = documentOf(flat({40, 20}, 0.2F), {Step(kCutter)});
        document.steps[0].opacity = 0.5;
        document.steps[0].mask = {
            {makePart("polygon").set("points", Points{{0, 0}, {40, 0}, {40, 10}, {0, 10}})}};
        RenderCache cache(0);
        const auto [colour, alpha] = Renderer(document, cache, {}).render({0, 0, 40, 20});
        QCOMPARE((std::array{(*alpha)(0, 5, 5), (*alpha)(0, 5, 15), (*alpha)(0, 30, 5)}),
                 (std::array{0.5F, 1.F, 1.F}));
        VERIFY_BELOW(std::abs((*colour)(0, 5, 5) - 0.2), 1e-4);
        VERIFY_BELOW(std::abs((*colour)(0, 30, 5) - 0.6), 1e-4);
    }

    void anAnalysisReportsItsFindings() {
        const Image grain = noise({300, 300}, 3, 1, 0.1F);
        const Step deblur = makeStep("deblur").set("shape", "motion").set("length", 9);
        RenderCache cache(0);
        const Document document = documentOf(
            drawn({300, 300}, 3, [&](int c, int x, int y) { return 0.4F + grain(c, x, y); }), {deblur});
        const Findings findings = Renderer(document, cache, {}).findings().at(deblur.id);
        VERIFY_BELOW(std::abs(std::get<double>(findings.at("noise")) - 10 / std::sqrt(12.)), 0.3);
        QCOMPARE(std::get<SharedImage>(findings.at("kernel"))->height(), 1);
    }

    void twoFunctionsNeverShareMemoizedResults() {
        RenderCache cache(1 << 20);
        const Renderer renderer(documentOf(flat({4, 4}, 0)), cache, {});
        renderer.input().memoize(Hash(), [] { return flat({1, 1}, 1); });
        QCOMPARE((*renderer.input().memoize(Hash(), [] { return flat({1, 1}, 2); }))(0, 0, 0), 2.F);
    }

    void maskAndOpacityNeedNoNewAnalysis() {
        static int analyses = 0;
        const StepType counted{.key = "counted", .analyse = [](const Step&, const StepInput&) {
                                   ++analyses;
                                   return Operation();
                               }};
        Document document = documentOf(flat({4, 4}, 0), {Step(counted)});
        RenderCache cache(1 << 20);
        Renderer(document, cache, {}).analyse();
        document.steps[0].opacity = 0.5;
        document.steps[0].mask = selectEverything();
        Renderer(document, cache, {}).analyse();
        QCOMPARE(analyses, 1);
    }
};

EDGEWISE_TEST(StagesTest)

}  // namespace edgewise

#include "stages_test.moc"
