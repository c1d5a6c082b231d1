// Which EXIF, XMP and IPTC data reach an export, and in what form.

#include "core/io/metadata/exif.h"
#include "core/io/metadata/exposure_time.h"
#include "core/io/metadata/xmp.h"
#include "core/storage/project.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/raw_file.h"
#include "tests/suite.h"

namespace edgewise {
namespace {

std::string ratingIn(const Metadata& metadata) {
    return Xmp::parse(metadata.xmp).value_or(Xmp()).get(schema::kBasic, "Rating").value_or("");
}

bool mentions(const Bytes& block, std::string_view word) {
    return block.find(word) != Bytes::npos;
}

Metadata fullMetadata() {
    TiffTags tags = tagsOf({.make = "Maker", .seconds = 0.25});
    tags.gps[TiffTag(2)] = tags.ratio(10.5);
    return {.exif = tiffBlock(tags),
            .xmp = xmpPacket("xmp:Rating='4' ps:City='Oban'"),
            .iptc = Bytes("\x1c\x02\x05\x00\x05Title", 10),
            .pixelsPerMillimetre = 600 / 25.4};
}

Document documentWith(const Metadata& metadata) {
    return withPicture(photoPixels({64, 32}), [&](Picture& picture) { picture.metadata = metadata; });
}

}  // namespace

class MetadataTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

    Metadata exported(const Document& document, const std::string& extension,
                      ExportOptions options = {}) const {
        return readPicture(scratch_.exported(document, extension, std::move(options))).metadata;
    }

private Q_SLOTS:
    void anExportHasOnlyTheMetadataAskedFor_data() {
        QTest::addColumn<QString>("format");
        for (const char* extension : {"jpg", "png", "tif", "webp", "avif", "jxl", "exr"})
            QTest::newRow(extension) << extension;
    }
    void anExportHasOnlyTheMetadataAskedFor() {
        QFETCH(QString, format);
        for (const MetadataPolicy kept :
             {MetadataPolicy::All, MetadataPolicy::AllButLocation, MetadataPolicy::None}) {
            const Metadata back =
                exported(documentWith(fullMetadata()), format.toStdString(), {.metadata = kept});
            const bool any = kept != MetadataPolicy::None, all = kept == MetadataPolicy::All;
            QCOMPARE(cameraSettings(back).seconds, any ? 0.25 : 0);
            QCOMPARE(ratingIn(back), any ? "4" : "");
            QCOMPARE(mentions(back.iptc + back.xmp, "Title"), any);
            QCOMPARE(mentions(back.xmp, "Oban"), all);
            QCOMPARE(!parseTiff(back.exif).value_or(TiffTags()).gps.empty(), all);
            VERIFY_BELOW(std::abs(back.pixelsPerMillimetre * 25.4 - 600), 0.5);
        }
    }

