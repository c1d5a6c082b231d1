#include <hwy/targets.h>

#include <opencv2/imgproc.hpp>

#include "core/document/registry.h"
#include "core/filter/quantized.h"
#include "core/image/colour_models.h"
#include "core/image/encoding.h"
#include "core/image/opencv_view.h"
#include "core/image/warp.h"
#include "core/io/text_matrix.h"
#include "core/solve/deblur/blur_kernels.h"
#include "core/solve/deblur/fourier.h"
#include "core/solve/merge/alignment.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/suite.h"

namespace edgewise {

class RestorationTest : public QObject {
    Q_OBJECT

    static Image mapped(const Image& image, const std::function<float(float)>& function) {
        return drawn(image.frame(), image.channels(),
                     [&](int c, int x, int y) { return function(image(c, x, y)); });
    }
    static Image smeared(const Image& sharp, const Image& kernel) {
        Image light = mapped(sharp, [](float value) { return toLinear(value); });
        cv::Mat turned;
        cv::flip(asMat(kernel), turned, -1);
        for (int c = 0; c < 3; ++c) cv::filter2D(asMat(light, c), asMat(light, c), -1, turned);
        return mapped(light, [](float value) { return toEncoded(value); });
    }
    static Document measuredLight(const Image& light) {
        return {std::make_shared<Asset>(Asset{
                    .picture = {.colour = share(mapped(light, [](float value) { return toEncoded(value); })),
                                .highDynamicRange = true}}),
                {makeStep("tonemap")}};
    }

private Q_SLOTS:
    void cleanup() { hwy::SetSupportedTargetsForTest(0); }

    void theQuantizedFilterIsTheMedianOnEveryTarget() {
        const Image photo = photoPixels({67, 45});
        Image median = photo.blank(3);
        for (int c = 0; c < 3; ++c) cv::medianBlur(asMat(photo, c), asMat(median, c), 5);
        for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
            hwy::SetSupportedTargetsForTest(target);
            VERIFY_BELOW(worstDifference(
                             quantizedFilter(photo, photo.bounds().grown(-2), {.p = 1, .radius = 2}), median),
                         1e-5);
        }
    }

    void withSmallPItIsTheDominantMode() {
        const Image values = drawn({7, 1}, 1, [](int, int x, int) {
            return std::array{0.2F, 0.2F, 0.2F, 0.6F, 0.7F, 0.8F, 0.9F}[x];
        });
        VERIFY_BELOW(std::abs(quantizedFilter(values, {3, 0, 4, 1}, {.p = 0.1F, .radius = 3})(0, 3, 0) - 0.2),
                     0.003);
    }

    void hotPixelsAndDustGoWhileStarsLinesAndAllElseStay() {
        const Image scene = drawn({90, 60}, 3, [](int, int x, int y) {
            return x == 70 ? 0.9F
                           : 0.4F + 0.001F * float(y) +
                                 0.5F * std::exp(-(square(float(x - 50)) + square(float(y - 30))) / 1.5F);
        });
        Image marred = scene.copy();
        marred(0, 10, 10) = 0.8F;
        for (int i = 0; i < 12; ++i) marred(i % 3, 30 + i / 3 % 2, 40 + i / 6) = 0.12F;
        const Document document = documentOf(marred, {makeStep("despeckle")});
        Image result = rendered(document);
        VERIFY_BELOW(worstDifference(result, scene), 0.005);
        QCOMPARE(worstDifference(result.copy({35, 0, 90, 60}), *document.photo().colour.whole()), 0.F);
        result = rendered({document.source, {makeStep("despeckle").set("specks", "dark")}});
        QVERIFY(result(0, 10, 10) > 0.79F && result(0, 30, 40) > 0.4F);
    }

