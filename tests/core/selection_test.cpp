// Selection shapes: Quick select, gradients, and ranges of lightness and colour.

#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/render/selection_pictures.h"
#include "core/storage/recipe.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/suite.h"

namespace edgewise {

class SelectionTest : public QObject {
    Q_OBJECT

    static Image coverageOf(const Selection& selection, const Image& photo) {
        return rendered(maskPicture(documentOf(photo).source, selection));
    }
    /// Which part of a simple figure covers a point: 0 is the ground, 1 its body and 2 its head. The figure
    /// is centred on the origin, and 70 units high.
    static int figureAt(Point at) {
        return std::hypot(at.x, at.y + 20) < 14 ? 2 : std::abs(at.x) < 20 && at.y > -8 && at.y < 36 ? 1 : 0;
    }
    static Image photoOfFigure(Size size, Point middle, double unit) {
        const Image grain = noise(size, 1, 1, 0.06F);
        return drawn(size, 3, [&](int c, int x, int y) {
            return grain(0, x, y) +
                   (figureAt((Point{x + 0.5, y + 0.5} - middle) * (1 / unit)) == (c + 2) % 3 ? 0.6F : 0.3F);
        });
    }

private Q_SLOTS:
    void aBoxTakesTheWholeSubjectAndAStrokeOnlyItsPart() {
        const Image photo = photoOfFigure({500, 400}, {250, 200}, 3);
        const Image boxed =
            coverageOf({{makePart("quick").set("box", Points{{175, 85}, {325, 320}})}}, photo);
        QCOMPARE((std::array{boxed(0, 250, 130), boxed(0, 200, 300), boxed(0, 195, 110)}),
                 (std::array{1.F, 1.F, 0.F}));
        const SharedStroke onBody({.width = 10, .samples = {{{220, 200}}, {{280, 210}}}});
        const Image stroked = coverageOf({{makePart("quick").set("strokes", Strokes{onBody})}}, photo);
        QCOMPARE((std::array{stroked(0, 250, 130), stroked(0, 200, 300), stroked(0, 100, 300)}),
                 (std::array{0.F, 1.F, 0.F}));
    }

    void aSmallThingInALargePhotoGetsAnExactOutline() {
        const Point middle{1900, 700};
        const SharedStroke dab({.width = 6, .samples = {{middle}, {middle + Point{4, 15}}}});
        const Image mask = coverageOf({{makePart("quick").set("strokes", Strokes{dab})}},
                                      photoOfFigure({3000, 2000}, middle, 1));
        const Image near = mask.copy({1850, 650, 1950, 750});
        VERIFY_BELOW(26, psnr(near, computeImage(near, 3, [&](int, int x, int y) {
                                  return float(figureAt(Point{x + 0.5, y + 0.5} - middle) == 1);
                              })));
    }

    void aQuickStrokeOnlyAddsAndOneThatErasesOnlyRemoves() {
        const Image photo = photoPixels({320, 240});
        for (unsigned seed = 0; seed < 4; ++seed) {
            RandomEdits random(seed);
            SelectionPart part = makePart("quick");
            if (seed % 2 == 1) part.set("box", Points{{60, 40}, {260, 200}});
            Image before = coverageOf({{part}}, photo);
            std::array<int, 2> changes{};
            for (int i = 0; i < 6; ++i) {
                const bool erases = i > 0 && (i == 3 || random.chance(0.4));
                const Point from = random.within({200, 160}) + Point{60, 40};
                const Point to = from + Point{random.between(-60, 60), random.between(-60, 60)};
                part.strokes("strokes").emplace_back(
                    Stroke{.kind = erases ? Stroke::Kind::Erase : Stroke::Kind::Paint,
                           .width = random.between(3, 20),
                           .samples = {{from}, {to}}});
                Image after = coverageOf({{part}}, photo);
                const cv::Mat gained = asMat(after) > asMat(before), lost = asMat(after) < asMat(before);
                QCOMPARE(cv::countNonZero(erases ? gained : lost), 0);
                changes[erases ? 1 : 0] += cv::countNonZero(erases ? lost : gained);
                before = std::move(after);
            }
            QVERIFY(changes[0] > 0 && changes[1] > 0);
        }
    }

