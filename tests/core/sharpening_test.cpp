// The Detail step's presets: they strengthen or soften texture without halos or added noise.

#include "core/image/rows.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class SharpeningTest : public QObject {
    Q_OBJECT

    static constexpr Size kSize{300, 200}, kLarge{6000, 4000};

    static Step presetFor(std::string_view name, Size photo) {
        Step step = makeStep("detail");
        return step.apply(*std::ranges::find(step.type->presets, name, &Preset::name), photo);
    }
    static Steps sharpeners() {
        return {presetFor("Clarity", {1200, 800}), presetFor("Fine sharpen", kLarge),
                makeStep("detail").start(kSize).set("amount", 3)};
    }
    /// The factor by which the step multiplies the photo's RMS difference from mid-grey.
    static double gainOf(const Step& step, const Image& photo) {
        const Image grey = flat(kSize, 0.5F);
        return std::pow(10, (psnr(photo, grey) - psnr(rendered(documentOf(photo, {step})), grey)) / 20);
    }
    static Image ripples(float period) {
        return drawn(kSize, 3,
                     [=](int, int x, int) { return 0.5F + 0.02F * std::sin(6.283F * float(x) / period); });
    }

private Q_SLOTS:
    void noEdgeGetsAHalo() {
        for (const float softness : {0.5F, 3.F, 12.F}) {
            const Document edge = documentOf(drawn(kSize, 3, [=](int, int x, int y) {
                return 0.35F + 0.3F * smoothStep(-softness, softness, float(x) + float(y) / 3 - 180);
            }));
            const auto haloOf = [&](const Step& step) {
                return worstDifference(rendered({edge.source, {step}}), flat(kSize, 0.5F)) - 0.15F;
            };
            for (const Step& step : sharpeners()) VERIFY_BELOW(haloOf(step), 1.5 / 255);
            VERIFY_BELOW(3. / 255, haloOf(sharpeners()[0].set("guard", false)));
        }
    }

    void textureIsAmplifiedAndNoiseIsNot() {
        const Image grain = withGrain(flat(kSize, 0.5F), 0.015F, 2);
        for (const Step& step : sharpeners()) {
            VERIFY_BELOW(1.5, gainOf(step, ripples(6)));
            VERIFY_BELOW(gainOf(step, grain), 1.15);
            VERIFY_BELOW(1.3, gainOf(Step(step).set("noise", 0), grain));
        }
    }

    void skyBesideACloudGetsNoGlow() {
        const Document cloud = documentOf(drawn(kSize, 3, [](int, int x, int y) {
            const float edge = 150 + 15 * std::sin(float(y) / 30),
                        cover = smoothStep(edge, edge + 40, float(x));
            return 0.45F + cover * (0.35F + 0.03F * std::sin(float(x) / 3) * std::sin(float(y) / 4));
        }));
        const Image result = rendered({cloud.source, {presetFor("Clarity", {1500, 1000}).set("amount", 4)}});
        const SharedImage photo = cloud.photo().colour.whole();
        const Image sky = computeImage(result, 3, [&](int c, int x, int y) {
            return ((*photo)(c, x, y) < 0.451F ? result : *photo)(c, x, y);
        });
        VERIFY_BELOW(worstDifference(sky, *photo), 1. / 255);
        VERIFY_BELOW(0.03, worstDifference(result.copy({240, 0, 300, 200}), *photo));
    }

    void aSunsetIsNotBleachedAmongBranches() {
        const Image photo = drawn(kSize, 3, [](int c, int x, int y) {
            const bool isBranch = y > 100 && (x / 7 + y / 5) % 3 != 0;
            return Rgb{0.99F, 0.65F, 0.4F}[c] * (isBranch ? 0.7F : 1);
        });
        const Image result =
            rendered(documentOf(photo, {presetFor("Clarity", {1500, 1000}).set("amount", 4)}));
        const Image lighter = computeImage(
            result, 3, [&](int c, int x, int y) { return greater(result(c, x, y), photo(c, x, y)); });
        VERIFY_BELOW(worstDifference(lighter.copy({0, 90, 300, 100}), photo), 0.02);
    }

    void afterDenoiseWhatIsLeftIsSharpened() {
        const Image photo = withGrain(photoPixels(kSize), 0.03F);
        const Step denoise = makeStep("denoise"), sharpen = presetFor("Fine sharpen", kLarge);
        const Image clean = rendered(documentOf(photo, {denoise}));
        const auto strengthOf = [&](const Step& step) {
            return -psnr(rendered(documentOf(photo, {denoise, step})), clean);
        };
        VERIFY_BELOW(strengthOf(Step(sharpen).set("noise", 0)) - 5, strengthOf(sharpen));
    }

    void softenedSkinKeepsAFingernail() {
        const Image finger = drawn(kSize, 3, [](int, int x, int y) {
            const auto distance = float(std::hypot(x - 150, y - 100));
            return 0.6F + 0.04F * smoothStep(13, 11, distance) -
                   0.05F * smoothStep(4, 0, std::abs(distance - 14));
        });
        const auto lossWith = [&](const Step& step) {
            return worstDifference(rendered(documentOf(finger, {step})), finger);
        };
        const Step soften = presetFor("Soften skin", {3000, 2000});
        VERIFY_BELOW(lossWith(soften), 0.7 * lossWith(Step(soften).set("features", 0)));
    }

    void softenedSkinLosesItsBlotchesAndKeepsItsPores() {
        const Step soften = presetFor("Soften skin", {3000, 2000});
        VERIFY_BELOW(0.8, gainOf(soften, ripples(4)));
        VERIFY_BELOW(gainOf(soften, ripples(36)), 0.5);
    }

    void presetsFollowThePhotosSize() {
        QCOMPARE(presetFor("Clarity", kLarge)["radius"], 4 * presetFor("Clarity", {1500, 1000})["radius"]);
        QCOMPARE(presetFor("Fine sharpen", {10, 10})["radius"], 1.);
    }
};

EDGEWISE_TEST(SharpeningTest)

}  // namespace edgewise

#include "sharpening_test.moc"