    void saltAndPepperIsRemovedInEveryMode() {
        RandomEdits random(1);
        const Image photo = photoPixels();
        const Document noisy = documentOf(
            mapped(photo, [&](float value) { return random.chance(0.15) ? float(random.below(2)) : value; }));
        for (const auto& [mode, least] : {std::pair{"specks", 34}, {"smooth", 26}, {"quantized", 26}}) {
            VERIFY_BELOW(least,
                         psnr(rendered({noisy.source, {makeStep("despeckle").set("mode", mode)}}), photo));
        }
    }

    void aToneMapHasNoRimAtAWindowAndIgnoresTheScaleOfLight() {
        const Image room = drawn({400, 200}, 3, [](int, int x, int y) {
            return (x < 200 ? 0.01F : 20) * (1 + 0.1F * float((x + y) % 2));
        });
        const Image result = rendered(measuredLight(room));
        for (const auto& [near, far] : {std::pair{198, 50}, {200, 350}})
            VERIFY_BELOW(std::abs(result(1, near, 100) - result(1, far, 100)), 2.5 / 255);
        QVERIFY(result(1, 350, 100) < 1 && result(1, 350, 100) > result(1, 50, 100) + 0.2F);
        VERIFY_BELOW(
            50,
            psnr(result, rendered(measuredLight(mapped(room, [](float light) { return light / 1000; })))));
    }

    void onAnOrdinaryPhotoShadowsOpenAndBlownSkyStaysWhite() {
        const Image result = rendered(documentOf(
            drawn({200, 200}, 3, [](int, int x, int y) { return y < 50 ? 1 : 0.02F + float(x) / 500; }),
            {makeStep("tonemap")}));
        QVERIFY(result(1, 100, 10) > 0.995F && result(1, 100, 150) > 0.25F);
    }

