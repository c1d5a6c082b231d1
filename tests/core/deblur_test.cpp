// The Deblur step: deconvolution, reading kernels from files, and estimating an unknown blur.

#include "core/steps/deblur.h"

#include <hwy/targets.h>

#include <opencv2/imgproc.hpp>

#include "core/image/encoding.h"
#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/io/text_matrix.h"
#include "core/render/renderer.h"
#include "core/solve/deblur/blur_kernels.h"
#include "core/solve/deblur/deconvolution.h"
#include "core/solve/deblur/fourier.h"
#include "core/solve/deblur/light_streaks.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class DeblurTest : public QObject {
    Q_OBJECT

    /// Convolves an encoded image with the kernel in linear light, as a real blur acts.
    static Image convolved(const Image& sharp, const Image& kernel) {
        Image light = mapped(sharp, [](float value) { return toLinear(value); });
        cv::Mat turned;
        cv::flip(asMat(kernel), turned, -1);
        for (int c = 0; c < 3; ++c) cv::filter2D(asMat(light, c), asMat(light, c), -1, turned);
        return mapped(light, [](float value) { return toEncoded(value); });
    }
    static Image cup() { return samplePixels("coffee.png", {120, 20, 420, 300}); }
    /// A dim scene with lights that are `size` pixels a side, and up to `brightest` in linear light.
    static Image night(Size size, float brightest) {
        Image scene =
            mapped(samplePixels("coffee.png", {0, 0, 600, 400}), [](float value) { return value / 4; });
        for (int i = 0; i < 12; ++i) {
            const Rect light = size.rect().shifted(70 + 150 * (i % 4) + 3 * i, 60 + 130 * (i / 4) + 2 * i);
            const float value = toEncoded(brightest / float(1 + i));
            scene.paste(filledImage(light, scene.frame(), 3, value));
        }
        return scene;
    }
    /// A hook-shaped kernel, like the path of a shaken camera.
    static Image hook() {
        Image kernel = flat({19, 19}, 0, 1);
        for (int i = 0; i < 26; ++i) kernel(0, 2 + std::min(i, 14), i < 14 ? 4 + i / 5 : i - 8) = 1.F / 26;
        return kernel;
    }
    static Findings findingsOf(const Document& document) {
        RenderCache cache(0);
        return Renderer(document, cache, {}).findings().at(document.steps[0].id);
    }

