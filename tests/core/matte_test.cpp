// Alpha matting with the hair brush, and its use in masks, pastes and cut-outs.

#include "core/image/encoding.h"
#include "core/image/rows.h"
#include "core/render/renderer.h"
#include "core/render/selection_pictures.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class MatteTest : public QObject {
    Q_OBJECT

    static constexpr Size kSize{400, 240};
    static constexpr Rgb kHair{0.45F, 0.25F, 0.1F}, kLeaves{0.5F, 0.85F, 0.45F};

    /// The true alpha of the hair: solid on the left, with strands that reach to x = 240.
    static float hairAt(int x, int y) {
        return smoothStep(1, 0, float(x - 170) / (40 + 30 * std::sin(float(y) / 2)));
    }
    static Image hairOn(Rgb behind) {
        const Image grain = noise(kSize, 3, 1, 0.02F);
        return drawn(kSize, 3, [&](int c, int x, int y) {
            return std::lerp(behind[c], kHair[c], hairAt(x, y)) + grain(c, x, y);
        });
    }
    static SelectionPart leftOf(double x) {
        return makePart("polygon").set("points", Points{{-9, -9}, {x, -9}, {x, 999}, {-9, 999}});
    }
    static SelectionPart hairBrush(Point from, Point to, double width) {
        return makePart("matte").set("strokes",
                                     Strokes{SharedStroke({.width = width, .samples = {{from}, {to}}})});
    }
    static Selection hair() { return {{leftOf(190), hairBrush({205, 0}, {205, 240}, 100)}}; }
    static Image coverageOf(const Selection& selection, const Image& photo) {
        return rendered(maskPicture(documentOf(photo).source, selection));
    }

