// The Remove step, which fills a hole from the rest of the photo.

#include "core/steps/remove.h"

#include "core/base/parallel.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/render/renderer.h"
#include "core/solve/removal/holes.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class RemoveTest : public QObject {
    Q_OBJECT

    static SelectionPart strokeFrom(Point from, Point to, double width) {
        return makePart("brush").set(
            "strokes", Strokes{SharedStroke(Stroke{.width = width, .samples = {{from}, {to}}})});
    }

    static Step removing(std::vector<SelectionPart> parts) {
        return makeStep("remove").set("region", Selection{std::move(parts)});
    }

    /// Paints a green blot on the picture, and returns the result of removing it.
    static Image withBlotRemoved(const Image& clean, Point centre, double radius,
                                 const Image* alpha = nullptr) {
        const Image spoilt = computeImage(clean, 3, [&](int c, int x, int y) {
            return (Point{x + 0.5, y + 0.5} - centre).length() < radius ? float(c % 2) : clean(c, x, y);
        });
        return rendered(documentOf(spoilt, {removing({strokeFrom(centre, centre, 2 * radius + 2)})}, alpha));
    }

    /// The mean absolute difference between horizontal neighbours in the green channel.
    static double grainOf(const Image& image, Rect part) {
        double sum = 0;
        for (int y = part.top; y < part.bottom; ++y) {
            for (int x = part.left; x < part.right; ++x) sum += std::abs(image(1, x, y) - image(1, x + 1, y));
        }
        return sum / double(part.area());
    }

