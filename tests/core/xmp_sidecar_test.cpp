// Metadata that other programs have written for a photo, in its XMP and in an XMP sidecar beside it.

#include "core/io/metadata/exif.h"
#include "core/io/metadata/xmp.h"
#include "core/io/photo_info.h"
#include "core/output/thumbnail.h"
#include "core/storage/project.h"
#include "core/storage/sync.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/raw_file.h"
#include "tests/suite.h"

namespace edgewise {

class XmpSidecarTest : public QObject {
    Q_OBJECT

    /// The EXIF tags OffsetTimeOriginal and SubSecTimeOriginal.
    static constexpr auto kZone = TiffTag(0x9011), kFraction = TiffTag(0x9291);

    /// Writes a JPEG file taken at 23:30:00.25 on 17 May in the zone +02:00, and an XMP sidecar with these
    /// attributes.
    static Path photoWith(const Scratch& scratch, const Bytes& attributes) {
        TiffTags tags = tagsOf({.date = "2024:05:17 23:30:00"});
        tags.exif[kZone] = textEntry("+02:00");
        tags.exif[kFraction] = textEntry("25");
        exportDocument(withPicture(photoPixels({64, 32}),
                                   [&](Picture& photo) { photo.metadata.exif = tiffBlock(tags); }),
                       scratch / "a.jpg");
        scratch.write("a.jpg.xmp", xmpPacket(attributes));
        return scratch / "a.jpg";
    }
    static TiffTags exportedTags(const Scratch& scratch, const Path& photo) {
        return parseTiff(readPicture(scratch.exported({readPhoto(photo)}, "jpg")).metadata.exif).value();
    }
    static QString textOf(const TiffDirectory& directory, TiffTag tag) {
        return std::string(bytesOf(directory, tag)).c_str();
    }
    static Step spot() {
        Step heal = makeStep("heal");
        heal.addItem("spots").set("strokes", Strokes{SharedStroke({.width = 9, .samples = {{{50, 10}}}})});
        return heal;
    }

private Q_SLOTS:
    void aSidecarsLocationReachesTheExportsExif_data() {
        QTest::addColumn<QString>("attributes");
        QTest::newRow("decimal minutes") << "exif:GPSLatitude='10,30.75S'";
        QTest::newRow("seconds") << "exif:GPSLatitude='10,30,45S'";
        QTest::newRow("Apple Photos") << "exif:GPSLatitude='10.5125' exif:GPSLatitudeRef='S'";
        QTest::newRow("signed") << "exif:GPSLatitude='-10.5125'";
    }
    void aSidecarsLocationReachesTheExportsExif() {
        QFETCH(QString, attributes);
        const Scratch scratch;
        const TiffTags tags = exportedTags(
            scratch, photoWith(scratch, attributes.toStdString() +
                                            " exif:GPSLongitude='0,0E' "
                                            "exif:GPSAltitude='125/10' exif:GPSAltitudeRef='1'"));
        QCOMPARE(tags.numbers(tags.gps, TiffTag(2)), (std::vector{10., 30., 45.}));
        QCOMPARE(textOf(tags.gps, TiffTag(1)), "S");
        QVERIFY(tags.number(tags.gps, TiffTag(5)) == 1 && tags.number(tags.gps, TiffTag(6)) == 12.5);
        for (const int denominator : {4, 12, 20})
            QVERIFY(readInteger(bytesOf(tags.gps, TiffTag(4)).substr(denominator, 4), tags.order) > 0);
    }

    void aSidecarsTimeReachesExifAndFileNames_data() {
        QTest::addColumn<QString>("exif");
        QTest::newRow("exif:DateTimeOriginal='2024:05:18 06:30:00.000'") << "2024:05:18 06:30:00|000|";
        QTest::newRow("exif:DateTimeOriginal='2024-05-18T06:30:00+09:00'") << "2024:05:18 06:30:00||+09:00";
        QTest::newRow("exif:DateTimeOriginal='2024-05-18T06:30Z'") << "2024:05:18 06:30:00||+00:00";
        QTest::newRow("ps:DateCreated='2024-05-18T06:30:00.5-03:30'") << "2024:05:18 06:30:00|5|-03:30";
        QTest::newRow("exif:DateTimeOriginal='2024-05-17T23:30:00'") << "2024:05:17 23:30:00|25|+02:00";
        QTest::newRow("exif:DateTimeOriginal='0000:00:00 00:00:00'") << "2024:05:17 23:30:00|25|+02:00";
    }
    void aSidecarsTimeReachesExifAndFileNames() {
        QFETCH(QString, exif);
        const Scratch scratch;
        const Path photo = photoWith(scratch, QTest::currentDataTag());
        const TiffDirectory tags = exportedTags(scratch, photo).exif;
        QCOMPARE(textOf(tags, TiffTag::DateTimeOriginal) + "|" + textOf(tags, kFraction) + "|" +
                     textOf(tags, kZone),
                 exif);
        QCOMPARE(dateOf(photo), exif.left(10).replace(':', '-').toStdString());
    }