private Q_SLOTS:
    void theHairBrushFindsStrandsAndLeavesTheRestAlone() {
        const Image truth = drawn(kSize, 3, [](int, int x, int y) { return hairAt(x, y); });
        VERIFY_BELOW(psnr(coverageOf({{leftOf(190)}}, hairOn(kLeaves)), truth) + 10,
                     psnr(coverageOf(hair(), hairOn(kLeaves)), truth));
        const Image half = coverageOf({{leftOf(190), hairBrush({205, 0}, {205, 60}, 100)}}, hairOn(kLeaves));
        QCOMPARE((std::array{half(0, 189, 200), half(0, 190, 200)}), (std::array{1.F, 0.F}));
    }

    void strandsFinerThanTheSolversResolutionAreRecovered() {
        const auto strandAt = [](int x, int y) { return float(x < 500 || (x < 800 && y % 12 == 0)); };
        const Image photo = drawn(
            {1400, 1000}, 3, [&](int c, int x, int y) { return strandAt(x, y) > 0 ? kHair[c] : kLeaves[c]; });
        const Image alpha = coverageOf({{leftOf(500), hairBrush({650, 0}, {650, 1000}, 500)}}, photo);
        VERIFY_BELOW(0.6, alpha(0, 700, 504));
        VERIFY_BELOW(alpha(0, 700, 505), 0.1);
    }

    void aSkyMaskReachesTheGapsBetweenTrees() {
        const Image grain = noise(kSize, 3, 1, 0.03F);
        const Image photo = drawn(kSize, 3, [&](int c, int x, int y) {
            const bool isSky = x < 100 || std::hypot(x - 220, y - 120) < 8;
            return grain(c, x, y) + (isSky ? 0.5F + 0.2F * float(c) : 0.1F * float(1 + c % 2));
        });
        const Image alpha = coverageOf({{leftOf(100), hairBrush({120, 120}, {220, 120}, 120)}}, photo);
        VERIFY_BELOW(0.9, alpha(0, 220, 120));
        VERIFY_BELOW(alpha(0, 180, 120), 0.05);
    }

    void pastedHairLeavesItsOldBackgroundBehind() {
        constexpr Rgb kWall{0.3F, 0.2F, 0.6F};
        Step paste = makeStep("paste").attach("source", documentOf(hairOn(kLeaves)).source);
        paste.set("region", hair()).set("own-colours", 1);
        const Image wall = drawn(kSize, 3, [&](int c, int, int) { return kWall[c] + 0.01F; });
        const Image naive = drawn(kSize, 3, [&, photo = share(hairOn(kLeaves))](int c, int x, int y) {
            return std::lerp(wall(c, x, y), (*photo)(c, x, y), hairAt(x, y));
        });
        VERIFY_BELOW(psnr(naive, hairOn(kWall)) + 5,
                     psnr(rendered(documentOf(wall, {paste})), hairOn(kWall)));
    }

    void aDarkenedBackgroundLeavesNoPaleRim() {
        Step darken = makeStep("adjust").set("exposure", -3);
        darken.mask = hair();
        darken.mask.parts.push_back(makePart("invert"));
        const Image result = rendered(documentOf(hairOn(kLeaves), {darken}));
        float palest = 0;
        for (int x = 150; x < 260; ++x) palest = greater(palest, result(1, x, 122));
        VERIFY_BELOW(palest, toEncoded(toLinear(kLeaves[1]) / 8) + 0.05);
        VERIFY_BELOW(std::abs(result(0, 50, 50) - kHair[0]), 0.021);
    }

    void aDefocusedEdgeStaysSoftAndLeavesNoRim() {
        const auto hairShare = [](int x) { return smoothStep(225, 165, float(x)); };
        const auto blurredOn = [&](const Rgb& behind) {
            return drawn(kSize, 3,
                         [&](int c, int x, int) { return std::lerp(behind[c], kHair[c], hairShare(x)); });
        };
        Rgb darker = kLeaves;
        for (float& value : darker) value = toEncoded(toLinear(value) / 4);
        for (const SelectionPart& matte :
             {hairBrush({195, 0}, {195, 240}, 110), makePart("matte").set("also", "outline")}) {
            Step darken = makeStep("adjust").set("exposure", -2);
            darken.mask = {{leftOf(190), matte, makePart("invert")}};
            VERIFY_BELOW(
                worstDifference(rendered(documentOf(withGrain(blurredOn(kLeaves), 0.002F), {darken})),
                                blurredOn(darker)),
                0.03);
        }
    }

    void aLockOfAColourThatOnlyTheFarBackgroundHasIsKept() {
        // The hair turns slowly to the colour of a patch that lies in the far corner.
        constexpr Rgb kPatch{0.2F, 0.3F, 0.6F};
        const Image photo = withGrain(
            drawn(kSize, 3,
                  [&](int c, int x, int y) {
                      if (x >= 200) return x > 215 && y < 40 ? kPatch[c] : kLeaves[c];
                      return std::lerp(kHair[c], kPatch[c],
                                       smoothStep(30, 5, std::hypot(float(x - 165), float(y - 170))));
                  }),
            0.003F);
        const Image trimap = drawn(kSize, 3, [](int, int x, int) {
            return x < 130 ? 1 : x < 230 ? 0.5F : 0;
        });
        Selection selection = selectWhiteIn(documentOf(trimap).source);
        selection.parts.push_back(makePart("matte").set("also", "grey"));
        VERIFY_BELOW(0.8, coverageOf(selection, photo)(0, 165, 170));
    }

    void aCutOutIsTrimmedAndTurnedWithThePhoto() {
        Document document = documentOf(photoPixels(kSize), {makeStep("crop").set("turns", 1)});
        document.selection = {
            {makePart("polygon").set("points", Points{{100, 100}, {300, 100}, {100, 150}})}};
        const Scratch scratch;
        const Picture cut = readPicture(scratch.exported(trimmedCutOut(document, {}), "png"));
        VERIFY_BELOW(std::abs(cut.size().width - 50) + std::abs(cut.size().height - 200), 11);
        QCOMPARE((std::array{(*cut.alpha)(0, 45, 10), (*cut.alpha)(0, 5, 190)}), (std::array{1.F, 0.F}));
        document.selection.parts[0].join = SelectionPart::Join::Subtract;
        VERIFY_CONTAINS(errorFrom([&] { trimmedCutOut(document, {}); }), "nothing");
    }
};

EDGEWISE_TEST(MatteTest)

}  // namespace edgewise

#include "matte_test.moc"
