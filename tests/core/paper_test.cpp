// The paper's own methods: its steady states against their equations, and its controls in each application.

#include "core/filter/reference.h"
#include "core/image/colour_models.h"
#include "core/render/selection_pictures.h"
#include "core/solve/poisson/membrane.h"
#include "core/solve/propagation/diffusion.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class PaperTest : public QObject {
    Q_OBJECT

    static Step paperPreset(Step step, Size photo) {
        return step.apply(*std::ranges::find(step.type->presets, "Paper", &Preset::name), photo);
    }
    static SharedStroke lineAt(double x, std::uint32_t colour, Stroke::Kind kind = Stroke::Kind::Paint) {
        return SharedStroke({kind, colour, 6, {{{x, -5}}, {{x, 105}}}});
    }
    static float warmthAt(const Image& image, int x) { return image(0, x, 50) - image(2, x, 50); }
    static Step diffusing(Strokes strokes) {
        return makeStep("colorize").set("method", "diffusion").set("strokes", std::move(strokes));
    }

private Q_SLOTS:
    void atTheSteadyStateTheFilterChangesNoFreePixel() {
        const Image values = noise({150, 90}, 2, 1), guide = greyImage(photoPixels({150, 90}));
        const Image roles = drawn({150, 90}, 1, [](int, int x, int y) {
            return x % 47 < 3 && y % 31 < 3 ? Membrane::kFixed : Membrane::kFree;
        });
        for (const FilterOptions& options : {FilterOptions{0.1F, 2, 0.02F}, {1, 20}, {2, 3}}) {
            const Image state = diffuse(values, roles, options.p == 2 ? nullptr : &guide, options),
                        means = referenceFilter(state, &guide, options);
            const Image expected = computeImage(state, 2, [&](int c, int x, int y) {
                return (roles(0, x, y) == Membrane::kFixed ? values : means)(c, x, y);
            });
            VERIFY_BELOW(57, psnr(state, expected));
        }
    }

    /// On a flat photo that is a straight ramp, which only a solve that has converged across the picture
    /// gives.
    void diffusionBetweenTwoStrokesIsEven() {
        const Image result =
            rendered(documentOf(flat({900, 100}, 0.5F),
                                {diffusing({lineAt(50, 0xa08060), lineAt(850, 0x6080a0)}).set("radius", 2)}));
        for (const int x : {50, 250, 450, 650, 850})
            VERIFY_BELOW(std::abs(warmthAt(result, x) - 64. / 255 * (450 - x) / 400), 0.006);
    }

    void aWideDiffusionStopsAtABarrierAndKeepsWhatIsMarked() {
        const Image photo = drawn({300, 100}, 3, [](int c, int, int) { return c == 2 ? 0.55F : 0.5F; });
        for (const Strokes& right : {Strokes(), Strokes{lineAt(280, 0, Stroke::Kind::Keep)}}) {
            Strokes strokes{lineAt(20, 0xa08060), lineAt(150, 0, Stroke::Kind::Barrier)};
            strokes.insert(strokes.end(), right.begin(), right.end());
            const Image result = rendered(documentOf(photo, {diffusing(strokes).set("radius", 40)}));
            VERIFY_BELOW(0.24, warmthAt(result, 146));
            VERIFY_BELOW(std::abs(warmthAt(result, 154) + 0.05), 0.01);
        }
    }

    void aStrokeCloseToABarrierStillSpreads() {
        const Step step =
            diffusing({lineAt(142, 0xa08060), lineAt(150, 0, Stroke::Kind::Barrier)}).set("radius", 40);
        VERIFY_BELOW(0.24, warmthAt(rendered(documentOf(flat({300, 100}, 0.5F), {step})), 30));
    }

    void aWideBlendIgnoresTheColoursUnderTransparency() {
        const Image alpha =
            drawn({160, 100}, 1, [](int, int x, int y) { return float(std::hypot(x - 80, y - 50) < 30); });
        const Image source = drawn(
            {160, 100}, 3, [&](int c, int x, int y) { return alpha(0, x, y) > 0 ? 0.2F : float(c == 1); });
        const Step paste =
            makeStep("paste").attach("source", assetFromPixels("disc.png", source, &alpha)).set("radius", 20);
        const Image photo = flat({160, 100}, 0.8F);
        VERIFY_BELOW(worstDifference(rendered(documentOf(photo, {paste})), photo), 0.01);
    }

    void aWideBlendLeavesMoreOfTheSeamThanANarrowOne() {
        const Points square{{50, 20}, {110, 20}, {110, 80}, {50, 80}};
        const Image source =
            drawn({160, 100}, 3, [](int, int x, int) { return std::abs(x - 80) < 34 ? 0.8F : 0.5F; });
        const auto seamAt = [&](int radius) {
            const Step paste = makeStep("paste")
                                   .attach("source", assetFromPixels("source.png", source))
                                   .set("region", Selection{{makePart("polygon").set("points", square)}})
                                   .set("radius", radius);
            return rendered(documentOf(flat({160, 100}, 0.3F), {paste}))(0, 50, 50) - 0.3F;
        };
        for (const int radius : {0, 3}) VERIFY_BELOW(std::abs(seamAt(radius)), 0.002);
        VERIFY_BELOW(0.08, seamAt(20));
    }

    void thePapersPriorDeblursAndDiffersFromTheDefault() {
        const Image sharp = photoPixels();
        const Image blurred = drawn(sharp.frame(), 3, [&](int c, int x, int y) {
            float sum = 0;
            for (int u = x - 4; u <= x + 4; ++u) sum += sharp(c, std::clamp(u, 0, sharp.width() - 1), y);
            return sum / 9;
        });
        Step deblur = paperPreset(makeStep("deblur").set("shape", "motion").set("length", 9), sharp.frame());
        const Image wide = rendered(documentOf(blurred, {deblur}));
        VERIFY_BELOW(psnr(blurred, sharp) + 2, psnr(wide, sharp));
        VERIFY_BELOW(psnr(wide, rendered(documentOf(blurred, {deblur.set("radius", 1)}))), 50);
    }

    void thePapersToneMapTakesItsRadiusFromTheHeight() {
        const Image photo = photoPixels({300, 150});
        const Step paper = paperPreset(makeStep("tonemap"), photo.frame());
        const auto withShareOfLongSide = [&](double percent) {
            return rendered(
                documentOf(photo, {Step(paper).set("extent-of", "long-side").set("extent", percent)}));
        };
        const Image result = rendered(documentOf(photo, {paper}));
        VERIFY_BELOW(worstDifference(result, withShareOfLongSide(100. / 12)), 1e-4);
        VERIFY_BELOW(0.01, worstDifference(result, withShareOfLongSide(100. / 6)));
    }

    void regionsFollowTheNormAndTheRadius() {
        const Source photo = documentOf(photoPixels({300, 200})).source;
        const Image usual = rendered(labelPicture(photo, 8));
        for (const RegionOptions options : {RegionOptions{.p = 2}, {.radius = 0.2}})
            VERIFY_BELOW(0, worstDifference(rendered(labelPicture(photo, 8, options)), usual));
    }
};

EDGEWISE_TEST(PaperTest)

}  // namespace edgewise

#include "paper_test.moc"
