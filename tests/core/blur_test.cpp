// The Blur and Grain steps.

#include "core/image/encoding.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/render/renderer.h"
#include "core/solve/blur/disc.h"
#include "core/solve/noise/grain.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/targets.h"
#include "tests/suite.h"

namespace edgewise {

class BlurTest : public QObject {
    Q_OBJECT

    static Step blurring(double radius, double highlights, Selection mask = {}) {
        Step step = makeStep("blur").set("radius", radius).set("highlights", highlights);
        step.mask = std::move(mask);
        return step;
    }

    /// White lamps of 4 x 4 pixels on black, at these places in row 150.
    static Image lamps(std::vector<int> places) {
        return drawn({900, 300}, 3, [&](int, int x, int y) {
            return float(std::ranges::any_of(places, [&](int at) {
                return Rect{at, 150, at, 150}.grown(2).contains(x, y);
            }));
        });
    }

    /// The root of the mean square of `value` over a picture.
    static double deviationOf(const Image& image, const std::function<float(int x, int y)>& value) {
        double sum = 0;
        for (int y = 0; y < image.height(); ++y) {
            for (int x = 0; x < image.width(); ++x) sum += square(value(x, y));
        }
        return std::sqrt(sum / double(image.bounds().area()));
    }

    static Image grainOn(float tone, Size size, const Grain& grain, int shrink) {
        const auto read = [&](const PixelRun& run) {
            for (const std::span<float> row : run.rgb) std::ranges::fill(row, tone);
            addGrain(run, grain, shrink);
        };
        return imageFrom(read, size.rect(), size);
    }

private Q_SLOTS:
    void cleanup() { selectBestTarget(); }

    void theDiscEqualsItsDefinition_data() { onEveryTarget(); }
    void theDiscEqualsItsDefinition() {
        selectTarget();
        const Image image = noise({83, 21}, 1, 1);
        for (const float radius : {0.7F, 3.F, 12.4F}) {
            const Image expected = drawn(image.frame(), 1, [&](int, int x, int y) {
                double sum = 0, area = 0;
                for (int v = -14; v <= 14; ++v) {
                    for (int u = -14; u <= 14; ++u) {
                        const double weight = std::clamp(radius + 0.5 - std::hypot(u, v), 0., 1.);
                        area += weight;
                        if (image.bounds().contains(x + u, y + v)) sum += weight * image(0, x + u, y + v);
                    }
                }
                return float(sum / area);
            });
            VERIFY_BELOW(worstDifference(Disc(radius).meansIn(image, {2, 0, 83, 20}), expected), 1e-5);
        }
    }

    void aLampBecomesAnEvenDiscOfTheSameLight() {
        for (const int radius : {9, 30, 100}) {
            const Image result = rendered(documentOf(lamps({450}), {blurring(radius, 0)}));
            const double expected = 16 / (M_PI * radius * radius);
            for (const int step : {0, radius * 4 / 10})
                VERIFY_BELOW(std::abs(toLinear(result(0, 450 + step, 150 - step)) / expected - 1), 0.03);
            // The corner of the disc's square.
            VERIFY_BELOW(toLinear(result(0, 450 + radius, 150 + radius)), expected / 100);
        }
    }

    void highlightsBrightenDiscsButNoEvenArea() {
        const auto middleOf = [](const Image& photo, double highlights) {
            return toLinear(rendered(documentOf(photo, {blurring(40, highlights)}))(0, 450, 150));
        };
        VERIFY_BELOW(10 * middleOf(lamps({450}), 0), middleOf(lamps({450}), 0.5));
        VERIFY_BELOW(std::abs(middleOf(flat({900, 300}, 0.9F), 1) - toLinear(0.9F)), 1e-4);
    }

