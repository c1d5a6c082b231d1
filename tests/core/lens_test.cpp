// Lens corrections: from Lensfun's database, from a DNG's own statement, and from the sliders.

#include "core/document/update.h"
#include "core/image/encoding.h"
#include "core/io/lens_profile.h"
#include "core/io/metadata/exif.h"
#include "core/output/merging.h"
#include "core/render/renderer.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/raw_file.h"
#include "tests/fixtures/tiff_file.h"
#include "tests/suite.h"

namespace edgewise {
namespace {

constexpr Size kFrame{360, 240};
constexpr Point kMiddle{180, 120};

/// A Canon's kit lens at its widest, with names as the camera writes them.
TiffTags kitLensTags(const std::string& lens = "EF-S18-55mm f/3.5-5.6 IS STM") {
    return tagsOf(
        {.make = "Canon", .model = "Canon EOS 700D", .lens = lens, .aperture = 3.5, .focalLength = 18});
}

/// Soft squares, which show any shift.
float squaresAt(Point at) {
    return float(0.5 + 0.3 * std::sin(at.x / 4) * std::sin(at.y / 4));
}

}  // namespace

class LensTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    /// The numbers are this lens's entry in the database. Distortion and fringes count the radius in halves
    /// of the short side, and vignetting in halves of the diagonal.
    void aProfileFollowsLensfunsPublishedCoefficients() {
        const LensProfile lens = findLensProfile(tiffBlock(kitLensTags()), kFrame).value_or(LensProfile());
        QCOMPARE(lens.name, "Canon EF-S 18-55mm f/3.5-5.6 IS STM");
        for (const double distance : {0.1, 0.4, 0.7, 1.}) {
            const double r = distance * kMiddle.length() / kMiddle.y, d2 = distance * distance;
            constexpr double kA = 0.01786, kB = -0.05378, kC = 0.01216;
            VERIFY_BELOW(
                std::abs(lens.distortion(distance) - (((kA * r + kB) * r + kC) * r + 1 - kA - kB - kC)),
                1e-4);
            VERIFY_BELOW(std::abs(lens.red(distance) - (1.0007525 - 0.0003128 * r * r)), 1e-5);
            VERIFY_BELOW(std::abs(lens.blue(distance) - (0.9996711 + 0.0002958 * r * r)), 1e-5);
            VERIFY_BELOW(
                std::abs(1 / lens.vignetting(distance) - (1 + d2 * (-1.231 + d2 * (1.1507 - 0.5518 * d2)))),
                2e-3);
        }
    }

    void aCroppedReadOutTakesTheMiddleOfTheProfile() {
        TiffTags tags = kitLensTags();
        const LensProfile whole = findLensProfile(tiffBlock(tags), kFrame).value_or(LensProfile());
        tags.exif[TiffTag::FocalLengthIn35mm] =
            tags.integer(TiffEntry::Short, 58);  // Twice the camera's 29 mm.
        const LensProfile middle = findLensProfile(tiffBlock(tags), kFrame).value_or(LensProfile());
        QVERIFY(whole.vignetting(1) > 2 && std::abs(middle.vignetting(1) - whole.vignetting(0.5)) < 0.01);
    }

    void anUpdatedEditKeepsItsGeometry() {
        const TiffTags tags = kitLensTags();
        Document document = rawDocumentOf(rawFileOf(flat(kFrame, 0.4F), tags.image, tags.exif));
        document.source.development =
            std::make_shared<const Step>(updated(Step(*registry().developments.find("raw", 2))));
        QVERIFY(document.source.development->type->version > 2 && document.framing() == Framing{kFrame});
    }

    void aMergedBracketIsCorrectedLikeItsFrames() {
        const TiffTags tags = kitLensTags();
        Bracket bracket;
        for (const float exposure : {1.F, 3.F}) {
            const Image scene = mapped(photoPixels(kFrame),
                                       [=](float value) { return toEncoded(exposure * toLinear(value)); });
            bracket.frames.push_back(
                {makeAsset("frame.dng", rawFileOf(scene, tags.image, tags.exif)), exposure});
        }
        bracket.reference = 0;
        const Document frame =
            rawDocumentOf(bracket.frames[0].photo->bytes, {{"curve", "linear"}, {"sharpening", 0}});
        VERIFY_BELOW(40, psnr(*mergedPicture(bracket).colour.whole(), rendered(frame)));
    }

    void aDamagedWarpReadsOnlyThePhoto() {
        const TiffEntry warp =
            opcodeList(1, bigEndianWords({1}) + bigEndianDoubles({1, -1e4, 2.5e5, 0, 0, 0, 0.5, 0.5}));
        const Document document =
            rawDocumentOf(rawFileOf(flat({1200, 800}, 0.4F), {{TiffTag::OpcodeList3, warp}}));
        const float grey = rendered(document)(1, 5, 5);
        for (int x = 600; x < 1190; x += 10) {
            RenderCache cache(0);
            VERIFY_BELOW(worstDifference(*Renderer(document, cache, {}).render({x, 392, x + 10, 408}).colour,
                                         flat({1200, 800}, grey)),
                         1e-4);
        }
    }

