// Selections and masks, segmentation into regions, and pasting with Poisson blending.

#include "core/document/registry.h"
#include "core/edit/coverage.h"
#include "core/image/colour_models.h"
#include "core/render/selection_pictures.h"
#include "core/solve/regions/normalized_cut.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/suite.h"

namespace edgewise {

class CompositeTest : public QObject {
    Q_OBJECT

    static SelectionPart box(double left, double top, double right, double bottom, bool subtracts = false) {
        SelectionPart part = makePart("polygon");
        if (subtracts) part.join = SelectionPart::Join::Subtract;
        return part.set("points", Points{{left, top}, {right, top}, {right, bottom}, {left, bottom}});
    }
    static Image coverageOf(const Selection& selection, const Image& photo) {
        return rendered(maskPicture(documentOf(photo).source, selection));
    }
    static Step paste(const Image& source, Selection region) {
        Step step = makeStep("paste").attach("source", assetFromPixels("source.png", source));
        return step.set("region", std::move(region));
    }

    /// Seamless cloning solved the slow, plain way: 1,500 sweeps of successive over-relaxation (Gauss-Seidel
    /// with a factor of 1.8) on the offset that is added to the source.
    static Image poissonReference(const Image& target, const Image& source, const Image& inside) {
        Image offset =
            computeImage(target, 3, [&](int c, int x, int y) { return target(c, x, y) - source(c, x, y); });
        for (int sweep = 0; sweep < 1500; ++sweep) {
            for (int i = 0; i < 3 * target.frame().area(); ++i) {
                const int c = i % 3, x = i / 3 % target.width(), y = i / 3 / target.width();
                if (inside(0, x, y) < 0.5F) continue;
                float sum = 0, count = 0;
                for (const auto& [u, v] : {std::pair{x - 1, y}, {x + 1, y}, {x, y - 1}, {x, y + 1}}) {
                    if (!target.bounds().contains(u, v)) continue;
                    sum += offset(c, u, v);
                    ++count;
                }
                offset(c, x, y) += 1.8F * (sum / count - offset(c, x, y));
            }
        }
        return computeImage(target, 3,
                            [&](int c, int x, int y) { return source(c, x, y) + offset(c, x, y); });
    }

private Q_SLOTS:
    void partsAddSubtractInvertGrowAndFeather() {
        const Image photo = flat({100, 100}, 0.5F);
        Selection selection{{box(20, 20, 80.5, 80), box(40, 40, 60, 60, true)}};
        const auto at = [&](int x, int y) { return coverageOf(selection, photo)(0, x, y); };
        QCOMPARE((std::array{at(19, 30), at(20, 30), at(80, 30), at(50, 50)}),
                 (std::array{0.F, 1.F, 0.5F, 0.F}));
        selection.grow = 5;
        QCOMPARE((std::array{at(14, 30), at(15, 30)}), (std::array{0.F, 1.F}));
        selection.parts.push_back(makePart("invert"));
        selection.grow = 0;
        selection.feather = 6;
        QVERIFY(at(5, 30) == 1 && at(30, 30) == 0 && std::abs(at(19, 30) + at(20, 30) - 1) < 0.01F &&
                at(17, 30) < 0.9F);
    }

    void aMaskedStepLeavesTheRestExactlyAlone() {
        Document document = documentOf(photoPixels(), {makeStep("detail")});
        const Image everywhere = rendered(document);
        VERIFY_BELOW(0.01,
                     worstDifference(everywhere.copy({0, 0, 80, 120}), *document.photo().colour.whole()));
        document.steps[0].mask = {{box(0, 0, 80, 120)}};
        const Image masked = rendered(document);
        VERIFY_BELOW(worstDifference(masked.copy({0, 0, 80, 120}), everywhere), 1e-6);
        QCOMPARE_EQ(worstDifference(masked.copy({80, 0, 160, 120}), *document.photo().colour.whole()), 0.F);
    }

    void oneQuickStrokeTakesAnObjectToItsEdgesAtFullResolution() {
        const auto inDisc = [](int x, int y) { return std::hypot(x - 500, y - 400) < 250; };
        const Image grain = noise({1200, 800}, 3, 1, 0.04F);
        const Image photo = drawn({1200, 800}, 3, [&](int c, int x, int y) {
            return grain(c, x, y) + (inDisc(x, y) == (c == 0) ? 0.6F : 0.35F);
        });
        const SharedStroke stroke({.width = 12, .samples = {{{420, 380}}, {{560, 420}}}});
        const Image mask = coverageOf({{makePart("quick").set("strokes", Strokes{stroke})}}, photo);
        VERIFY_BELOW(
            35, psnr(mask, drawn({1200, 800}, 3, [&](int, int x, int y) { return float(inDisc(x, y)); })));
    }

