// How a saved outline is finished and used. The outlines are made up, so no model is needed.

#include "core/document/edits.h"
#include "core/edit/coverage.h"
#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/render/renderer.h"
#include "core/selections/object.h"
#include "core/storage/recipe.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class ObjectShapeTest : public QObject {
    Q_OBJECT

    static constexpr Size kSize{1536, 1536};
    static constexpr float kRadius = 400;

    static float depthAt(int x, int y) { return kRadius - std::hypot(float(x) - 767.5F, float(y) - 767.5F); }
    /// The true alpha of a disc whose edge fades over this many pixels on each side.
    static Image discAlpha(float fade) {
        return drawn(kSize, 1, [=](int, int x, int y) { return smoothStep(-fade, fade, depthAt(x, y)); });
    }
    /// An orange, finely striped thing before a plain blue ground.
    static Image photoOf(const Image& alpha, float stripes = 0) {
        return withGrain(drawn(kSize, 3,
                               [&](int c, int x, int y) {
                                   return std::lerp(
                                       std::array{0.1F, 0.2F, 0.4F}[c],
                                       std::array{0.8F, 0.55F, 0.3F}[c] + stripes * std::sin(float(y)),
                                       alpha(0, x, y));
                               }),
                         0.004F);
    }
    /// A model's outline of the disc, which wanders by half a cell. With a `sign` of -1 it is of the ground.
    static SelectionPart roughDisc(float sign = 1) {
        CoarseOutline outline{kSize.rect(), cv::Mat1f(256, 256)};
        outline.logits.forEach([=](float& logit, const int* at) {
            logit = sign * within(2 * (depthAt(6 * at[1] + 3, 6 * at[0] + 3) / 6 +
                                       0.5F * std::sin(float(at[0] + at[1]) / 5)),
                                  -8, 8);
        });
        SelectionPart part = makePart("object");
        storeOutline(part, outline);
        return part;
    }
    static Image coverageOf(const SelectionPart& part, const Image& photo, int shrink = 1) {
        RenderCache cache(0);
        return renderCoverage({{part}}, Renderer(documentOf(photo), cache, {}).input(),
                              kSize.shrunk(shrink).rect(), shrink);
    }
    /// The summed error of alpha for each pixel of the disc's circumference.
    static double errorAlongEdge(const Image& alpha, const Image& truth) {
        return cv::norm(asMat(alpha), asMat(truth), cv::NORM_L1) / (6.28 * kRadius);
    }
    /// The disc with a hair that stands out 50 pixels to the right, along y = 768.
    static Image hairyAlpha() {
        Image alpha = discAlpha(0.7F);
        for (int x = 1160; x < 1218; ++x) alpha(0, x, 768) = greater(alpha(0, x, 768), 0.5F);
        return alpha;
    }

