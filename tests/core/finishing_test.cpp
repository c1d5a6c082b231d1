// The Adjust step's global controls, and the Vignette, Colour grading and Crop steps.

#include "core/document/registry.h"
#include "core/image/encoding.h"
#include "core/steps/adjust.h"
#include "core/steps/crop.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/suite.h"

namespace edgewise {

class FinishingTest : public QObject {
    Q_OBJECT

    static Rgb adjusted(Rgb colour, const Step& step) {
        const Image result =
            rendered(documentOf(drawn({1, 1}, 3, [&](int c, int, int) { return colour[c]; }), {step}));
        return {result(0, 0, 0), result(1, 0, 0), result(2, 0, 0)};
    }

private Q_SLOTS:
    void oneStopDoublesTheLight() {
        VERIFY_BELOW(
            std::abs(toLinear(adjusted({0.4F, 0.4F, 0.4F}, makeStep("adjust").set("exposure", 1))[0]) -
                     2 * toLinear(0.4F)),
            1e-4);
    }

    void thePickedColourBecomesGreyAndSoDoesAnyInBlackAndWhite() {
        const Rgb tinted{0.7F, 0.6F, 0.45F};
        Step balanced = makeStep("adjust");
        neutralise(balanced, tinted);
        for (const Step& step : {balanced, makeStep("adjust").set("monochrome", true)}) {
            const Rgb grey = adjusted(tinted, step);
            VERIFY_BELOW(std::ranges::max(grey) - std::ranges::min(grey), 1e-4);
        }
    }

    void aVignetteFollowsACropThatIsOffCentreAndTurned() {
        const Step vignette = makeStep("vignette").set({{"amount", -0.8}, {"roundness", -0.5}});
        for (const double angle : {0, 12}) {
            const Step crop = makeStep("crop").set({{"left", 0.5}, {"bottom", 0.6}, {"angle", angle}});
            const Image cropped = rendered(documentOf(flat({600, 400}, 0.6F), {vignette, crop}));
            VERIFY_BELOW(
                worstDifference(cropped, rendered(documentOf(flat(cropped.frame(), 0.6F), {vignette}))),
                0.003);
            VERIFY_BELOW(cropped(1, 0, 0), 0.4);
            VERIFY_BELOW(0.59, cropped(1, cropped.width() / 2, cropped.height() / 2));
        }
    }

    void gradingTintsEachRangeAndLeavesBlackAndWhiteNeutral() {
        const Step step = makeStep("grading").set({{"shadows-hue", 240},
                                                   {"shadows-strength", 1},
                                                   {"midtones-hue", 120},
                                                   {"midtones-strength", 1},
                                                   {"highlights-strength", 1}});
        for (const auto& [tone, channel] : {std::pair{0.15F, 2}, {0.5F, 1}, {0.85F, 0}}) {
            const Rgb tinted = adjusted({tone, tone, tone}, step), weights = Primaries::srgb().luminance();
            QCOMPARE(std::ranges::max_element(tinted) - tinted.begin(), channel);
            VERIFY_BELOW(std::abs(multiply(Matrix3{weights}, tinted)[0] - tone), 1e-4);
        }
        for (const float end : {0.F, 1.F})
            VERIFY_BELOW(std::abs(adjusted({end, end, end}, step)[2] - end), 1e-5);
    }

    void gradingsLightnessNeverReversesTones() {
        const Image ramp = drawn({256, 1}, 3, [](int, int x, int) { return float(x) / 255; });
        for (int corner = 0; corner < 24; ++corner) {
            const auto end = [&](int bit) { return (corner >> bit & 1) == 1 ? 1 : -1; };
            const Image result =
                rendered(documentOf(ramp, {makeStep("grading").set({{"shadows-lightness", end(0)},
                                                                    {"midtones-lightness", end(1)},
                                                                    {"highlights-lightness", end(2)},
                                                                    {"balance", (corner >> 3) - 1}})}));
            QVERIFY2(std::ranges::is_sorted(result.row(1, 0)), QByteArray::number(corner));
        }
    }

    void contrastKeepsBlackAndWhite() {
        const Rgb result = adjusted({0, 0.7F, 1}, makeStep("adjust").set("contrast", 1));
        QVERIFY(result[0] == 0 && result[1] > 0.75F && result[2] == 1);
    }

    void turnsAndFlipsMoveWholePixels() {
        const Document document =
            documentOf(noise({7, 4}, 3, 1), {makeStep("crop").set("turns", 1).set("flip", true)});
        const Image photo = document.photo().colour.whole()->copy();
        QCOMPARE(
            worstDifference(rendered(document),
                            drawn({4, 7}, 3, [&](int c, int x, int y) { return photo(c, 6 - y, 3 - x); })),
            0.F);
    }

    void aCropEarlyInTheListDoesNotShiftLaterSteps() {
        RandomEdits random(2);
        Document document =
            documentOf(photoPixels(), {random.workingStep(registry().steps["colorize"], {160, 120}),
                                       random.workingStep(registry().steps["paste"], {160, 120})});
        const Image whole = rendered(document);
        document.steps.insert(document.steps.begin(), makeStep("crop").set("left", 0.25).set("bottom", 0.5));
        QCOMPARE(
            worstDifference(rendered(document),
                            drawn({120, 60}, 3, [&](int c, int x, int y) { return whole(c, x + 40, y); })),
            0.F);
    }

    void aRatioHoldsOnAPhotoOfAnyShape() {
        const Step wide = makeStep("crop").set("ratio-width", 16).set("ratio-height", 9);
        QVERIFY((cropBoxOf(wide, {5280, 3957}).cropped == Rect{0, 494, 5280, 3464}));
        QVERIFY((cropBoxOf(wide, {1000, 90}).cropped == Rect{420, 0, 580, 90}));
    }

    void straighteningNeverShowsWhatLiesBeyondThePhoto() {
        for (const double angle : {-45., -3., 0.1, 20.}) {
            const Framing framing =
                documentOf(flat({300, 100}, 0), {makeStep("crop").set("angle", angle)}).framing();
            QVERIFY((Rect{0, 0, 300, 100}.contains(framing.toSource(framing.size.rect()))));
        }
    }
};

EDGEWISE_TEST(FinishingTest)

}  // namespace edgewise

#include "finishing_test.moc"