    void convolutionMatchesItsDefinitionOnEveryTarget() {
        for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
            hwy::SetSupportedTargetsForTest(target);
            for (const int side : {32, 64}) {
                const Image input = noise({side, side}, 2, 1);
                Image filter = flat({side, side}, 0, 1), planes = input.copy();
                filter(0, 0, 0) = 0.25F;
                filter(0, 3, 1) = 0.75F;
                Convolver convolver(side);
                convolver.convolve(planes.at(0, 0, 0), planes.at(1, 0, 0),
                                   convolver.spectrumOf(filter.at(0, 0, 0)));
                const auto expected = [&](int c, int x, int y) {
                    return 0.25F * input(c, x, y) +
                           0.75F * input(c, (x + side - 3) % side, (y + side - 1) % side);
                };
                VERIFY_BELOW(worstDifference(planes, drawn({side, side}, 2, expected)), 1e-5);
            }
        }
    }

    void deblurringRestoresDetailRightUpToTheFrame() {
        const Image sharp = photoPixels({330, 160});
        const SharedAsset hook =
            makeAsset("hook.txt", "0 0 0 0 0 0 0\n3 2 2 2 2 1 0\n0 0 0 0 0 2 0\n0 0 0 0 0 2 0\n0 0 0 0 0 1 2",
                      decodePictureOrMatrix);
        const Image wide = smeared(sharp, kernelFromPicture(*hook));
        const auto inner = [](const Image& image) {
            return drawn({310, 140}, 3, [&](int c, int x, int y) { return image(c, x + 10, y + 10); });
        };
        const Image result = rendered(documentOf(inner(wide), {makeStep("deblur").attach("kernel", hook)}));
        for (const Rect part : {result.bounds(), Rect{0, 0, 310, 8}})
            VERIFY_BELOW(psnr(inner(wide).copy(part), inner(sharp)) + 4,
                         psnr(result.copy(part), inner(sharp)));
    }

    void aClippedHighlightDoesNotRing() {
        const Image lamp = drawn({120, 120}, 3, [](int, int x, int y) {
            return std::hypot(x - 60, y - 60) < 6 ? 2.5F : x < 20 ? 0.7F : 0.4F;
        });
        const Image result = rendered(documentOf(
            smeared(lamp, defocusKernel(4)), {makeStep("deblur").set("shape", "defocus").set("disc", 4)}));
        VERIFY_BELOW(worstDifference(result.copy({73, 0, 120, 120}), lamp), 0.03);
        VERIFY_BELOW(result(0, 21, 60), smeared(lamp, defocusKernel(4))(0, 21, 60) - 0.05);
    }

    void aKernelIsLiftedFromAPointOfLight() {
        const Image kernel = motionKernel(9, 30);
        const Image photo = smeared(
            drawn({100, 100}, 3, [](int, int x, int y) { return x == 40 && y == 50 ? 2 : 0.1F; }), kernel);
        const Image lifted =
            kernelFromPicture(*makeAsset("k", liftKernel(photo, {42, 49}), decodePictureOrMatrix));
        VERIFY_BELOW(40, psnr(smeared(photoPixels(), lifted), smeared(photoPixels(), kernel)));
        VERIFY_CONTAINS(errorFrom([&] { liftKernel(photo, {80, 80}); }), "no lone point of light");
    }

    void badKernelsAreNamed() {
        const auto complaint = [](const Bytes& text) {
            return errorFrom([&] {
                rendered(documentOf(
                    flat({4, 4}, 0.5F),
                    {makeStep("deblur").attach("kernel", makeAsset("k.txt", text, decodePictureOrMatrix))}));
            });
        };
        QCOMPARE(complaint("\xef\xbb\xbf# mine\r\n1, 2; 1\r\n"), "");
        VERIFY_CONTAINS(complaint("0 0\n0 0"), "k.txt: is all zero");
        VERIFY_CONTAINS(complaint("1 1 1 1 1 1 1"), "7 x 1, is larger than the photo, 4 x 4");
        VERIFY_CONTAINS(complaint("1 2\n3"), "line 2 has 1 numbers");
        VERIFY_CONTAINS(complaint("1 nan"), "\"nan\" where a number should be");
    }

    void alignmentFindsASmallTurnAndShiftUnderOtherLight() {
        const Image fixed = samplePixels("coffee.png", {0, 0, 600, 400});
        const Affine truth = Affine::turn(0.6).then(Affine::shift({6.3, -4.8}));
        const Affine found =
            findAlignment(fixed, mapped(warpImage(fixed, truth.inverse(), fixed.bounds(), fixed.frame()),
                                        [](float value) { return value * value; }));
        for (const Point corner : {Point{0, 0}, {600, 400}})
            VERIFY_BELOW((found(corner) - truth(corner)).length(), 0.5);
        QVERIFY(findAlignment(fixed, fixed) == Affine());
    }

    void aFlashPhotoCleansTheAmbientOneAndItsShadowStaysOut() {
        RandomEdits random(1);
        const Image scene = photoPixels({300, 200});
        const Image ambient = mapped(scene, [](float value) { return 0.7F * value; });
        const Document noisy = documentOf(
            mapped(ambient, [&](float value) { return value + float(random.between(-0.07, 0.07)); }));
        const Rect shadow{150, 60, 156, 140};
        const auto cleaned = [&](const Image& flash) {
            return rendered(
                {noisy.source, {makeStep("flash").attach("guide", assetFromPixels("flash.png", flash))}});
        };
        VERIFY_BELOW(40, psnr(cleaned(scene), ambient));
        const Image result = cleaned(drawn({300, 200}, 3, [&](int c, int x, int y) {
            return scene(c, x, y) * (shadow.contains(x, y) ? 0.3F : 1);
        }));
        VERIFY_BELOW(29, psnr(result.copy(shadow), ambient));
        VERIFY_CONTAINS(errorFrom([&] {
                            cleaned(photoPixels({200, 200}));
                        }),
                        "flash.png: is 200 x 200, which is not the shape of the photo, 300 x 200");
    }
};

EDGEWISE_TEST(RestorationTest)

}  // namespace edgewise

#include "restoration_test.moc"
