// The Denoise step: the noise profile, block shrinkage, and the controls.

#include <hwy/targets.h>

#include "core/image/rows.h"
#include "core/solve/noise/block_shrinkage.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class DenoiseTest : public QObject {
    Q_OBJECT

    /// A smooth gradient with a disc and some stripes.
    static Image scene() {
        return drawn({256, 192}, 3, [](int c, int x, int y) {
            return (std::hypot(x - 80, y - 90) < 40 ? 0.65F - 0.1F * float(c) : 0.3F + float(y) / 1000) +
                   (x > 200 ? 0.1F * std::sin(float(x + y)) : 0);
        });
    }
    static Image denoised(const Image& photo, const std::vector<Setting>& settings = {}) {
        return rendered(documentOf(photo, {makeStep("denoise").set(settings)}));
    }

private Q_SLOTS:
    void cleanup() { hwy::SetSupportedTargetsForTest(0); }

    void theProfileMeasuresNoiseByTone() {
        std::vector<Image> patches;
        patches.push_back(withGrain(flat({200, 200}, 0.25F), 0.03F));
        patches.push_back(withGrain(flat({200, 200}, 0.75F), 0.02F));
        const NoiseProfile noise = profileNoise(patches);
        for (int c = 0; c < 3; ++c) {
            for (const auto& [tone, deviation] : {std::pair{0.25F, 0.03F}, {0.75F, 0.02F}}) {
                const float gain = noise.gains[c][std::lround(tone * (NoiseProfile::kTones - 1))];
                VERIFY_BELOW(std::abs(std::sqrt(noise.variance(c) * gain) / deviation - 1), 0.15);
            }
        }
    }

    void withoutNoiseTheBlocksGiveBackTheirInputOnEveryTarget() {
        NoiseProfile profile;
        for (auto& gains : profile.gains) gains.fill(1);
        for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
            hwy::SetSupportedTargetsForTest(target);
            for (const Size size : {Size{1, 1}, {13, 5}, {251, 19}}) {
                const Image input = noise(size, 3, 1);
                BlockNoise none{{}, profile, input};
                for (auto& variances : none.variances) variances.fill(1e-12F);
                VERIFY_BELOW(worstDifference(shrinkBlocks(input, input.bounds(), none, {}), input), 1e-5);
            }
        }
    }

    void fineGrainAndCoarseBlotchesAreRemoved() {
        for (const auto& [size, least] : {std::pair{1, 10}, {2, 7}, {4, 5}}) {
            const Image noisy = withGrain(scene(), 0.04F, size);
            VERIFY_BELOW(psnr(noisy, scene()) + least, psnr(denoised(noisy), scene()));
        }
    }

    void aCleanPhotoKeepsItsTexture() {
        const Image cup = samplePixels("coffee.png", {0, 0, 600, 400});
        VERIFY_BELOW(35, psnr(denoised(cup), cup));
    }

    void eachControlActsOnItsOwnPart() {
        const Image noisy = withGrain(scene(), 0.03F);
        const auto part = [](const Image& image, int c) {
            return toOpponent(image, image.bounds()).copyChannels(c);
        };
        VERIFY_BELOW(70, psnr(part(denoised(noisy, {{"luminance", 0}}), 0), part(noisy, 0)));
        VERIFY_BELOW(70, psnr(part(denoised(noisy, {{"colour", 0}}), 1), part(noisy, 1)));
        VERIFY_BELOW(psnr(part(denoised(noisy), 0), part(noisy, 0)) + 4,
                     psnr(part(denoised(noisy, {{"detail", 1}}), 0), part(noisy, 0)));
    }

    void coloursUnderTransparentPixelsHaveNoEffect() {
        const Image noisy = withGrain(scene(), 0.03F),
                    alpha = drawn(noisy.frame(), 1, [](int, int x, int) { return float(x < 150); });
        const auto hiding = [&](float hidden) {
            const Image photo = computeImage(
                noisy, 3, [&](int c, int x, int y) { return x < 150 ? noisy(c, x, y) : hidden; });
            return rendered(documentOf(photo, {makeStep("denoise")}, &alpha)).copy({0, 0, 150, 192});
        };
        QCOMPARE_EQ(worstDifference(hiding(0), hiding(1)), 0.F);
    }

    void aPlainBorderDoesNotLowerTheNoiseEstimate() {
        const Scratch scratch;
        const Image noisy = withGrain(scene(), 0.04F);
        const auto saved = [&](const Image& image) {
            return readPicture(scratch.write("a.jpg", image)).colour.whole()->copy();
        };
        const double alone = psnr(denoised(saved(noisy)), scene());
        for (const auto& [border, tone, grain] :
             {std::tuple{60, 0.9F, 1e-6F}, {19, 0.8F, 0.004F}, {100, 0.1F, 0.004F}}) {
            const Rect inner = noisy.bounds().shifted(border, border);
            const Image paper = withGrain(flat(inner.grown(border).size(), tone), grain);
            const Image result = denoised(saved(drawn(paper.frame(), 3, [&](int c, int x, int y) {
                return inner.contains(x, y) ? noisy(c, x - inner.left, y - inner.top) : paper(c, x, y);
            })));
            const Image inside = drawn(noisy.frame(), 3, [&](int c, int x, int y) {
                return result(c, x + inner.left, y + inner.top);
            });
            VERIFY_BELOW(alone - 1.5, psnr(inside, scene()));
        }
    }
};

EDGEWISE_TEST(DenoiseTest)

}  // namespace edgewise

#include "denoise_test.moc"