    void anOrientationInTheSidecarReplacesTheFilesOwn() {
        const Scratch scratch;
        const Bytes jpeg = photoFile(photoPixels({64, 32}), "jpg");
        const auto stored = [&](int orientation) { return withExifPreview(jpeg, jpeg, orientation); };
        for (int own = 1; own <= 8; ++own) {
            for (int turned = 1; turned <= 8; ++turned) {
                const Path photo = scratch.write("a.jpg", stored(own));
                scratch.write("a.xmp", xmpPacket("tiff:Orientation='" + std::to_string(turned) + "'"));
                const SharedImage expected = decodePicture(stored(turned)).colour.whole();
                QVERIFY(worstDifference(rendered(decodeProject(encodeProject({readPhoto(photo)}))),
                                        *expected) == 0);
                QVERIFY(worstDifference(*renderThumbnail(photo, {}, 64).colour, *expected) == 0);
                QVERIFY(worstDifference(*embeddedThumbnail(photo, 64)->colour, *expected) == 0);
            }
        }
    }

    void aRawFilesSidecarDoesNotRotateItsExportAgain() {
        const Scratch scratch;
        const Path raw = scratch.write("a.dng", photoFile(photoPixels({64, 32}), "dng"));
        scratch.write("a.xmp", xmpPacket("tiff:Orientation='6'"));
        exportDocument(openWithSavedEdits(raw), scratch / "a.jpg");
        QCOMPARE(toText(readPhoto(scratch / "a.jpg")->picture.size()), "32 x 64");
    }

    void retouchingStaysInPlaceWhenTheSidecarsOrientationChanges() {
        const Scratch scratch;
        const Path photo = scratch.write("a.png", photoPixels({64, 64}));
        for (const char* turn : {"1", "6"}) {
            scratch.write("a.png.xmp", xmpPacket("tiff:Orientation='" + Bytes(turn) + "'"));
            syncTo(photo, {.steps = {spot()}}, OwnSteps::Replace);
            const Image before = rendered({readPhoto(photo), {spot()}});
            scratch.write("a.png.xmp", xmpPacket("tiff:Orientation='3'"));
            syncTo(photo, {.steps = {makeStep("adjust")}});
            const Document after = openWithSavedEdits(photo);
            VERIFY_BELOW(worstDifference(rendered(after), before), 1e-5);
            QCOMPARE(after.photo().warnings.size(), 1U);
        }
    }

    void aProjectSavedBeforeSidecarOrientationsWereReadKeepsItsLook() {
        const SharedAsset photo =
            withSidecar(*assetFromPixels("a.png", photoPixels({64, 32})), xmpPacket("tiff:Orientation='6'"));
        QCOMPARE(toText(decodeProject(encodeProject({photo})).photo().size()), "64 x 32");
    }

    void starsComeFromThePacketThatTheFilePointsTo() {
        const Scratch scratch;
        const Bytes old = xmpPacket("xmp:Rating='1'"), fresh = xmpPacket("xmp:Rating='5'");
        const Bytes tiff = withTiffTags(
            rawFileOf(noise({400, 300}, 3, 1), {{TiffTag::Xmp, {TiffEntry::Byte, old}}}), {.xmp = fresh});
        QCOMPARE(ratingOf(scratch.write("a.dng", tiff + old)), 5);
        const Bytes comment = "\xff\xfe" + integerBytes(old.size() + 2, 2, ByteOrder::Big) + old;
        QCOMPARE(ratingOf(scratch.write("a.jpg", photoFile(photoPixels(), "jpg", fresh).insert(2, comment))),
                 5);
        for (const std::string extension : {"png", "webp", "avif", "jxl", "exr"})
            QCOMPARE(ratingOf(scratch.write("a." + extension,
                                            photoFile(noise({400, 300}, 3, 1), extension, fresh))),
                     5);
    }

    void aNewRatingLeavesNoOtherProgramsOldOne() {
        const Scratch scratch;
        Document document{
            makeAsset("a.jpg", photoFile(photoPixels(), "jpg",
                                         xmpPacket("xmp:Rating='1' xmp:RatingPercent='1' ms:Rating='1' "
                                                   "acdsee:rating='1' acdsee:caption='x'")))};
        document.rating = 5;
        const Bytes xmp = readPicture(scratch.exported(document, "jpg")).metadata.xmp;
        QCOMPARE(ratingIn(xmp), 5);
        QCOMPARE(Xmp::parse(xmp)->properties().size(), 2U);
    }
};

EDGEWISE_TEST(XmpSidecarTest)

}  // namespace edgewise

#include "xmp_sidecar_test.moc"