    void quickStrokesAddAndRemoveWholePartsWithoutSeams() {
        const Image photo = photoOfFigure({1000, 800}, {500, 400}, 6);
        const SharedStroke onBody({.width = 20, .samples = {{{440, 450}}, {{560, 470}}}}),
            onHead({.width = 20, .samples = {{{480, 280}}, {{520, 280}}}}),
            offBody({.kind = Stroke::Kind::Erase, .width = 40, .samples = onBody->samples});
        const auto coverage = [&](const Strokes& strokes) {
            return coverageOf({{makePart("quick").set("strokes", strokes)}}, photo);
        };
        const Rect neck{480, 260, 520, 500}, body{370, 390, 630, 630};
        const Image both = coverage({onBody, onHead}), head = coverage({onBody, onHead, offBody});
        QCOMPARE_EQ(worstDifference(both.copy(neck), flat(photo.frame(), 1)), 0.F);
        QCOMPARE_EQ(worstDifference(head.copy(body), flat(photo.frame(), 0)), 0.F);
        QCOMPARE(head(0, 500, 230), 1.F);
    }

    void aStrokeAroundTheBackgroundTakesItUpToThePhotosBorder() {
        const Image photo = samplePixels("chelsea.png", {0, 0, 450, 300});
        const SharedStroke around(
            {.width = 6, .samples = {{{35, 35}}, {{415, 35}}, {{415, 265}}, {{35, 265}}, {{35, 35}}}}),
            middle({.kind = Stroke::Kind::Erase, .width = 6, .samples = {{{170, 115}}, {{310, 135}}}});
        const Image mask = coverageOf({{makePart("quick").set("strokes", Strokes{around, middle})}}, photo);
        for (const Rect side : mask.bounds().without(mask.bounds().grown(-10)))
            VERIFY_BELOW(0.95, cv::mean(asMat(mask)(placeIn(mask, side)))[0]);
    }

    void gradientsFadeAsDrawnAndIntersect() {
        const Image photo = flat({200, 200}, 0.5F);
        Selection selection{{makePart("linear").set("x", 50.5).set("to-x", 150.5)}};
        const auto at = [&](int x, int y) { return coverageOf(selection, photo)(0, x, y); };
        QCOMPARE((std::array{at(50, 9), at(100, 190), at(150, 70)}), (std::array{1.F, 0.5F, 0.F}));
        SelectionPart& radial = selection.parts.emplace_back(makePart("radial"));
        radial.set("x", 100)
            .set("y", 100)
            .set("radius-x", 90)
            .set("radius-y", 30)
            .set("angle", 90)
            .set("softness", 0.2);
        radial.join = SelectionPart::Join::Intersect;
        QCOMPARE((std::array{at(100, 160), at(50, 100)}), (std::array{0.5F, 0.F}));

        Step step = makeStep("adjust");
        step.mask = selection;
        QVERIFY(decodeRecipe(encodeRecipe({step})).at(0) == step);
        Bytes both = encodeRecipe({step});
        both.replace(both.rfind("\"subtract\": false"), 17, "\"subtract\": true");
        VERIFY_CONTAINS(errorFrom([&] { decodeRecipe(both); }), "cannot go with");
    }

    void aPointAtMinusZeroIsTheSameAfterSaving() {
        Step step = makeStep("adjust");
        step.mask = {{makePart("polygon").set("points", Points{{-0., 1}, {5, -0.}, {9, 9}}),
                      makePart("brush").set("strokes", Strokes{SharedStroke({.samples = {{{-0., -0.}}}})})}};
        QVERIFY(decodeRecipe(encodeRecipe({step})).at(0) == step);
    }

    void rangesSelectSimilarTonesAndSimilarColoursInAnyLight() {
        const Image ramp = drawn({101, 4}, 3, [](int, int x, int) { return float(x) / 100; });
        const Image tones =
            coverageOf({{makePart("lightness").set("darkest", 0.4).set("lightest", 0.6)}}, ramp);
        QCOMPARE((std::array{tones(0, 20, 0), tones(0, 41, 0), tones(0, 59, 0), tones(0, 80, 0)}),
                 (std::array{0.F, 1.F, 1.F, 0.F}));
        QVERIFY(tones(0, 33, 0) > 0.3F && tones(0, 33, 0) < 0.7F);

        constexpr std::array<Rgb, 3> kPatches{
            {{0.8F, 0.3F, 0.2F}, {0.68F, 0.25F, 0.16F}, {0.3F, 0.6F, 0.2F}}};
        const Image patches = drawn({60, 20}, 3, [&](int c, int x, int) { return kPatches[x / 20][c]; });
        const Image reds = coverageOf({{makePart("colour").set("points", Points{{10, 10}})}}, patches);
        QCOMPARE((std::array{reds(0, 5, 5), reds(0, 30, 5), reds(0, 50, 5)}), (std::array{1.F, 1.F, 0.F}));
    }
};

EDGEWISE_TEST(SelectionTest)

}  // namespace edgewise

#include "selection_test.moc"
