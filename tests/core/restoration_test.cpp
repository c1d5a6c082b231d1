// Despeckle and its quantized filter, scratch removal, and denoising with a flash photo as the guide.

#include <hwy/targets.h>

#include <opencv2/imgproc.hpp>

#include "core/document/registry.h"
#include "core/filter/quantized.h"
#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/image/warp.h"
#include "core/solve/merge/alignment.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/suite.h"

namespace edgewise {

class RestorationTest : public QObject {
    Q_OBJECT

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

    void hotPixelsAndDustAreRemovedWhileStarsAndLinesStay() {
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
        QCOMPARE_EQ(worstDifference(result.copy({35, 0, 90, 60}), *document.photo().colour.whole()), 0.F);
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

    void aSpeckOnASepiaPrintLeavesNoOtherColour() {
        // Near the threshold, where only some channels of a speck stand out enough.
        const Rgb sepia{1, 0.8F, 0.55F};
        const Document print = documentOf(drawn({200, 40}, 3, [&](int c, int x, int y) {
            return sepia[c] * (x % 10 == 5 && y == 20 ? 0.5F + float(x) / 500 : 0.4F);
        }));
        const auto worstCast = [&](int version) {
            const Image result =
                rendered({print.source, {Step(*registry().steps.find("despeckle", version))}});
            return worstDifference(result, computeImage(result, 3, [&](int c, int x, int y) {
                                       return sepia[c] * result(0, x, y);
                                   }));
        };
        VERIFY_BELOW(0.05, worstCast(1));
        VERIFY_BELOW(worstCast(2), 0.001);
    }

    void aCrackAndDustAreFilledAndAFaceIsLeftAlone() {
        const Image face = samplePixels("astronaut-grey.png", {150, 60, 300, 190});
        const Image photo = drawn({700, 200}, 3, [&](int c, int x, int y) {
            return x < 150 && y < 130 ? face(c, x, y) : 0.3F + float(y) / 2000;
        });
        const auto isMarked = [](int x, int y) {
            return (x > 300 && std::abs(y - x / 5) < 2) || std::hypot(x - 400, y - 160) < 2;
        };
        for (const auto& [marks, tone] : {std::pair{"bright", 0.8F}, {"dark", 0.05F}}) {
            const Document marred = documentOf(drawn(photo.frame(), 3, [&, mark = tone](int c, int x, int y) {
                return isMarked(x, y) ? mark : photo(c, x, y);
            }));
            const Image result = rendered({marred.source, {makeStep("scratches").set("marks", marks)}});
            VERIFY_BELOW(worstDifference(result.copy({280, 0, 700, 200}), photo), 0.02);
            VERIFY_BELOW(33, psnr(result.copy({30, 20, 120, 120}), photo));
        }
    }

    void detailThatOnlyTheAmbientPhotoShowsIsPreserved() {
        const Image backLit = photoPixels({300, 200});
        const Document noisy = documentOf(
            withGrain(backLit, 0.02F),
            {makeStep("flash").attach("guide", assetFromPixels("flash.png", flat({300, 200}, 0.5F)))});
        VERIFY_BELOW(psnr(*noisy.photo().colour.whole(), backLit) + 1, psnr(rendered(noisy), backLit));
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