    void aMattesSubjectStaysSharpAndLendsNoColour() {
        // A red subject with a soft edge, before grey stripes whose light averages to that of `blurred`.
        const float blurred = toEncoded((toLinear(0.3F) + toLinear(0.5F)) / 2);
        const auto subjectShare = [](int x) { return within(float(210 - x) / 20, 0, 1); };
        const auto scene = [&](bool isStriped) {
            return drawn({500, 300}, 3, [&](int c, int x, int y) {
                const float ground = !isStriped ? blurred : y / 3 % 2 == 0 ? 0.3F : 0.5F;
                return std::lerp(ground, c == 0 ? 0.9F : 0.1F, subjectShare(x));
            });
        };
        const Image groundShare = drawn({500, 300}, 3, [&](int, int x, int) { return 1 - subjectShare(x); });
        // With no strokes, the matte part leaves the coverage as it is, and only declares it a mixture.
        Selection ground{
            {makePart("picture").set("file", assetFromPixels("mask.png", groundShare)), makePart("matte")}};
        for (const bool fades : {false, true}) {
            if (fades) {
                ground.parts.push_back(makePart("linear").set("y", 0).set("to-y", 1000));
                ground.parts.back().join = SelectionPart::Join::Intersect;
            }
            const Document document = documentOf(scene(true), {blurring(40, 0, ground)});
            const Image result = rendered(document);
            QCOMPARE_EQ(worstDifference(result.copy({0, 0, 189, 300}), rendered({document.source})), 0.F);
            VERIFY_BELOW(worstDifference(result.copy({211, 50, 500, 250}), scene(false)), 0.01);
            VERIFY_BELOW(28, psnr(result.copy({190, 50, 210, 250}), scene(false)));
        }
    }

    void aGradientSetsTheRadius() {
        const Selection fade{{makePart("linear").set("x", 900).set("y", 0).set("to-x", 0).set("to-y", 0)}};
        const Image result = rendered(documentOf(lamps({450}), {blurring(60, 0, fade)}));
        const auto lightAt = [&](int y) { return toLinear(result(0, 450, y)); };
        // Half of the radius, with no sharp lamp in the middle and no ghost of the whole disc.
        VERIFY_BELOW(std::abs(lightAt(150) / lightAt(172) - 1), 0.05);
        VERIFY_BELOW(lightAt(190), lightAt(150) / 100);
    }

    void transparentPixelsLendNoColour() {
        const Image alpha = drawn({200, 100}, 1, [](int, int x, int) { return float(x < 100); });
        const Image photo = drawn({200, 100}, 3, [](int, int x, int) { return x < 100 ? 0.3F : 1.F; });
        VERIFY_BELOW(
            worstDifference(rendered(documentOf(photo, {blurring(30, 1)}, &alpha)).copy({0, 0, 100, 100}),
                            photo),
            1e-3);
    }

    void grainHasItsDeviationsAlsoInADraft_data() { onEveryTarget(); }
    void grainHasItsDeviationsAlsoInADraft() {
        selectTarget();
        for (const float size : {1.F, 1.5F, 3.F, 9.F}) {
            const Grain grain{.luminance = 0.05F, .colour = 0.02F, .size = size};
            const auto luminanceOf = [](const Image& image) {
                return deviationOf(image, [&](int x, int y) {
                    return (image(0, x, y) + image(1, x, y) + image(2, x, y)) / 3 - 0.5F;
                });
            };
            const Image full = grainOn(0.5F, {604, 600}, grain, 1);
            VERIFY_BELOW(std::abs(luminanceOf(full) / 0.05 - 1), 0.04);
            const double colour = deviationOf(
                full, [&](int x, int y) { return (2 * full(0, x, y) - full(1, x, y) - full(2, x, y)) / 3; });
            VERIFY_BELOW(std::abs(colour / 0.02 - 1), 0.04);
            VERIFY_BELOW(
                std::abs(
                    luminanceOf(grainOn(0.5F, {151, 150}, grain, 4)) / luminanceOf(shrinkImage(full, 4)) - 1),
                0.1);
        }
    }

    void grainLeavesBlackAndWhiteAlone() {
        for (const float tone : {0.F, 1.F, 3.F})
            QCOMPARE_EQ(
                worstDifference(grainOn(tone, {50, 50}, {.luminance = 0.1F}, 1), flat({50, 50}, tone)), 0.F);
    }
};

EDGEWISE_TEST(BlurTest)

}  // namespace edgewise

#include "blur_test.moc"
