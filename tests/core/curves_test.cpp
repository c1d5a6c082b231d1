// The spline, the Curves step and the colour mixer.

#include <random>

#include "core/image/colour_models.h"
#include "core/image/spline.h"
#include "core/steps/mixer.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class CurvesTest : public QObject {
    Q_OBJECT

    static Image patch(Rgb colour) {
        return drawn({4, 4}, 3, [&](int c, int, int) { return colour[c]; });
    }
    /// What the step makes of a flat colour.
    static Rgb colourAfter(const Step& step, Rgb colour) {
        const Image result = rendered(documentOf(patch(colour), {step}));
        return {result(0, 1, 1), result(1, 1, 1), result(2, 1, 1)};
    }
    /// The colour's hue angle in Oklab, in degrees.
    static double hueOf(Rgb colour) {
        const Image lab = oklabImage(patch(colour), Primaries::srgb());
        return std::atan2(lab(2, 0, 0), lab(1, 0, 0)) * 180 / M_PI;
    }

private Q_SLOTS:
    void aSplineMeetsItsPointsAndNeverOvershoots() {
        std::mt19937 random(1);
        std::uniform_real_distribution<double> any(0, 1);
        for (int trial = 0; trial < 200; ++trial) {
            Points points;
            for (int i = 0; i < 2 + trial % 7; ++i)
                points.push_back({(i + 0.9 * any(random)) / 8, any(random)});
            const Spline spline(points);
            for (std::size_t i = 0; i + 1 < points.size(); ++i) {
                const Point from = points[i], to = points[i + 1];
                VERIFY_BELOW(std::abs(spline(from.x) - from.y), 1e-12);
                for (int k = 0; k < 20; ++k) {
                    const double rise = spline(std::lerp(from.x, to.x, (k + 1) / 20.)) -
                                        spline(std::lerp(from.x, to.x, k / 20.));
                    VERIFY_BELOW(-1e-12, rise * (to.y - from.y));
                }
            }
        }
        // The natural spline through these is 1.15 x - 0.2 x^3 on the left.
        VERIFY_BELOW(std::abs(Spline({{0, 0}, {0.5, 0.55}, {1, 1}})(0.25) - 0.284375), 1e-9);
    }

    void theMasterCurveMovesTonesAndKeepsHue() {
        const Step curves = makeStep("curves").set("master", Points{{0, 0}, {0.4, 0.6}, {1, 1}});
        VERIFY_BELOW(std::abs(colourAfter(curves, {0.4F, 0.4F, 0.4F})[1] - 0.6), 1e-3);
        const auto [red, green, blue] = colourAfter(curves, {0.8F, 0.5F, 0.4F});
        VERIFY_BELOW(std::abs(blue - 0.6), 1e-3);
        VERIFY_BELOW(std::abs((green - blue) / (red - blue) - 0.25), 1e-3);
    }

    void aChannelsCurveLeavesTheOthers() {
        const Rgb result =
            colourAfter(makeStep("curves").set("green", Points{{0, 0.2}, {1, 0.6}}), {0.5F, 0.5F, 0.25F});
        for (int c = 0; c < 3; ++c) VERIFY_BELOW(std::abs(result[c] - Rgb{0.5F, 0.4F, 0.25F}[c]), 1e-3);
    }

    void theMixerChangesOneColourAndLeavesGreysAndTheRest() {
        constexpr Rgb kSky{0.35F, 0.55F, 0.85F}, kSkin{0.85F, 0.62F, 0.5F}, kGrey{0.5F, 0.5F, 0.5F};
        const Step deep =
            makeStep("mixer").set({{"blue-lightness", -1}, {"blue-saturation", 0.5}, {"blue-hue", 1}});
        for (const Rgb& other : {kSkin, kGrey}) {
            for (int c = 0; c < 3; ++c) VERIFY_BELOW(std::abs(colourAfter(deep, other)[c] - other[c]), 1e-3);
        }
        VERIFY_BELOW(colourAfter(makeStep("mixer").set("blue-lightness", -1), kSky)[1], 0.42);
        const Rgb pale = colourAfter(makeStep("mixer").set("blue-saturation", -1), kSky);
        VERIFY_BELOW(std::abs(pale[2] - pale[0]), 0.02);
        VERIFY_BELOW(hueOf(kSky) + 20, hueOf(colourAfter(makeStep("mixer").set("blue-hue", 1), kSky)));
    }

    void oneHueSliderNeverSwapsTwoHues() {
        for (const MixerBand& band : kMixerBands) {
            for (const double amount : {-1., 1.}) {
                const Image wheel = drawn({360, 1}, 3, [](int c, int x, int) {
                    return 0.5F + 0.2F * float(std::cos((x - 120 * c) * M_PI / 180));
                });
                const Image result =
                    rendered(documentOf(wheel, {makeStep("mixer").set(band.keys[0], amount)}));
                const auto at = [&](int x) {
                    return hueOf({result(0, x % 360, 0), result(1, x % 360, 0), result(2, x % 360, 0)});
                };
                for (int x = 0; x < 360; x += 3) VERIFY_BELOW(-0.2, std::remainder(at(x + 3) - at(x), 360));
            }
        }
    }
};

EDGEWISE_TEST(CurvesTest)

}  // namespace edgewise

#include "curves_test.moc"