    void theAffinityIsSymmetric() {
        const Affinity affinity(greyImage(photoPixels({40, 30})), {.radius = 4});
        RandomEdits random(1);
        std::vector<double> a(1200), b(1200);
        for (auto* vector : {&a, &b}) std::ranges::generate(*vector, [&] { return random.between(-1, 1); });
        std::vector<double> timesA = a, timesB = b;
        affinity.multiply(timesA);
        affinity.multiply(timesB);
        VERIFY_BELOW(std::abs(std::inner_product(a.begin(), a.end(), timesB.begin(), 0.) -
                              std::inner_product(b.begin(), b.end(), timesA.begin(), 0.)),
                     1e-3);
    }

    void regionsFollowObjectsAndAreTheSameEachTime() {
        const auto labelOf = [](int x, int y) {
            return y > 70 ? 2 : std::hypot(x - 90, y - 35) < 25 ? 1 : 0;
        };
        const Image grain = noise({160, 120}, 3, 2, 0.1F);
        const Source photo = documentOf(drawn({160, 120}, 3, [&](int c, int x, int y) {
                                 return grain(c, x, y) + (labelOf(x, y) == c ? 0.7F : 0.3F);
                             })).source;
        const Image labels = rendered(labelPicture(photo, 3));
        VERIFY_BELOW(64, psnr(labels, drawn({160, 120}, 3,
                                            [&](int, int x, int y) { return float(labelOf(x, y)) / 255; })));
        QCOMPARE_EQ(worstDifference(labels, rendered(labelPicture(photo, 3))), 0.F);
        for (const Size tiny : {Size{1, 1}, {1, 90}, {5, 4}})
            QCOMPARE_EQ(rendered(labelPicture(documentOf(noise(tiny, 3, 1)).source, 4))(0, 0, 0), 0.F);
    }

    void anyShapeMatchesThePoissonSolutionAndNothingElseChanges() {
        const Image target = photoPixels({61, 47}), source = samplePixels("coffee.png", {250, 200, 311, 247});
        const std::vector<std::vector<SelectionPart>> shapes{
            {box(5, 5, 50, 40), box(20, 15, 30, 25, true)},
            {box(3, 3, 20, 20), box(30, 25, 58, 44)},
            {box(4, 20, 55, 21), box(30, 2, 31, 45), box(9, 9, 10, 10)},
            {box(0, 0, 40, 30)},
            {box(0, 0, 61, 47), box(30, 20, 31, 21, true)}};
        for (const auto& parts : shapes) {
            const Image inside = coverageOf({parts}, target);
            const Document document = documentOf(target, {paste(source, {parts})});
            const Image result = rendered(document);
            const Image reference = poissonReference(target, source, inside);
            VERIFY_BELOW(std::max(50., psnr(target, reference) + 20), psnr(result, reference));
            const SharedImage photo = document.photo().colour.whole();
            QCOMPARE(worstDifference(computeImage(result, 3,
                                                  [&](int c, int x, int y) {
                                                      return (inside(0, x, y) > 0 ? *photo : result)(c, x, y);
                                                  }),
                                     *photo),
                     0.F);
        }
    }

    void aPastedRegionMayBeEmptyOffTheCanvasOrTheWholePhoto() {
        const Image target = photoPixels({60, 40}), source = noise({60, 40}, 3, 1);
        VERIFY_BELOW(worstDifference(rendered(documentOf(target, {paste(source, {})})), target), 1e-6);
        VERIFY_BELOW(
            worstDifference(rendered(documentOf(target, {paste(source, selectEverything()).set("x", -900)})),
                            target),
            1e-6);
        VERIFY_BELOW(
            worstDifference(rendered(documentOf(target, {paste(source, selectEverything())})), source), 1e-6);
    }

