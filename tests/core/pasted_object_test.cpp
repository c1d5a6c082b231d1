// A pasted object: its attached steps, perspective, shadows, light, sharpness and grain; skies; linked masks.

#include <opencv2/imgproc.hpp>
#include <random>

#include "core/composite/paste_geometry.h"
#include "core/composite/sky_paste.h"
#include "core/document/change.h"
#include "core/document/edits.h"
#include "core/image/encoding.h"
#include "core/image/opencv_view.h"
#include "core/render/renderer.h"
#include "core/storage/recipe.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class PastedObjectTest : public QObject {
    Q_OBJECT

    static constexpr Size kSize{320, 240};
    static constexpr Rect kObject{40, 40, 80, 140};

    static Selection box(Rect area) {
        const Quad corners = cornersOf(area);
        return {{makePart("polygon").set("points", Points(corners.begin(), corners.end()))}};
    }
    static Step plainPaste(const Image& source, Rect area = kObject) {
        return makeStep("paste")
            .attach("source", assetFromPixels("source.png", source))
            .set("region", box(area))
            .set("own-colours", 1);
    }
    static Image blurred(Image image, double sigma) {
        for (int c = 0; c < 3; ++c) cv::GaussianBlur(asMat(image, c), asMat(image, c), {}, sigma);
        return image;
    }
    static Image chequers() {
        return drawn(kSize, 3, [](int, int x, int y) { return (x / 32 + y / 32) % 2 == 0 ? 0.3F : 0.7F; });
    }
    static double deviationIn(const Image& image, Rect area) {
        cv::Scalar mean, deviation;
        cv::meanStdDev(asMat(image, 1)(placeIn(image, area)), mean, deviation);
        return deviation[0];
    }