    void anUnknownLensGetsNoOthersProfile() {
        for (const char* name : {"", "18-55mm", "EF-S10-99mm f/1.2", "EF50mm f/1.8 STM"})
            QVERIFY2(!findLensProfile(tiffBlock(kitLensTags(name)), kFrame), name);
    }

    void aRawFileIsCorrectedAtOnceAndAnyOtherByTheStep() {
        const TiffTags tags = kitLensTags();
        const auto isCorrected = [](const Document& document) {
            const Image result = rendered(document);
            return document.framing().toSource.lens &&
                   toLinear(result(1, 2, 2)) > 2 * toLinear(result(1, 180, 120));
        };
        const Bytes raw = rawFileOf(flat(kFrame, 0.4F), tags.image, tags.exif);
        QVERIFY(isCorrected(rawDocumentOf(raw)) && !isCorrected(rawDocumentOf(raw, {{"lens", false}})));
        Document twice = rawDocumentOf(raw);
        twice.steps = {makeStep("lens")};
        QCOMPARE_EQ(worstDifference(rendered(twice), rendered(rawDocumentOf(raw))), 0.F);

        Document jpeg =
            withPicture(flat(kFrame, 0.4F), [&](Picture& photo) { photo.metadata.exif = tiffBlock(tags); });
        QVERIFY(!isCorrected(jpeg));
        jpeg.steps = {makeStep("lens")};
        QVERIFY(isCorrected(jpeg));
    }

    void aStatedWarpIsUndoneInEachColourHoweverTheCameraWasHeld() {
        constexpr std::array kScales{1.004, 1., 0.996};
        constexpr double kBend = -0.06, kDecentring = 0.004;
        const Point axis{0.55 * kFrame.width, 0.5 * kFrame.height};
        const double unit = axis.length();
        const Image seen = drawn(kFrame, 3, [&](int c, int x, int y) {
            const Point at = (Point{x + 0.5, y + 0.5} - axis) * (1 / unit);
            Point ideal = at;
            for (int round = 0; round < 20; ++round) {
                const double r2 = ideal.x * ideal.x + ideal.y * ideal.y;
                ideal = (at - Point{2 * ideal.x * ideal.y, r2 + 2 * ideal.y * ideal.y} * kDecentring) *
                        (1 / (kScales[c] + kBend * r2));
            }
            return squaresAt(axis + ideal * unit);
        });
        Bytes fields = bigEndianWords({3});
        for (const double scale : kScales) fields += bigEndianDoubles({scale, kBend, 0, 0, kDecentring, 0});
        for (const int orientation : {1, 6}) {
            const Bytes file = rawFileOf(
                seen, {{TiffTag::OpcodeList3, opcodeList(1, fields + bigEndianDoubles({0.55, 0.5}))},
                       {TiffTag::Orientation, tiffEntry(TiffEntry::Short, {orientation})}});
            const Image result =
                rendered(rawDocumentOf(file, {{"curve", "linear"}, {"exposure", 1.3}, {"sharpening", 0}}));
            VERIFY_BELOW(45, psnr(result, drawn(result.frame(), 3, [&](int, int x, int y) {
                                      return squaresAt(orientation == 1
                                                           ? Point{x + 0.5, y + 0.5}
                                                           : Point{y + 0.5, kFrame.height - x - 0.5});
                                  })));
        }
    }

    void theSlidersMoveEachColourAndLightenTheCorners() {
        const Image fringed = drawn(kFrame, 3, [](int c, int x, int y) {
            return squaresAt(kMiddle + (Point{x + 0.5, y + 0.5} - kMiddle) * (1 / (1.002 - 0.002 * c)));
        });
        const Image clean = drawn(kFrame, 3, [&](int, int x, int y) { return fringed(1, x, y); });
        const Step lens = makeStep("lens").set({{"red-fringes", 1}, {"blue-fringes", -1}});
        VERIFY_BELOW(psnr(fringed, clean) + 12, psnr(rendered(documentOf(fringed, {lens})), clean));

        const Image lit = rendered(documentOf(flat(kFrame, 0.4F), {makeStep("lens").set("vignetting", 0.5)}));
        VERIFY_BELOW(std::abs(toLinear(lit(1, 0, 0)) / toLinear(lit(1, 180, 120)) - 2), 0.02);
    }
};

EDGEWISE_TEST(LensTest)

}  // namespace edgewise

#include "lens_test.moc"