private Q_SLOTS:
    void aSharpEdgeComesOutCrispAndInItsPlace() {
        const Image truth = discAlpha(0.7F);
        VERIFY_BELOW(errorAlongEdge(coverageOf(roughDisc(), photoOf(truth)), truth), 0.25);
    }

    void aDefocusedEdgeComesOutSoft() {
        const Image truth = discAlpha(12), alpha = coverageOf(roughDisc(), photoOf(truth));
        // The best hard outline errs by 4.5.
        VERIFY_BELOW(errorAlongEdge(alpha, truth), 2);
    }

    void aWidelyDefocusedEdgeIsAsWideAsInThePhoto() {
        const Image truth = discAlpha(30);
        // The best hard outline errs by 11.
        VERIFY_BELOW(errorAlongEdge(coverageOf(roughDisc(), photoOf(truth)), truth), 2.5);
    }

    void aLooseHairIsKeptAndShowsInADraft() {
        const Image photo = photoOf(hairyAlpha(), 0.05F), alpha = coverageOf(roughDisc(), photo);
        VERIFY_BELOW(0.2, alpha(0, 1195, 768));
        VERIFY_BELOW(alpha(0, 1195, 774), 0.02);
        VERIFY_BELOW(0.05, coverageOf(roughDisc(), photo, 3)(0, 398, 256));
    }

    void furIsSoftOnBothSidesOfAFirmOutline() {
        // Hairs of two pixels, every seventh, from 15 pixels within the outline to 15 beyond.
        const Image truth = drawn(kSize, 1, [](int, int x, int y) {
            const bool isHair = int(kRadius * (4 + std::atan2(float(y) - 767.5F, float(x) - 767.5F))) % 7 < 2;
            return float(depthAt(x, y) > (isHair ? -15 : 15));
        });
        // The outline itself errs by 15.
        VERIFY_BELOW(errorAlongEdge(coverageOf(roughDisc(), photoOf(truth)), truth), 7);
    }

    void aWireBehindASmoothThingIsLeftOut() {
        VERIFY_BELOW(coverageOf(roughDisc(), photoOf(hairyAlpha()))(0, 1195, 768), 0.02);
    }

    void aBackdropLeavesOutWhatStandsBeforeIt() {
        const Image alpha = coverageOf(roughDisc(-1).set("backdrop", true), photoOf(hairyAlpha(), 0.05F));
        QCOMPARE_EQ(alpha(0, 768, 768), 0.F);
        QCOMPARE(alpha(0, 1535, 0), 1.F);
        VERIFY_BELOW(alpha(0, 1195, 768), 0.8);
    }

    void gapsCanBeOpened() {
        Image truth = discAlpha(0.7F);
        forEachPixel({1125, 750, 1145, 790}, [&](int x, int y) { truth(0, x, y) = 0; });
        const Image photo = photoOf(truth);
        VERIFY_BELOW(0.9, coverageOf(roughDisc(), photo)(0, 1135, 768));
        const Image opened = coverageOf(roughDisc().set("gaps", true), photo);
        VERIFY_BELOW(opened(0, 1135, 768), 0.3);
        VERIFY_BELOW(errorAlongEdge(opened, truth), 0.5);
    }

    void aRecipeHoldsTheOutline() {
        Step step = makeStep("adjust").set("exposure", 1);
        step.mask = {{roughDisc()}};
        const std::string recipe = encodeRecipe({step});
        VERIFY_BELOW(recipe.size(), 40'000);
        const Image photo = photoOf(discAlpha(1)), result = rendered(documentOf(photo, decodeRecipe(recipe)));
        QCOMPARE_EQ(worstDifference(result, rendered(documentOf(photo, {step}))), 0.F);
        VERIFY_BELOW(photo(2, 768, 768) + 0.1, result(2, 768, 768));
    }

    void onALargerPhotoItStillReachesTheFrame() {
        Step step = makeStep("adjust");
        step.mask = {{roughDisc(-1)}};
        const Steps steps = fitted({.steps = {step}, .size = kSize}, {6144, 6144}).steps;
        QVERIFY(outlineOfObject(steps.at(0).mask.parts.at(0), {6144, 6144}).view == (Rect{0, 0, 6144, 6144}));
    }

    void aNarrowStrokeBringsBackPartOfARemovedObject() {
        SelectionPart back = makePart("brush").set(
            "strokes", Strokes{SharedStroke({.width = 20, .samples = {{{768, 300}}, {{768, 1200}}}})});
        back.join = SelectionPart::Join::Subtract;
        const Image result = rendered(documentOf(
            photoOf(discAlpha(1)), {makeStep("remove").set("region", Selection{{roughDisc(), back}})}));
        VERIFY_BELOW(0.75, result(0, 768, 768));
        VERIFY_BELOW(result(0, 400, 768), 0.4);
    }

    void aPictureOfAnyShapeIsAnOutline() {
        const SelectionPart part =
            makePart("object").set("file", assetFromPixels("long.png", flat({40'000, 1}, 1, 1)));
        QCOMPARE(coverageOf(part, flat(kSize, 0.5F), 4)(0, 100, 100), 1.F);
    }

    void aViewBeyondThePhotoIsCutToIt() {
        const Image photo = flat(kSize, 0.5F);
        const Image half = coverageOf(roughDisc().set("view", Points{{-768, 0}, {768, 1536}}), photo);
        QVERIFY(half(0, 100, 768) == 1 && half(0, 500, 768) == 0);
        QCOMPARE(
            cv::countNonZero(asMat(coverageOf(roughDisc().set("view", Points{{-900, 0}, {-5, 9}}), photo))),
            0);
    }
};

EDGEWISE_TEST(ObjectShapeTest)

}  // namespace edgewise

#include "object_shape_test.moc"
