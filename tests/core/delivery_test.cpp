// What an export adds to the picture: a print's size, sharpening, a copyright line and a watermark.

#include "core/io/metadata/exif.h"
#include "core/io/metadata/xmp.h"
#include "core/output/export.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/raw_file.h"
#include "tests/suite.h"

namespace edgewise {

class DeliveryTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

    Picture exported(const Document& document, ExportOptions options, const char* name = "out.tif") {
        options.existing = Existing::Replace;
        exportDocument(document, scratch_ / name, options);
        return readPicture(scratch_ / name);
    }
    static double ppiOf(const Picture& picture) {
        return picture.metadata.pixelsPerMillimetre * kMillimetresPerInch;
    }

private Q_SLOTS:
    void aPrintHasItsSizeWhicheverWayItLiesAndIsNeverEnlarged() {
        const Document upright = documentOf(flat({800, 1200}, 0.5F));
        for (const char* name : {"out.tif", "out.jpg", "out.png"}) {
            const Picture small = exported(upright, {.print = parsePrintSize("3 × 1 in"), .ppi = 300}, name);
            QCOMPARE(small.size(), (Size{300, 450}));
            VERIFY_BELOW(std::abs(ppiOf(small) - 300), 0.1);
        }
        const Picture large = exported(upright, {.print = parsePrintSize("20,32x40cm")});
        QCOMPARE(large.size(), (Size{800, 1200}));
        VERIFY_BELOW(std::abs(ppiOf(large) - 100), 0.1);
        for (const char* text : {"", "30x20", "30cm", "nanx3cm", "-3x4in", "0x0mm", "A9"})
            QVERIFY_THROWS_EXCEPTION(InvalidValue, parsePrintSize(text));
    }

    void sharpeningHasNoSeamsAndIsStrongerForPaper() {
        const Document document = documentOf(withGrain(flat({2400, 1800}, 0.5F), 0.05F));
        const auto pixels = [&](Medium medium) {
            return exported(document, {.depth = 16, .longSide = 1200, .sharpenFor = medium}).colour.whole();
        };
        const SharedImage plain = pixels(Medium::None), screen = pixels(Medium::Screen),
                          paper = pixels(Medium::Paper);
        const Image grey = flat({1200, 900}, 0.5F);
        VERIFY_BELOW(psnr(*screen, grey), psnr(*plain, grey) - 1);
        VERIFY_BELOW(psnr(*paper, grey), psnr(*screen, grey) - 0.5);
        VERIFY_BELOW(worstDifference(OutputSharpening(Medium::Paper, 300)
                                         .apply(*plain, nullptr, plain->bounds(), Primaries::srgb()),
                                     *paper),
                     2e-3);
    }

    void aCopyrightLineIsWrittenEvenWhereAllElseIsStripped() {
        const Metadata metadata =
            exported(documentOf(photoPixels()),
                     {.metadata = MetadataPolicy::None, .copyright = "© 2027 Studio"}, "out.jpg")
                .metadata;
        QCOMPARE(Xmp::parse(metadata.xmp).value().get(schema::kDublinCore, "rights[1]").value_or(""),
                 "© 2027 Studio");
        QCOMPARE(bytesOf(parseTiff(metadata.exif).value().image, TiffTag::Copyright).data(), "© 2027 Studio");
    }

    void aLogoHasItsSizeAndPlaceFromAnyResolution() {
        for (const int side : {10, 400}) {
            const Watermark mark{.picture = documentOf(flat({side, side}, 1)).source.file,
                                 .place = Watermark::Place::TopLeft,
                                 .size = 0.25};
            const Image expected = drawn({400, 400}, 3, [](int, int x, int y) {
                return Rect{10, 10, 110, 110}.contains(x, y) ? 1.F : 0.2F;
            });
            VERIFY_BELOW(
                worstDifference(
                    *exported(documentOf(flat({400, 400}, 0.2F)), {.watermark = mark}).colour.whole(),
                    expected),
                0.003);
        }
    }

    void aLineOfTextShowsOnBlackAndOnWhiteInItsCornerOnly() {
        for (const float ground : {0.F, 1.F}) {
            const SharedImage result =
                exported(documentOf(flat({600, 400}, ground)), {.watermark = {.text = "<A & B>"}})
                    .colour.whole();
            VERIFY_BELOW(0.1, worstDifference(*result, flat({600, 400}, ground)));
            QCOMPARE_EQ(worstDifference(result->copy({0, 0, 450, 400}), flat({600, 400}, ground)), 0.F);
        }
    }

    void aRawFilesWideGamutCanBeKept() {
        const Document raw = rawDocumentOf(rawFileOf(photoPixels()));
        QCOMPARE(nameOf(exported(raw, {}).primaries), "sRGB");
        QCOMPARE(nameOf(exported(raw, {.keepsGamut = true}).primaries), nameOf(Primaries::rec2020()));
        QCOMPARE(nameOf(exported(documentOf(photoPixels()), {.keepsGamut = true}).primaries), "sRGB");
    }
};

EDGEWISE_TEST(DeliveryTest)

}  // namespace edgewise

#include "delivery_test.moc"