private Q_SLOTS:
    void cleanup() { hwy::SetSupportedTargetsForTest(0); }

    void convolutionMatchesItsDefinitionOnEveryTarget() {
        for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
            hwy::SetSupportedTargetsForTest(target);
            for (const int side : {32, 64}) {
                const Image input = noise({side, side}, 1, 1);
                Image filter = flat({side, side}, 0, 1), plane = input.copy();
                filter(0, 0, 0) = 0.25F;
                filter(0, 3, 1) = 0.75F;
                Convolver convolver(side);
                convolver.convolve(plane.at(0, 0, 0), convolver.spectrumOf(filter.at(0, 0, 0)));
                const auto expected = [&](int c, int x, int y) {
                    return 0.25F * input(c, x, y) +
                           0.75F * input(c, (x + side - 3) % side, (y + side - 1) % side);
                };
                VERIFY_BELOW(worstDifference(plane, drawn({side, side}, 1, expected)), 1e-5);
            }
        }
    }

    void deblurringRestoresDetailRightUpToTheFrame() {
        const Image sharp = photoPixels({330, 160});
        const SharedAsset hook =
            makeAsset("hook.txt", "0 0 0 0 0 0 0\n3 2 2 2 2 1 0\n0 0 0 0 0 2 0\n0 0 0 0 0 2 0\n0 0 0 0 0 1 2",
                      decodePictureOrMatrix);
        const Image wide = convolved(sharp, kernelFromPicture(*hook));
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
            convolved(lamp, defocusKernel(4)), {makeStep("deblur").set("shape", "defocus").set("disc", 4)}));
        VERIFY_BELOW(worstDifference(result.copy({73, 0, 120, 120}), lamp), 0.03);
        VERIFY_BELOW(result(0, 21, 60), convolved(lamp, defocusKernel(4))(0, 21, 60) - 0.05);
    }

    void aKernelIsExtractedFromAPointOfLight() {
        const Image kernel = motionKernel(9, 30);
        const Image photo = convolved(
            drawn({100, 100}, 3, [](int, int x, int y) { return x == 40 && y == 50 ? 2 : 0.1F; }), kernel);
        const Image lifted =
            kernelFromPicture(*makeAsset("k", kernelFromStreak(photo, {42, 49}), decodePictureOrMatrix));
        VERIFY_BELOW(40, psnr(convolved(photoPixels(), lifted), convolved(photoPixels(), kernel)));
        VERIFY_CONTAINS(errorFrom([&] { kernelFromStreak(photo, {80, 80}); }), "no lone point of light");
    }

    void badKernelsAreRefusedWithTheCause() {
        const auto errorFor = [](const Bytes& text) {
            return errorFrom([&] {
                rendered(documentOf(
                    flat({4, 4}, 0.5F),
                    {makeStep("deblur").attach("kernel", makeAsset("k.txt", text, decodePictureOrMatrix))}));
            });
        };
        QCOMPARE(errorFor("\xef\xbb\xbf# mine\r\n1, 2; 1\r\n"), "");
        VERIFY_CONTAINS(errorFor("0 0\n0 0"), "k.txt: is all zero");
        VERIFY_CONTAINS(errorFor("1 1 1 1 1 1 1"), "7 x 1, is larger than the photo, 4 x 4");
        VERIFY_CONTAINS(errorFor("1 2\n3"), "line 2 has 1 numbers");
        VERIFY_CONTAINS(errorFor("1 nan"), "\"nan\" where a number should be");
    }

    void anUnknownShakeIsFound() {
        const Image kernel = motionKernel(11, 35), blurred = withGrain(convolved(cup(), kernel), 0.003F);
        const Document document = documentOf(blurred, {makeStep("deblur").set("shape", "auto")});
        const Image again = convolved(cup(), *std::get<SharedImage>(findingsOf(document).at("kernel")));
        VERIFY_BELOW(psnr(cup(), blurred) + 9, psnr(again, blurred));
    }

    void aSharpOrBlankPhotoIsLeftAloneWithAWarning() {
        const Step search = makeStep("deblur").set("shape", "auto");
        const Document sharp = documentOf(cup(), {search});
        QCOMPARE(std::get<std::string>(findingsOf(sharp).at("warning")), explain(FoundBlur::Verdict::Sharp));
        QCOMPARE_EQ(worstDifference(rendered(sharp), *sharp.photo().colour.whole()), 0.F);
        for (const Document& undecidable :
             {documentOf(flat({90, 90}, 0.5F), {search}), documentOf(flat({90, 90}, 1), {search}),
              documentOf(cup(), {Step(search).set("part", Points{{-50, -50}, {9, 9}})})})
            QCOMPARE(std::get<std::string>(findingsOf(undecidable).at("warning")),
                     explain(FoundBlur::Verdict::Unsure));
    }

    void theLargestKernelNeedsATileOfOnly1024Pixels() {
        const Deconvolution solver(defocusKernel(kLargestKernel / 2. - 2), {});
        QCOMPARE(solver.sourceOf({0, 0, 1, 1}).size(), (Size{1024, 1024}));
    }

    void aKernelMayHaveDecimalCommas() {
        const auto kernelOf = [](const Bytes& text) {
            return kernelFromPicture(*makeAsset("k.csv", text, decodePictureOrMatrix));
        };
        const Image expected = kernelOf("0.05 1.5 0\n0.25 2 0.5\n0 0.1 0");
        for (const char* text :
             {"0,05;1,5;0\n0,25;2;0,5\n0;0,1;0", "0,05\t1,5\t0\r\n0,25\t2\t0,5\r\n0\t0,1\t0",
              "5,0E-2 1,5 0\n0,25 2 0,5\n0 0,1 0", "5,150,0\n25,200,50\n0,10,0",
              "\"0,05\",\"1,5\",0\n\"0,25\",2,\"0,5\"\n0,\"0,1\",0", "5, 150, 0\n25, 200, 50\n0, 10, 0"})
            VERIFY_BELOW(worstDifference(kernelOf(text), expected), 1e-5);
        // A leading zero is no sign of decimal commas, so the second row has two numbers.
        VERIFY_CONTAINS(errorFrom([&] { kernelOf("05\n1,2"); }), "line 2 has 2 numbers");
    }

    void aNightPhotosShakeIsEstimatedFromItsLights() {
        const Image sharp = night({1, 1}, 100), shaken = withGrain(convolved(sharp, hook()), 0.006F);
        const Findings found = findingsOf(documentOf(shaken, {makeStep("deblur").set("shape", "auto")}));
        QVERIFY(found.contains("kernel"));
        // Blind estimation cannot recover a kernel's position, so the two are compared at their best shift.
        const Image kernel = std::get<SharedImage>(found.at("kernel"))->copy();
        cv::Mat1f wide, cosines;
        cv::copyMakeBorder(asMat(kernel), wide, 19, 19, 19, 19, cv::BORDER_CONSTANT);
        const Image truth = hook();
        cv::matchTemplate(wide / cv::norm(wide), asMat(truth) / cv::norm(asMat(truth)), cosines,
                          cv::TM_CCORR);
        VERIFY_BELOW(0.95, cv::norm(cosines, cv::NORM_INF));
    }

    void lightsThatAreAllBlownAreNoProofOfSharpness() {
        const Image shaken = withGrain(convolved(night({2, 2}, 3000), hook()), 0.006F);
        const Findings reported = findingsOf(documentOf(shaken, {makeStep("deblur").set("shape", "auto")}));
        VERIFY_CONTAINS(std::get<std::string>(reported.at("warning")).c_str(), "A highlight");
    }

    void litWindowsAndLampsAreNotMistakenForShake() {
        for (const Size light : {Size{2, 2}, {7, 7}, {6, 14}, {2, 18}}) {
            const Document sharp =
                documentOf(withGrain(night(light, 2), 0.006F), {makeStep("deblur").set("shape", "auto")});
            QVERIFY(!findingsOf(sharp).contains("kernel"));
        }
    }
};

EDGEWISE_TEST(DeblurTest)

}  // namespace edgewise

#include "deblur_test.moc"