private Q_SLOTS:
    void aHomographyTakesCornersToCornersAndBack() {
        std::mt19937 random(1);
        std::uniform_real_distribution<double> pull(-20, 20);
        for (int trial = 0; trial < 100; ++trial) {
            Quad from = cornersOf({100, 50, 200, 150}), to = cornersOf({-300, 400, -100, 500});
            for (Quad* quad : {&from, &to}) {
                for (Point& corner : *quad) corner = corner + Point{pull(random), pull(random)};
            }
            const Homography map(from, to);
            for (int i = 0; i < 4; ++i) {
                VERIFY_BELOW((map(from[i]) - to[i]).length(), 1e-6);
                VERIFY_BELOW((map.between(2, 3).inverse()(to[i] * (1. / 3)) * 2 - from[i]).length(), 1e-6);
            }
        }
        const Homography doubling(cornersOf({0, 0, 10, 10}), cornersOf({5, 5, 25, 25}));
        VERIFY_BELOW(std::abs(doubling.scaleAt({3, 4}) - 2), 1e-9);
    }

    void pulledCornersShapeTheObjectAndFoldedOnesAreRefused() {
        Step paste = plainPaste(flat(kSize, 1));
        paste.set(
            "corners",
            Points{{40, 40}, {80, 40}, {80, 140}, {40, 140}, {155, 40}, {165, 40}, {220, 200}, {100, 200}});
        const Image result = rendered(documentOf(flat(kSize, 0), {paste}));
        VERIFY_BELOW(std::abs(cv::sum(asMat(result))[0] / (160 * (10 + 120) / 2.) - 1), 0.02);
        QVERIFY(result(0, 125, 175) > 0.99F && result(0, 130, 60) < 0.01F);
        paste.set(
            "corners",
            Points{{40, 40}, {80, 40}, {80, 140}, {40, 140}, {165, 40}, {155, 40}, {220, 200}, {100, 200}});
        QCOMPARE(paste.type->missingInput(paste).value_or(MissingInput()).key, "corners");
    }

    void attachedStepsActOnTheObjectAloneAndMoveWithIt() {
        for (const bool isFromFile : {true, false}) {
            Step paste = plainPaste(flat(kSize, 0.5F)), darken = makeStep("adjust").set("exposure", -2);
            if (!isFromFile) paste.set("source", Source());
            darken.mask = box({0, 0, 320, 90});
            paste.setAttached({darken});
            for (const int x : {100, 200}) {
                const Image result =
                    rendered(documentOf(flat(kSize, 0.5F), {paste.set("x", x).set("y", 60)}));
                const Image expected = drawn(kSize, 3, [&](int, int column, int row) {
                    return Rect{40 + x, 100, 80 + x, 150}.contains(column, row)
                               ? toEncoded(toLinear(0.5F) / 4)
                               : 0.5F;
                });
                VERIFY_BELOW(worstDifference(result, expected), 0.005);
            }
        }
    }

    void attachedStepsAreFoundSavedAndScaledWithTheirPicture() {
        Step detail = makeStep("detail").set("radius", 10);
        detail.name = "Skin";
        Document document = documentOf(photoPixels(kSize), {plainPaste(chequers()).setAttached({detail})});
        QCOMPARE(document.holderOf(detail.id), document.steps.data());
        QCOMPARE(document.before(detail.id).source->name, "source.png");
        const Steps read = decodeRecipe(encodeRecipe(document.steps));
        QVERIFY(read == document.steps && read[0].attached() == Steps{detail});

        const auto radiusWhenDoubled = [&] {
            return fitted(editsOf(document), {640, 480}).steps[0].attached()[0]["radius"];
        };
        QCOMPARE(radiusWhenDoubled(), 10.);
        document.steps[0].set("source", Source());
        QCOMPARE(radiusWhenDoubled(), 20.);

        const Hash before = document.hash();
        detail.name = "Face";
        document.replace(detail);
        QVERIFY(document.hash() != before);
        for (const char* key : {"paste", "crop"})
            QVERIFY_THROWS_EXCEPTION(Error, encodeRecipe({makeStep("paste").setAttached({makeStep(key)})}));
    }

    void linkedMasksFollowEachOtherAndAreSaved() {
        Steps steps(4, makeStep("adjust"));
        makeStepIdsUnique(steps);
        steps[0].maskLink = steps[1].maskLink = {7};
        steps[2].maskLink = {7, true};
        Document document = documentOf(flat(kSize, 0.5F), decodeRecipe(encodeRecipe(steps)));
        Step edited = document.steps[2];
        edited.mask = box(kObject);
        document.replace(edited);
        QCOMPARE(document.steps[0].mask.hash(), inverted(edited.mask).hash());
        QCOMPARE(document.steps[1].mask.hash(), inverted(edited.mask).hash());
        QVERIFY(document.steps[3].mask.empty());

        // A mask that has diverged is not overwritten, and an empty one does not spread.
        document.steps[1].mask = box({1, 1, 9, 9});
        edited.mask.feather = 5;
        document.replace(edited);
        edited.mask = {};
        document.replace(edited);
        QVERIFY(document.steps[0].mask.feather == 5 && document.steps[2].maskLink.group == 0);
        QCOMPARE(document.steps[1].mask.hash(), box({1, 1, 9, 9}).hash());
    }

    void shadowsFallWhereTheyAreSentAndStayWithinTheStepsExtent() {
        const Step paste = plainPaste(flat(kSize, 1)).set("x", 100).set("shadow-length", 1);
        const auto result = [&](const std::vector<Setting>& settings) {
            const Step step = Step(paste).set(settings);
            Image image = rendered(documentOf(flat(kSize, 0.8F), {step}));
            const Rect changed = fromCv(cv::boundingRect(cv::abs(asMat(image) - 0.8) > 1e-4));
            [&] { QVERIFY(extentOf(step, kSize).contains(changed)); }();
            return image;
        };
        const Image right = result({{"shadow", 1}, {"shadow-angle", 90}}),
                    left = result({{"shadow", 1}, {"shadow-angle", -90}});
        QVERIFY(right(0, 230, 140) < 0.4F && right(0, 90, 140) > 0.79F && left(0, 90, 140) < 0.4F &&
                left(0, 230, 140) > 0.79F);
        QVERIFY(right(0, 160, 135) > 0.99F && right(0, 310, 140) > 0.79F);
        QVERIFY(result({{"shadow", 1}, {"shadow-angle", 90}, {"shadow-length", 2}})(0, 310, 140) < 0.6F);
        QVERIFY(result({{"shadow", 1}, {"shadow-angle", 90}, {"shadow-softness", 1}})(0, 250, 151) <
                right(0, 250, 151) - 0.02F);
        const Image touching = result({{"contact", 1}});
        QVERIFY(touching(0, 160, 141) < 0.45F && touching(0, 160, 175) > 0.79F &&
                touching(0, 185, 80) > 0.79F);
        // The object itself is beyond the left edge.
        QVERIFY(result({{"shadow", 1}, {"shadow-angle", 90}, {"x", -90}})(0, 30, 140) < 0.4F);
    }

    void theLightIsMatchedAndNotTheColourOfSkyOrField() {
        // A photo of a grey path through a field under a sky, in a light of this colour.
        const auto scene = [](Rgb sky, Rgb field, Rgb light) {
            return drawn(kSize, 3, [=](int c, int x, int y) {
                return toEncoded(light[c] * toLinear(y < 110 ? sky[c] : x > 220 ? 0.7F : field[c]));
            });
        };
        const Rgb white{1, 1, 1}, green{0.2F, 0.4F, 0.1F}, gold{0.7F, 0.55F, 0.25F}, blue{0.5F, 0.7F, 0.95F};
        const Step paste = plainPaste(scene(green, green, white), {240, 120, 280, 200})
                               .set("x", -150)
                               .set("y", -50)
                               .set("match-light", 1);
        const auto warmthIn = [&](Rgb light) {
            const Image result = rendered(documentOf(scene(blue, gold, light), {paste}));
            return std::log2(toLinear(result(0, 110, 110)) / toLinear(result(2, 110, 110)));
        };
        VERIFY_BELOW(std::abs(warmthIn(white)), 0.05);
        VERIFY_BELOW(std::abs(warmthIn({1, 0.83F, 0.7F}) - 0.51), 0.15);
    }

    void theObjectTakesOnThePhotosSharpness() {
        const Image sharp = blurred(chequers(), 0.7), soft = blurred(chequers(), 2.5);
        const auto error = [&](const Image& source, const Image& photo, bool matches) {
            const Step paste = plainPaste(source, {48, 48, 208, 176}).set("match-texture", matches);
            return worstDifference(rendered(documentOf(photo, {paste})).copy({60, 60, 196, 164}), photo);
        };
        VERIFY_BELOW(error(sharp, soft, true), 0.2 * error(sharp, soft, false));
        VERIFY_BELOW(error(soft, sharp, true), 0.9 * error(soft, sharp, false));
    }

    void coloursUnderTransparencyChangeNothing() {
        const Image alpha = drawn(kSize, 1, [](int, int x, int y) { return float(kObject.contains(x, y)); });
        const Image visible = blurred(chequers(), 2);
        for (const double ownColours : {0.9, 1.}) {
            const auto result = [&](float hidden) {
                const Image colour = drawn(kSize, 3, [&](int c, int x, int y) {
                    return kObject.contains(x, y) ? visible(c, x, y) : hidden;
                });
                Step paste =
                    makeStep("paste").attach("source", assetFromPixels("cutout.png", colour, &alpha));
                paste.set("own-colours", ownColours).set("match-texture", true).set("sharpness", -0.5);
                return rendered(documentOf(blurred(chequers(), 3), {paste}));
            };
            VERIFY_BELOW(worstDifference(result(0), result(1)), 0.01);
        }
    }

    void theObjectTakesOnThePhotosGrain() {
        const Image clean = flat(kSize, 0.5F), grainy = withGrain(clean, 0.02F);
        const auto grain = [&](const Image& source, const Image& photo, double slider) {
            const Step paste = plainPaste(source).set("match-texture", true).set("grain", slider);
            return deviationIn(rendered(documentOf(photo, {paste})), kObject.grown(-4));
        };
        VERIFY_BELOW(std::abs(grain(clean, grainy, 0) / deviationIn(grainy, kObject) - 1), 0.2);
        VERIFY_BELOW(grain(grainy, clean, 0), 0.4 * deviationIn(grainy, kObject));
        VERIFY_BELOW(grain(clean, grainy, -1), 0.001);
        QVERIFY(grain(clean, clean, 0.5) > 0.01);
    }

    void aNewSkyCoversTheOldKeepsAWireWithoutAFringeAndTintsTheLand() {
        const auto skyShare = [](int, int, int y) { return y >= 150 ? 0 : y == 60 ? 0.5F : 1; };
        const auto under = [&](Rgb sky) {
            return drawn(kSize, 3,
                         [=](int c, int x, int y) { return std::lerp(0.2F, sky[c], skyShare(c, x, y)); });
        };
        const Rgb orange{0.7F, 0.4F, 0.2F};
        const Image sunset =
            drawn({200, 150}, 3, [&](int c, int, int y) { return y < 60 ? orange[c] : 0.05F; });
        Step sky = plainPaste(sunset, {0, 0, 200, 60}).set("mode", "sky");
        sky.mask = selectWhiteIn(assetFromPixels("sky.png", drawn(kSize, 3, skyShare)));
        Document document = documentOf(under({0.6F, 0.8F, 1}));
        RenderCache cache(0);
        fitSky(sky, Renderer(document, cache, {}).input());
        document.steps = {sky};
        // Without unmixing, the wire would keep 0.2 of the old blue.
        VERIFY_BELOW(worstDifference(rendered(document), under(orange)), 0.04);

        document.steps[0].set("match-light", 1);
        const Image tinted = rendered(document);
        QVERIFY(tinted(0, 100, 200) > 1.2F * tinted(2, 100, 200) && tinted(1, 100, 200) < 0.18F);
        VERIFY_BELOW(std::abs(tinted(2, 100, 20) - orange[2]), 0.01);
    }

    void aSkyThatFallsShortIsMirrored() {
        const Image source = photoPixels({100, 80});
        Step sky = makeStep("paste").attach("source", assetFromPixels("sky.png", source));
        sky.set("mode", "sky").set("region", selectEverything()).set("x", 50).set("y", 40).mask =
            selectEverything();
        const Image result = rendered(documentOf(flat(kSize, 1), {sky}));
        for (const auto& [x, y] : {std::pair{70, 70}, {29, 70}, {70, 9}, {29, 9}, {229, 169}})
            VERIFY_BELOW(std::abs(result(1, x, y) - source(1, 20, 30)), 0.01);
    }
};

EDGEWISE_TEST(PastedObjectTest)

}  // namespace edgewise

#include "pasted_object_test.moc"