    void xmpLargerThanAJpegSegmentSurvives() {
        const Bytes story(150'000, 'a');
        const Metadata back =
            exported(documentWith({.xmp = xmpPacket("xmp:Rating='4' ps:History='" + story + "'")}), "jpg");
        QVERIFY(ratingIn(back) == "4" && mentions(back.xmp, story));
    }

    void heicBigTiffAndRawSourcesKeepTheirCopyrightAndRating() {
        const Metadata heic = readPicture(testFile("two-colours.heic")).metadata;
        const Bytes big = withTiffTags(readFile(testFile("big.tif")), heic);
        const Bytes raw =
            rawFileOf(photoPixels(), {{TiffTag::Copyright, {TiffEntry::Text, Bytes("(c) Edgewise\0", 13)}},
                                      {TiffTag::Xmp, {TiffEntry::Byte, heic.xmp}}});
        for (const Bytes& file : {readFile(testFile("two-colours.heic")), big, raw}) {
            const Metadata back = exported({makeAsset("photo", file)}, "jpg");
            QCOMPARE(ratingIn(back), "4");
            QVERIFY(mentions(back.exif, "(c) Edgewise"));
        }
    }

    void aSidecarOverrulesTheFileAndTravelsWithTheProject() {
        exportDocument(documentWith(fullMetadata()), scratch_ / "rated.jpg");
        scratch_.write("rated.xmp", xmpPacket("xmp:Rating='2' crs:Exposure2012='1'"));
        const Metadata back =
            exported(decodeProject(encodeProject({readPhoto(scratch_ / "rated.jpg")})), "jpg");
        QCOMPARE(ratingIn(back), "2");
        QVERIFY(mentions(back.xmp, "Oban") && !mentions(back.xmp, "Exposure2012"));
    }

    void aSidecarLeavesNoOlderValueInExifOrIptc() {
        Xmp newer;
        newer.setDefaultLanguage(schema::kDublinCore, "title", "Renamed");
        newer.setDefaultLanguage(schema::kDublinCore, "rights", "(c) Edgewise");
        newer.set(schema::kExif, "DateTimeOriginal", "2024-05-17T09:30+02:00");
        newer.set(schema::kExif, "GPSLatitude", "56,24.5S");
        Metadata metadata = fullMetadata();
        addSidecar(metadata, newer.packet());
        const TiffTags tags = parseTiff(metadata.exif).value_or(TiffTags());
        QVERIFY(metadata.iptc.empty() && mentions(metadata.exif, "(c) Edgewise") &&
                mentions(metadata.exif, "2024:05:17 09:30:00"));
        QCOMPARE(tags.numbers(tags.gps, TiffTag(2)), (std::vector{56., 24., 30.}));
        QVERIFY(bytesOf(tags.gps, TiffTag(1)).starts_with('S'));
    }

    void whatAnExportMakesUntrueIsDropped() {
        Metadata metadata{
            .xmp = xmpPacket("xmp:Rating='4' crs:Exposure2012='1' cam:MotionPhoto='1' gain:Version='1.0'")};
        Warnings warnings;
        normalise(metadata, warnings);
        QCOMPARE(Xmp::parse(metadata.xmp).value_or(Xmp()).properties().size(), 1U);
        QVERIFY(ratingIn(metadata) == "4" && warnings.empty());
    }

    void unreadableXmpGivesAWarning() {
        Metadata metadata{.xmp = xmpPacket("xmp:Rating='4'").substr(0, 200)};
        Warnings warnings;
        normalise(metadata, warnings);
        QCOMPARE(warnings.size(), 1U);
    }

    void exifNamesTheColourSpaceOfTheExport() {
        for (const auto& [profile, code] : {std::pair{"srgb", 1}, {"adobe", 0xffff}}) {
            const Path file =
                scratch_.exported(documentWith(fullMetadata()), "tif", {.profile = Profile::find(profile)});
            const TiffTags tags = parseTiff(readFile(file)).value_or(TiffTags());
            QCOMPARE(tags.number(tags.exif, TiffTag::ColourSpace), code);
        }
    }

    void facesTurnWithThePictureAndGoWhenCroppedAway() {
        const Metadata stored{.xmp = xmpPacket({},
                                               "<rs:Regions rdf:parseType='Resource'><rs:RegionList><rdf:Bag>"
                                               "<rdf:li rdf:parseType='Resource'><rs:Area area:x='0.2' "
                                               "area:y='0.3' area:w='0.1' area:h='0.25'/>"
                                               "</rdf:li></rdf:Bag></rs:RegionList></rs:Regions>"),
                              .orientation = 6};
        const Size size{200, 300}, left{100, 300};
        const QString turned = withRegionsMoved(stored, {size, size, {}, size}).xmp.c_str();
        for (const char* value : {":x=\"0.7\"", ":y=\"0.2\"", ":w=\"0.25\"", ":h=\"0.1\""})
            VERIFY_CONTAINS(turned, value);
        QVERIFY(!mentions(withRegionsMoved(stored, {size, left, {}, left}).xmp, "Region"));
    }

    void exposureTimesAreFormattedAsOnACamera() {
        for (const char* shown : {"1/8000", "1/60", "1/4", "0.3", "1.3", "30"})
            QCOMPARE(formatSeconds(parseSeconds(shown)), shown);
        QCOMPARE(formatSeconds(0.0166), "1/60");
    }
};

EDGEWISE_TEST(MetadataTest)

}  // namespace edgewise

#include "metadata_test.moc"