    void eachPasteModeTakesItsOwnPartOfTheSource() {
        const Image red = drawn({60, 60}, 3, [](int c, int x, int y) {
            return c == 0 && std::hypot(x - 30, y - 30) < 8 ? 0.9F : 0.5F;
        });
        const Step step = paste(red, {{box(10, 10, 50, 50)}});
        const auto middle = [](const Step& each, int c) {
            return rendered(documentOf(flat({60, 60}, 0.2F), {each}))(c, 30, 30);
        };
        VERIFY_BELOW(std::abs(middle(step, 0) - 0.6), 0.005);
        VERIFY_BELOW(std::abs(middle(Step(step).set("own-colours", 1), 0) - 0.9), 0.001);
        const Step texture = Step(step).set("mode", "texture");
        VERIFY_BELOW(std::abs(middle(texture, 0) - middle(texture, 2)), 0.005);
        VERIFY_BELOW(0.25, middle(texture, 0));

        // The photo's stripes show through the source's flat parts, and the source's disc through the
        // stripes.
        const Image stripes = drawn({60, 60}, 3, [](int, int, int y) { return 0.2F + 0.02F * float(y % 2); });
        const Image mixed = rendered(documentOf(stripes, {Step(step).set("mode", "mixed")}));
        VERIFY_BELOW(std::abs(mixed(1, 14, 31) - mixed(1, 14, 30) - 0.02), 0.002);
        VERIFY_BELOW(0.55, mixed(0, 30, 30));
    }

    void softAlphaIsHonouredInEveryBlend() {
        const Image alpha =
            drawn({60, 60}, 1, [](int, int x, int y) { return std::hypot(x - 30, y - 30) < 25 ? 0.4F : 0; });
        const Image source = drawn(
            {60, 60}, 3, [](int, int x, int y) { return std::hypot(x - 30, y - 30) < 8 ? 0.9F : 0.5F; });
        Step step = makeStep("paste").attach("source", assetFromPixels("smoke.png", source, &alpha));
        for (const auto& [own, expected] : {std::pair{0., 0.36}, {1., 0.48}})
            VERIFY_BELOW(std::abs(rendered(documentOf(flat({60, 60}, 0.2F), {step.set("own-colours", own)}))(
                                      0, 30, 30) -
                                  expected),
                         0.005);
    }

    void matchingTheLightShiftsAllOfTheRegionAlike() {
        const Image dusk = drawn({60, 60}, 3, [](int c, int, int) { return 0.4F - 0.05F * float(c); });
        const Step step =
            paste(flat({60, 60}, 0.6F), {{box(10, 10, 50, 50)}}).set("own-colours", 1).set("match-light", 1);
        const Image result = rendered(documentOf(dusk, {step}));
        QVERIFY(result(0, 30, 30) < 0.5F && result(0, 30, 30) > result(2, 30, 30) + 0.04F);
        QCOMPARE(result(2, 10, 10), result(2, 30, 30));
    }

    void aMovedRegionLeavesItsPlaceFilledEvenOffTheCanvas() {
        const Image photo = drawn(
            {200, 100}, 3, [](int, int x, int y) { return std::hypot(x - 50, y - 50) < 15 ? 0.9F : 0.3F; });
        Step step = makeStep("paste").set("region", Selection{{box(30, 30, 70, 70)}}).set("fill", true);
        const Image moved = rendered(documentOf(photo, {step.set("x", 20)}));
        VERIFY_BELOW(std::abs(moved(0, 40, 50) - 0.3) + std::abs(moved(0, 80, 50) - 0.9), 0.005);
        VERIFY_BELOW(
            worstDifference(rendered(documentOf(photo, {step.set("x", 900)})), flat({200, 100}, 0.3F)),
            0.003);
    }

    void aSourceIsTurnedConvertedAndCutByItsAlpha() {
        const Image alpha =
            drawn({40, 40}, 1, [](int, int x, int y) { return float(x > 20 && x < 38 && y > 2 && y < 18); });
        Asset source = *assetFromPixels(
            "wide.png", drawn({40, 40}, 3, [](int c, int, int) { return c == 0 ? 0.8F : 0.3F; }), &alpha);
        source.picture.primaries = Primaries::displayP3();
        Step step = makeStep("paste").attach("source", std::make_shared<Asset>(source));
        step.set({{"own-colours", 1}, {"edge", 0}, {"angle", 90}, {"pivot-x", 20}, {"pivot-y", 20}});
        const Image result = rendered(documentOf(flat({40, 40}, 0), {step}));
        VERIFY_BELOW(
            std::abs(result(0, 30, 30) -
                     convertPrimaries(Rgb{0.8F, 0.3F, 0.3F}, Primaries::displayP3(), Primaries::srgb())[0]),
            1e-3);
        QCOMPARE_EQ(result(0, 30, 10), 0.F);
    }
};

EDGEWISE_TEST(CompositeTest)

}  // namespace edgewise

#include "composite_test.moc"
