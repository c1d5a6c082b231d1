// Local tone adjustments: the base layer, highlights and shadows, vibrance, Auto, and the Tone map step.

#include "core/filter/sparse_norm.h"
#include "core/image/encoding.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/render/renderer.h"
#include "core/solve/tone/base_layer.h"
#include "core/steps/auto_tones.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class LightTest : public QObject {
    Q_OBJECT

    /// A document whose source is this linear light, marked as high dynamic range, with a Tone map step.
    static Document toneMappedHdr(const Image& light) {
        return {std::make_shared<Asset>(Asset{
                    .picture = {.colour = share(mapped(light, [](float value) { return toEncoded(value); })),
                                .highDynamicRange = true}}),
                {makeStep("tonemap")}};
    }
    /// Dark textured ground on the left and a plain bright sky on the right. The edge between them is at x =
    /// 200, and spreads `softness` pixels to each side.
    static Image skyline(float softness) {
        return drawn({400, 100}, 3, [=](int, int x, int y) {
            return std::lerp(y % 2 == 0 ? 0.11F : 0.13F, 0.8F,
                             smoothStep(200 - softness, 200 + softness, float(x)));
        });
    }

private Q_SLOTS:
    void theBaseLayerIsTheFiltersResult() {
        const Image stops =
            mapped(photoPixels({300, 200}).copyChannels(1), [](float value) { return 6 * value; });
        const Image exact =
            mapped(sparseNormFilter(mapped(stops, [](float value) { return value / 10; }), stops.bounds(),
                                    {.p = -1, .radius = 20, .threshold = 0.1F, .window = Window::Soft}),
                   [](float value) { return 10 * value; });
        const BaseLayer layer(stops, nullptr, 1, stops.frame(), {.radius = 20, .largestDetail = 100});
        Image base = stops.copy();
        for (int y = 0; y < base.height(); ++y) layer.bases().lookUp(0, y, 1, base.row(0, y));
        VERIFY_BELOW(psnr(stops, exact) + 15, psnr(base, exact));
    }

    void liftedShadowsKeepTheirTextureAndLeaveTheSkyAndItsEdgeAlone() {
        for (const float softness : {0.5F, 8.F}) {
            const Image photo = skyline(softness),
                        result = rendered(documentOf(photo, {makeStep("adjust").set("shadows", 1)}));
            VERIFY_BELOW(worstDifference(result.copy({208, 0, 400, 100}), photo), 1. / 255);
            VERIFY_BELOW(0.2, result(1, 50, 50));
            VERIFY_BELOW(0.03, result(1, 50, 51) - result(1, 50, 50));
            for (int x = 1; x < 400; ++x) VERIFY_BELOW(result(1, x - 1, 50) - result(1, x, 50), 1. / 255);
            VERIFY_BELOW(result(1, 50, 50) - result(1, 191, 50), 2.5 / 255);
        }
    }

    void highlightsWhitesAndBlacksEachMoveTheirOwnTones() {
        const Image photo = skyline(0.5F);
        for (const auto& [key, movesSky] :
             {std::pair{"highlights", true}, {"whites", true}, {"blacks", false}}) {
            const Image result = rendered(documentOf(photo, {makeStep("adjust").set(key, -1)}));
            const auto fall = [&](bool sky) {
                return photo(1, sky ? 350 : 50, 50) - result(1, sky ? 350 : 50, 50);
            };
            VERIFY_BELOW(0.05, fall(movesSky));
            VERIFY_BELOW(std::abs(fall(!movesSky)), 1. / 255);
        }
    }

    void vibranceStrengthensDullColoursMoreThanVividOnesAndSkin() {
        const std::array<Rgb, 3> colours{{{0.4F, 0.5F, 0.6F}, {0.05F, 0.3F, 0.9F}, {0.6F, 0.5F, 0.4F}}};
        const Image result =
            rendered(documentOf(drawn({3, 1}, 3, [&](int c, int x, int) { return colours[x][c]; }),
                                {makeStep("adjust").set("vibrance", 1)}));
        const auto gain = [&](int x) {
            return (result(2, x, 0) - result(0, x, 0)) / (colours[x][2] - colours[x][0]);
        };
        QVERIFY(gain(0) > 1.6F && gain(1) < 1.1F && gain(2) > 1.2F && gain(2) < 1.4F);
    }

    void autoBringsADarkPhotoBackWithoutClippingIt() {
        const Document dark =
            documentOf(mapped(photoPixels(), [](float value) { return toEncoded(toLinear(value) / 6); }));
        RenderCache cache(0);
        const Image result = rendered(
            {dark.source, {makeStep("adjust").set(automaticTones(Renderer(dark, cache, {}).input()))}});
        VERIFY_BELOW(psnr(*dark.photo().colour.whole(), photoPixels()) + 6, psnr(result, photoPixels()));
        VERIFY_BELOW(worstDifference(result, flat(result.frame(), 0)), 1);
    }

    void autoLiftsABackLitFaceAndSparesTheSky() {
        const Image face = photoPixels();
        const Document photo = documentOf(drawn(face.frame(), 3, [&](int c, int x, int y) {
            return Rect{50, 25, 110, 120}.contains(x, y) ? toEncoded(toLinear(face(c, x, y)) / 10) : 0.85F;
        }));
        RenderCache cache(0);
        const Image result = rendered(
            {photo.source, {makeStep("adjust").set(automaticTones(Renderer(photo, cache, {}).input()))}});
        VERIFY_BELOW(3 * toLinear(shrinkImage(rendered(photo), 30)(1, 2, 2)),
                     toLinear(shrinkImage(result, 30)(1, 2, 2)));
        VERIFY_BELOW(result(1, 10, 10), 0.99);
    }

    void aToneMapHasNoRimAtAWindowAndIgnoresTheScaleOfLight() {
        const Image room = drawn({400, 200}, 3, [](int, int x, int y) {
            return (x < 200 ? 0.01F : 20) * (1 + 0.1F * float((x + y) % 2));
        });
        const Image result = rendered(toneMappedHdr(room));
        for (const auto& [near, far] : {std::pair{198, 50}, {200, 350}})
            VERIFY_BELOW(std::abs(result(1, near, 100) - result(1, far, 100)), 2.5 / 255);
        QVERIFY(result(1, 350, 100) < 1 && result(1, 350, 100) > result(1, 50, 100) + 0.2F);
        VERIFY_BELOW(
            50,
            psnr(result, rendered(toneMappedHdr(mapped(room, [](float light) { return light / 1000; })))));
    }

    void onAnOrdinaryPhotoShadowsOpenAndBlownSkyStaysWhite() {
        const Image result = rendered(documentOf(
            drawn({200, 200}, 3, [](int, int x, int y) { return y < 50 ? 1 : 0.02F + float(x) / 500; }),
            {makeStep("tonemap")}));
        QVERIFY(result(1, 100, 10) > 0.995F && result(1, 100, 150) > 0.25F);
    }

    void candleLightKeepsItsHueAndTheNoiseAroundItStaysDark() {
        const Rgb flame{1, 0.15F, 0.01F};
        const Image result = rendered(toneMappedHdr(withGrain(
            drawn({400, 200}, 3,
                  [&](int c, int x, int) { return x < 200 ? 0 : flame[c] * std::exp2(float(x - 400) / 40); }),
            0.0005F)));
        VERIFY_BELOW(psnr(flat({400, 200}, 0.08F), flat({400, 200}, 0)),
                     psnr(result.copy({0, 0, 190, 200}), flat({400, 200}, 0)));
        const auto light = [&](int c) { return toLinear(result(c, 300, 100)); };
        VERIFY_BELOW(std::abs((light(1) - light(2)) / (light(0) - light(2)) - 0.14), 0.04);
        VERIFY_BELOW(light(0), 0.9);
    }
};

EDGEWISE_TEST(LightTest)

}  // namespace edgewise

#include "light_test.moc"
