// The renderer and its cache: results never depend on the cache, and no more is rendered than is needed.

#include "core/base/parallel.h"
#include "core/document/registry.h"
#include "core/image/reduction.h"
#include "core/image/resample.h"
#include "core/render/renderer.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/suite.h"

namespace edgewise {

namespace {

/// The regions that the steps made by `watchedStep` have rendered.
std::vector<Rect> watchedRegions;

/// A Detail step that records each region that it renders in `watchedRegions`, which this call clears.
Step watchedStep() {
    static const StepType kType = [] {
        StepType type = *makeStep("detail").type;
        type.analyse = [](const Step& step, const StepInput& input) {
            Operation operation = makeStep("detail").type->analyse(step, input);
            operation.renderMixed = {};
            operation.render = [render = operation.render](const StepInput& from, Rect region, int shrink) {
                watchedRegions.push_back(region);
                return render(from, region, shrink);
            };
            return operation;
        };
        return type;
    }();
    watchedRegions.clear();
    return Step(kType);
}

Selection boxAround(Point corner, double side) {
    const std::vector<Point> corners{corner, corner + Point{side, 0}, corner + Point{side, side},
                                     corner + Point{0, side}};
    return {{makePart("polygon").set("points", corners)}};
}

}  // namespace

class RenderTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

    /// Asks for a small picture, and returns whether it was in the cache.
    static bool fetch(RenderCache& cache, int key, Retention retention = Retention::Evictable) {
        bool wasCached = true;
        cache.region(Hash().add(key), {0, 0, 64, 64}, retention, [&](Rect) {
            wasCached = false;
            return flat({64, 64}, 0);
        });
        return wasCached;
    }

private Q_SLOTS:
    void theCacheNeverChangesAResultAndKeepsItsBudget() {
        constexpr std::size_t kBudget = 600'000;
        RandomEdits random(3);
        Document document = documentOf(photoPixels(), Steps(3, makeStep("detail")));
        RenderCache cache(kBudget);
        for (int i = 0; i < 120; ++i) {
            const int edited = i / 5 % 3;
            if (random.chance(0.4)) document.steps[edited].set("radius", 1 + random.below(9));
            if (random.chance(0.5)) document.steps[edited].set("amount", random.below(4));
            if (random.chance(0.3)) document.steps[edited].opacity = random.chance(0.5) ? 1 : 0.4;
            if (random.chance(0.2))
                document.steps[edited].mask =
                    random.chance(0.5) ? Selection() : boxAround(random.within({160, 120}), 50);
            const Rect region = Rect{random.below(120), random.below(3) * 30, 160, 120} &
                                Rect{0, 0, 121 + random.below(40), 61 + random.below(2) * 59};
            const Pixels pixels = Renderer(document, cache, {.edited = edited}).render(region);
            QVERIFY(pixels.colour->bounds().contains(region));
            QCOMPARE_EQ(worstDifference(*pixels.colour, rendered(document)), 0.F);
            QVERIFY(cache.bytes() <= kBudget);
        }
    }

    void theInputOfTheEditedStepOutlastsOtherEntries() {
        RenderCache cache(3 * flat({64, 64}, 0).bytes());
        fetch(cache, -1, Retention::Pinned);
        for (int i = 0; i < 9; ++i) fetch(cache, i);
        QVERIFY(fetch(cache, -1) && !fetch(cache, 0));
    }

    void siblingsShareOneBudgetButNoEntries() {
        const std::size_t piece = flat({64, 64}, 0).bytes();
        RenderCache first(3 * piece);
        std::unique_ptr<RenderCache> second = first.sibling();
        for (RenderCache* cache : {&first, second.get()}) QVERIFY(!fetch(*cache, 0) && !fetch(*cache, 1));
        QCOMPARE(first.bytes(), 3 * piece);
        second.reset();
        QCOMPARE(first.bytes(), piece);
        QVERIFY(fetch(first, 1) && !fetch(first, 0));
    }

    void draggingTheAmountOrTheOpacityDoesNotFilterAgain() {
        Document document = documentOf(photoPixels(), {watchedStep()});
        RenderCache cache(10'000'000);
        const Document solved = document;
        const auto show = [&] {
            return Renderer(document, cache, {.edited = 0, .solved = &solved})
                .render({0, 0, 160, 120})
                .colour;
        };
        show();
        document.steps[0].set("amount", 2.1);
        show();
        watchedRegions.clear();
        document.steps[0].set("amount", 3);
        QCOMPARE_EQ(
            worstDifference(*show(), rendered({document.source, {makeStep("detail").set("amount", 3)}})),
            0.F);
        document.steps[0].opacity = 0.5;
        show();
        QVERIFY(watchedRegions.empty());
        document.steps[0].set("radius", 4);
        show();
        QCOMPARE(watchedRegions.size(), 1U);
    }

    void aDiagonalPanRendersOnlyWhatComesIntoView() {
        const Document document =
            documentOf(photoPixels(), {watchedStep(), makeStep("adjust").set("exposure", 1)});
        RenderCache cache(10'000'000);
        Renderer(document, cache, {.edited = 1}).render({0, 0, 100, 100});
        watchedRegions.clear();
        const Pixels pixels = Renderer(document, cache, {.edited = 1}).render({10, 10, 110, 110});
        QVERIFY(watchedRegions == (std::vector{Rect{10, 100, 110, 110}, Rect{100, 10, 110, 100}}));
        QCOMPARE_EQ(worstDifference(*pixels.colour, rendered(document)), 0.F);
    }