private Q_SLOTS:
    void anEdgeAndALineRunOnThroughTheHole() {
        const Image clean = drawn({300, 240}, 3, [](int, int x, int y) {
            return std::abs(y - 132) < 2 ? 0.9F : 2 * y < x + 70 ? 0.6F : 0.2F;
        });
        VERIFY_BELOW(22, psnr(withBlotRemoved(clean, {130, 112}, 24).copy({106, 88, 154, 136}), clean));
    }

    void aBeamThatNarrowsKeepsBothItsEdgesStraight() {
        const Image grain = noise({900, 700}, 1, 1, 0.04F);
        const Image clean = drawn({900, 700}, 3, [&](int, int x, int y) {
            const double top = 40 + 0.55 * x, bottom = 50 + 0.68 * x;
            return grain(0, x, y) + (y < top ? 0.6F : y < bottom ? 0.4F : 0.15F);
        });
        const Image result =
            rendered(documentOf(clean, {removing({strokeFrom({450, 240}, {450, 420}, 150)})}));
        VERIFY_BELOW(29, psnr(result.copy({375, 165, 525, 495}), clean));
    }

    void aHorizonThatLeansALittleHasNoSteps() {
        const auto heightAt = [](int x) { return 300.3F + 0.008F * float(x); };
        const Image grain = noise({1600, 700}, 1, 1, 0.02F);
        const Image clean = drawn({1600, 700}, 3, [&](int, int x, int y) {
            return grain(0, x, y) + 0.15F + 0.5F * smoothStep(-1.5F, 1.5F, float(y) - heightAt(x));
        });
        const Image result =
            rendered(documentOf(clean, {removing({strokeFrom({650, 300}, {950, 300}, 260)})}));
        float worst = 0;
        for (int x = 500; x < 1100; ++x) {
            float excess = 0;
            for (int y = 295; y < 320; ++y) excess += result(1, x, y) - clean(1, x, y);
            worst = greater(worst, std::abs(excess) / 0.5F);
        }
        VERIFY_BELOW(worst, 0.8);  // In pixels.
    }

    void noTwigIsCopiedTwice() {
        // Each twig has a colour of its own, and they stand in a band that crosses the hole.
        const Image grain = noise({900, 400}, 1, 1, 0.05F), tints = noise({900, 3}, 1, 2, 0.6F);
        const Image photo = drawn({900, 400}, 3, [&](int c, int x, int y) {
            const bool isTwig = std::abs(y - 200) < 30 && x % 30 < 8;
            return isTwig ? 0.4F + tints(0, x / 30, c) : 0.2F + grain(0, x, y);
        });
        const Image result =
            rendered(documentOf(photo, {removing({strokeFrom({450, 150}, {450, 250}, 200)})}));
        // How many columns of the hole show each twig, which is 8 wide.
        std::map<int, int> copies;
        for (int x = 350; x < 550; ++x) {
            if (result(1, x, 200) < 0.35F) continue;
            const auto unlikeness = [&](int twig) {
                float sum = 0;
                for (int c = 0; c < 3; ++c) sum += square(result(c, x, 200) - photo(c, twig * 30, 200));
                return sum;
            };
            int likest = 0;
            for (int twig = 1; twig < 30; ++twig)
                likest = unlikeness(twig) < unlikeness(likest) ? twig : likest;
            ++copies[likest];
        }
        VERIFY_BELOW(3, int(copies.size()));
        for (const auto& [twig, columns] : copies) VERIFY_BELOW(columns, 13);
    }

    void tryingAnotherChangesOnlyTheLastHole() {
        for (const double width : {8., 70.}) {
            Document document =
                documentOf(photoPixels({600, 200}), {removing({strokeFrom({80, 90}, {90, 100}, width),
                                                               strokeFrom({500, 60}, {510, 130}, width)})});
            const Image first = rendered(document);
            retryLastFill(document.steps[0], {600, 200});
            const Image second = rendered(document);
            QCOMPARE_EQ(worstDifference(second.copy({0, 0, 300, 200}), first), 0.F);
            VERIFY_BELOW(0.02, worstDifference(second, first));
        }
    }

    void whatIsBroughtBackFromAnyMatteComesBack() {
        const Image photo = drawn({600, 400}, 3, [](int, int x, int y) {
            return std::abs(x - 300) < 60 && std::abs(y - 200) < 60 ? 0.9F : 0.2F;
        });
        SelectionPart back = strokeFrom({300, 150}, {300, 250}, 8);
        back.join = SelectionPart::Join::Subtract;
        const Step step = removing(
            {makePart("polygon").set("points", Points{{240, 140}, {360, 140}, {360, 260}, {240, 260}}),
             makePart("matte").set("also", "outline"), back});
        VERIFY_BELOW(worstDifference(rendered(documentOf(photo, {step})).copy({298, 160, 302, 240}), photo),
                     1e-4);
    }

    void grainAndGradientsContinueThroughTheHole() {
        const Image grain = noise({400, 300}, 1, 1, 0.1F);
        const Image clean = drawn(
            {400, 300}, 3, [&](int, int x, int y) { return 0.1F + float(x + y) / 1000 + grain(0, x, y); });
        const Image result = withBlotRemoved(clean, {200, 150}, 50);
        const Rect middle{170, 120, 230, 180};
        VERIFY_BELOW(std::abs(grainOf(result, middle) / grainOf(clean, middle) - 1), 0.25);
        VERIFY_BELOW(worstDifference(shrinkImage(result, 20), shrinkImage(clean, 20)), 0.03);
        VERIFY_BELOW(worstDifference(result.copy({0, 0, 148, 300}), clean), 1e-4);
    }

    void aDeepHoleKeepsTheHorizonAndCopiesNoBystander() {
        const Image grain = noise({900, 600}, 1, 1, 0.1F);
        const auto scenery = [&](int c, int x, int y) {
            return y < 300 ? 0.1F + 0.1F * float(c % 2) : 0.6F + grain(0, x, y);
        };
        const Image photo = drawn({900, 600}, 3, [&](int c, int x, int y) {
            return std::abs(x - 200) < 40 && y > 150 ? float(c == 0) : scenery(c, x, y);
        });
        const Image result =
            rendered(documentOf(photo, {removing({strokeFrom({700, 150}, {700, 600}, 330)})}));
        VERIFY_BELOW(20, psnr(result.copy({520, 0, 900, 600}), drawn({900, 600}, 3, scenery)));
    }

    void transparentPixelsAreNotCopiedIntoTheHole() {
        const Image clean = drawn({200, 200}, 3, [](int, int x, int) { return x < 110 ? 0.3F : 1.F; });
        const Image alpha = drawn({200, 200}, 1, [](int, int x, int) { return float(x < 110); });
        VERIFY_BELOW(
            worstDifference(withBlotRemoved(clean, {95, 100}, 25, &alpha).copy({60, 60, 110, 140}), clean),
            0.01);
    }

    void aHoleInTheCornerIsFilledAndOneOverEverythingIsLeft() {
        VERIFY_BELOW(worstDifference(withBlotRemoved(flat({90, 70}, 0.4F), {0, 0}, 40), flat({90, 70}, 0.4F)),
                     0.003);
        const Document all =
            documentOf(photoPixels(), {makeStep("remove").set("region", selectEverything())});
        QCOMPARE_EQ(worstDifference(rendered(all), rendered({all.source})), 0.F);
    }

    void aWireAcrossThePhotoIsSolvedInPartsThatJoin() {
        const Size size{1700, 200};
        const Image wire =
            drawn(size, 1, [](int, int x, int y) { return float(std::abs(y - 20 - x / 12) < 3); });
        const std::vector<Hole> holes = findHoles(wire, 1, size);
        QCOMPARE(holes.size(), 3U);
        for (int x = 0; x < size.width; ++x) {
            const Point at{x + 0.5, 20.5 + x / 12.};
            float total = 0;
            for (const Hole& hole : holes) total += hole.box.contains(x, int(at.y)) ? hole.shareAt(at) : 0;
            VERIFY_BELOW(std::abs(total - 1), 1e-5);
        }
        const Image clean = photoPixels(size);
        const Image spoilt = computeImage(
            clean, 3, [&](int c, int x, int y) { return wire(0, x, y) > 0 ? 0 : clean(c, x, y); });
        const Image result = rendered(documentOf(spoilt, {removing({strokeFrom({0, 20}, {1700, 162}, 8)})}));
        VERIFY_BELOW(psnr(spoilt, clean) + 15, psnr(result, clean));
    }

    void anotherStrokeNeitherChangesNorRecomputesAFarFill() {
        const Document first =
            documentOf(photoPixels({600, 200}), {removing({strokeFrom({80, 90}, {90, 100}, 30)})});
        Document second = first;
        second.steps[0].selection("region").parts.push_back(strokeFrom({500, 90}, {510, 100}, 30));
        RenderCache cache(100'000'000);
        const Rect left{0, 0, 300, 200};
        const SharedImage before = Renderer(first, cache, {}).render(left).colour;
        Renderer renderer(second, cache, {});
        renderer.analyse();
        const std::size_t bytesBefore = cache.bytes();
        QCOMPARE_EQ(worstDifference(*renderer.render(left).colour, *before), 0.F);
        QCOMPARE(cache.bytes(), bytesBefore);
    }

    void aLargeHoleIsTheSameToTheBitOnAnyThreads() {
        const Document document =
            documentOf(photoPixels({700, 500}), {removing({strokeFrom({300, 250}, {400, 250}, 160)})});
        Image one, three;
        withThreads(1, [&] { one = rendered(document); });
        withThreads(3, [&] { three = rendered(document); });
        QCOMPARE_EQ(worstDifference(one, three), 0.F);
        VERIFY_BELOW(0.1, worstDifference(one, rendered({document.source})));
    }
};

EDGEWISE_TEST(RemoveTest)

}  // namespace edgewise

#include "remove_test.moc"