    void aMaskedStepRunsOnlyInsideItsMask() {
        Document document = documentOf(photoPixels(), {watchedStep()});
        document.steps[0].mask = boxAround({100, 30}, 20);
        const Image result = rendered(document);
        QVERIFY(watchedRegions == (std::vector{Rect{100, 30, 120, 50}}));
        Image expected = document.photo().colour.whole()->copy();
        expected.paste(rendered({document.source, {makeStep("detail")}}).copy({100, 30, 120, 50}));
        VERIFY_BELOW(worstDifference(result, expected), 1e-6);
        RenderCache cache(0);
        Renderer(document, cache, {}).render({0, 0, 80, 120});
        QCOMPARE(watchedRegions.size(), 1U);
    }

    void stepsUnderMattesDoNotRepeatEachOthersWork() {
        Document document = documentOf(photoPixels(), {watchedStep()});
        for (int i = 0; i < 5; ++i) {
            Step& step = document.steps.emplace_back(makeStep("adjust").set("exposure", 0.1));
            step.mask = {{makePart("quick").set("box", Points{{30. + i, 20}, {130, 100}})}};
        }
        RenderCache cache(0);
        Renderer(document, cache, {}).render({0, 0, 160, 120});
        watchedRegions.clear();
        Renderer(document, cache, {}).render({0, 0, 160, 120});
        QCOMPARE(watchedRegions.size(), 1U);
    }

    void maskedStepsThatReadBeyondATileDoNotRepeatEachOthersWork() {
        Document document = documentOf(photoPixels(), {watchedStep()});
        for (int i = 0; i < 5; ++i)
            document.steps.emplace_back(makeStep("despeckle")).mask = boxAround({60, 40}, 40);
        RenderCache cache(0);
        Renderer renderer(document, cache, {});
        renderer.analyse();
        watchedRegions.clear();
        renderer.render({0, 0, 80, 120});
        QCOMPARE(watchedRegions.size(), 1U);
    }

    void stackedRetouchingDoesNotMultiplyTheWork() {
        Document document = documentOf(photoPixels(), {watchedStep()});
        for (int i = 0; i < 8; ++i) {  // Each step heals two spots from each other.
            Step& heal = document.steps.emplace_back(makeStep("heal"));
            for (const double x : {40, 100}) {
                const SharedStroke dab({.width = 10, .samples = {{{x, 40}}}});
                heal.addItem("spots").set("strokes", Strokes{dab}).set("x", 140 - 2 * x);
            }
        }
        RenderCache cache(0);
        Renderer(document, cache, {}).render({0, 0, 70, 120});
        VERIFY_BELOW(watchedRegions.size(), 30);
    }

    void aStraightenedExportRendersLessThanThePhotosArea() {
        const Size size{3200, 2200};
        const Document document =
            withPicture(flat({8, 8}, 0), [&](Picture& picture) { picture.colour = share(flat(size, 0.5F)); });
        RenderCache cache(0);
        withThreads(2, [&] {
            Renderer renderer(
                {document.source, {watchedStep().set("radius", 1), makeStep("crop").set("angle", 8)}}, cache,
                {});
            renderer.renderTiles(renderer.size(), renderer.size().rect(), [](const Pixels&, Rect) {});
        });
        double area = 0;
        for (const Rect region : watchedRegions) area += double(region.area());
        VERIFY_BELOW(area / double(size.area()), 1);
    }

    void opacityMixesWithTheInput() {
        Document document = documentOf(photoPixels(), {makeStep("detail").set("amount", 3)});
        document.steps[0].opacity = 0.5;
        VERIFY_BELOW(0.01, worstDifference(rendered(document), *document.photo().colour.whole()));
        VERIFY_BELOW(worstDifference(rendered(document), rendered({document.source, {makeStep("detail")}})),
                     1e-5);
    }

    void tilesJoinWithoutSeamsAndResizingComesLast() {
        const Document document = documentOf(photoPixels({2100, 2000}), {makeStep("detail")});
        const Size to{700, 667};
        Image joined(to, 3);
        int tiles = 0;
        RenderCache cache(0);
        const auto take = [&](const Pixels& pixels, Rect) {
            joined.paste(*pixels.colour);
            ++tiles;
        };
        withThreads(2, [&] { Renderer(document, cache, {}).renderTiles(to, to.rect(), take); });
        QVERIFY(tiles > 1);
        QCOMPARE_EQ(worstDifference(joined, reduceImage(rendered(document), to, to.rect())), 0.F);
    }

    void aCancelledExportWritesNothing() {
        const std::stop_source source;
        const ExportOptions options{.progress = [&](double) { source.request_stop(); },
                                    .stop = source.get_token()};
        QVERIFY_THROWS_EXCEPTION(
            Cancelled, exportDocument(documentOf(photoPixels()), scratch_ / "cancelled.png", options));
        QVERIFY(!std::filesystem::exists(scratch_ / "cancelled.png"));
    }
};

EDGEWISE_TEST(RenderTest)

}  // namespace edgewise

#include "render_test.moc"
