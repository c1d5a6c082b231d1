// What particular cameras write into their raw files, with synthetic files as input.

#include "core/image/encoding.h"
#include "core/io/metadata/exif.h"
#include "core/io/raw/film_scan.h"
#include "core/io/raw/sensor_levels.h"
#include "core/io/raw/white_balance.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/raw_file.h"
#include "tests/fixtures/tiff_file.h"
#include "tests/suite.h"

namespace edgewise {
namespace {

constexpr Size kSites{96, 64};
constexpr TiffTag kSamplesPerPixel{0x0115}, kCfaSize{0x828d}, kCfa{0x828e}, kBlackLevel{0xc61a},
    kFirstMatrix{0xc621}, kSecondMatrix{0xc622}, kNeutral{0xc628}, kFirstLight{0xc65a}, kSecondLight{0xc65b};

TiffEntry ratios(const std::vector<double>& numbers, TiffEntry::Type type = TiffEntry::Rational) {
    std::vector<int> parts;
    for (const double number : numbers) parts.insert(parts.end(), {int(std::lround(number * 1e4)), 10'000});
    return tiffEntry(type, parts);
}

Image developedFrom(const Image& scene, const TiffDirectory& tags) {
    return rendered(rawDocumentOf(rawFileOf(scene, tags)));
}

WhiteBalance lightOf(const Bytes& file) {
    const RawData raw = decodePicture(file).raw.value_or(RawData());
    return whiteBalanceFromSensor(raw, raw.white);
}

std::string errorOf(const Bytes& file) {
    try {
        decodePicture(file);
    } catch (const Error& error) {
        return error.what();
    }
    return {};
}

}  // namespace

class CamerasTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aMonochromeFileNeedsNoWhiteBalance() {
        const Image grey =
            developedFrom(flat(kSites, 0.6F), {{TiffTag::Photometric, tiffEntry(TiffEntry::Short, {34892})},
                                               {kCfaSize, {}},
                                               {kCfa, {}},
                                               {kFirstMatrix, {}},
                                               {kNeutral, {}}});
        VERIFY_BELOW(worstDifference(grey, developedFrom(flat(kSites, 0.6F), {})), 0.002);
    }

    void aCoolscanFileOpensAsItWasScanned() {
        // The fixture's samples are read as 8-bit RGB, so each is a byte of the mosaic's 0x8080.
        const Bytes file =
            rawFileOf(flat({3 * kSites.width / 2, kSites.height}, toEncoded(4 * (0x8080 + 0.5F) / 65535)),
                      {{TiffTag::Width, tiffEntry(TiffEntry::Long, {kSites.width})},
                       {TiffTag::BitsPerSample, tiffEntry(TiffEntry::Short, {8, 8, 8})},
                       {kSamplesPerPixel, tiffEntry(TiffEntry::Short, {3})},
                       {TiffTag::Photometric, tiffEntry(TiffEntry::Short, {2})},
                       {TiffTag::Make, textEntry("Nikon")},
                       {TiffTag::Model, textEntry("Nikon COOLSCAN IV ED")},
                       {TiffTag::DngVersion, {}},
                       {kCfaSize, {}},
                       {kCfa, {}},
                       {kFirstMatrix, {}},
                       {kNeutral, {}}});
        const Picture scan = decodeFilmScan(file, 1, {});
        Asset asset{.picture = scan};
        asset.picture.primaries = Primaries::rec2020();
        VERIFY_BELOW(worstDifference(rendered({withDevelopment(std::make_shared<const Asset>(asset))}),
                                     flat(kSites, 128.F / 255)),
                     1e-3);
    }

    void aFileThatWouldComeOutBlankIsRefusedOrWarnedOf() {
        VERIFY_CONTAINS(
            errorOf(rawFileOf(photoPixels(kSites), {{kBlackLevel, tiffEntry(TiffEntry::Short, {30'000})}}))
                .c_str(),
            "all black");
        // A blown frame whose top edge is masked from the light.
        const Image blown = drawn(kSites, 3, [](int, int x, int y) {
            return y < 4 ? 0 : toEncoded(3.999F - 0.002F * float(x % 3));
        });
        VERIFY_CONTAINS(decodePicture(rawFileOf(blown, {{TiffTag::ActiveArea,
                                                         tiffEntry(TiffEntry::Long, {4, 0, 64, 96})}}))
                            .warnings.at(0)
                            .c_str(),
                        "nothing but white");
    }

    void aWhiteGivenAsAChromaticityIsTheLightAsShot() {
        const WhiteBalance light = lightOf(rawFileOf(
            photoPixels(kSites), {{kNeutral, {}}, {TiffTag::AsShotWhiteXy, ratios({0.3457, 0.3585})}}));
        VERIFY_BELOW(std::abs(light.temperature - 5003), 20);
    }

    void twoMatricesAreMixedByTheLight() {
        // A sensor that reads XYZ itself, except that under tungsten light its red is half as strong again.
        const auto under = [](Rgb white) {
            return lightOf(
                       rawFileOf(
                           photoPixels(kSites),
                           {{kFirstMatrix, ratios({1.5, 0, 0, 0, 1, 0, 0, 0, 1}, TiffEntry::SignedRational)},
                            {kSecondMatrix, ratios({1, 0, 0, 0, 1, 0, 0, 0, 1}, TiffEntry::SignedRational)},
                            {kFirstLight, tiffEntry(TiffEntry::Short, {17})},
                            {kSecondLight, tiffEntry(TiffEntry::Short, {21})},
                            {kNeutral, ratios({white[0], white[1], white[2]})}}))
                .temperature;
        };
        VERIFY_BELOW(std::abs(under({1.5F * 1.0985F, 1, 0.3558F}) - 2856), 15);
        VERIFY_BELOW(std::abs(under({0.9505F, 1, 1.089F}) - 6504), 30);
        // D50 lies 0.234 of the way from D65 to tungsten, in inverse temperature.
        VERIFY_BELOW(std::abs(under({1.117F * 0.9642F, 1, 0.8251F}) - 5003), 30);
    }

    void aNikonD1HasBalancedItsSensorAlready() {
        const TiffTags note{.image = {{TiffTag(0x000c), ratios({2.22, 1.15, 1, 1})}}};  // WB_RBLevels.
        const Bytes file = rawFileOf(
            photoPixels({2012, 64}),
            {{TiffTag::Make, textEntry("NIKON CORPORATION")},
             {TiffTag::Model, textEntry("NIKON D1")},
             {TiffTag::DngVersion, {}},
             {kFirstMatrix, {}},
             {kNeutral, {}}},
            {{TiffTag::MakerNote, {TiffEntry::Opaque, Bytes("Nikon\0\2\0\0\0", 10) + tiffBlock(note)}}});
        VERIFY_BELOW(std::abs(lightOf(file).temperature - 5000), 600);
    }

    void stopsThatTheCameraWithheldAreGivenBack() {
        const auto raw = std::make_unique<libraw_data_t>();
        raw->idata.maker_index = LIBRAW_CAMERAMAKER_Fujifilm;
        raw->makernotes.fuji.DevelopmentDynamicRange = 200;
        QCOMPARE(withheldStops(*raw), 1.);
        raw->makernotes.fuji.ExpoMidPointShift = -2.72F;
        QCOMPARE(withheldStops(*raw), 2.);
        raw->idata.maker_index = LIBRAW_CAMERAMAKER_Canon;
        raw->makernotes.canon.HighlightTonePriority = 1;
        QCOMPARE(withheldStops(*raw), 1.);
        raw->idata.dng_version = 1;
        QCOMPARE_EQ(withheldStops(*raw), 0.);
    }

    void aSensorThatFillsUpEarlyStillGivesAWhiteSky() {
        const Image scene =
            drawn(kSites, 3, [](int, int, int y) { return toEncoded(y < 30 ? 4 * 0.7F : 0.5F); });
        const Image result = rendered(
            rawDocumentOf(rawFileOf(scene, {{kNeutral, ratios({0.5, 1, 0.6})}}), {{"exposure", -2}}));
        VERIFY_BELOW(std::abs(result(0, 40, 10) - result(1, 40, 10)), 0.03);
    }

    void pixelsThatTheFileCallsBadAreMended() {
        const Image wall =
            drawn(kSites, 3, [](int, int x, int y) { return x == 30 && (y == 0 || y == 21) ? 0 : 0.6F; });
        const Image clean = developedFrom(flat(kSites, 0.6F), {});
        VERIFY_BELOW(0.1, worstDifference(developedFrom(wall, {}), clean));
        for (const TiffEntry& list : {opcodeList(4, bigEndianWords({0, 0})),
                                      opcodeList(5, bigEndianWords({0, 1, 1, 0, 30, 21, 30, 22, 31}))})
            VERIFY_BELOW(worstDifference(developedFrom(wall, {{TiffTag::OpcodeList1, list}}), clean), 1e-5);
    }

    void theCamerasFrameIsCutAndCanBeHadBack() {
        const Bytes file =
            rawFileOf(photoPixels(kSites), {{TiffTag::DefaultUserCrop, ratios({0, 0.25, 1, 0.75})},
                                            {TiffTag::Orientation, tiffEntry(TiffEntry::Short, {6})}});
        const Image whole = rendered(rawDocumentOf(file, {{"camera-frame", false}}));
        QCOMPARE_EQ(
            worstDifference(rendered(rawDocumentOf(file)),
                            drawn({64, 48}, 3, [&](int c, int x, int y) { return whole(c, x, y + 24); })),
            0.F);
    }

    void aRequiredOpcodeThatIsSkippedIsNamed() {
        const auto warningsFor = [](bool isOptional) {
            return decodePicture(rawFileOf(photoPixels(kSites),
                                           {{TiffTag::OpcodeList3, opcodeList(2, {}, isOptional)}}))
                .warnings;
        };
        VERIFY_CONTAINS(warningsFor(false).at(0).c_str(), "WarpFisheye");
        QVERIFY(warningsFor(true).empty());
    }

    void goProsCompressionIsNamed() {
        VERIFY_CONTAINS(errorOf(rawFileOf(photoPixels(kSites),
                                          {{TiffTag::Compression, tiffEntry(TiffEntry::Short, {9})}}))
                            .c_str(),
                        "VC-5");
    }
};

EDGEWISE_TEST(CamerasTest)

}  // namespace edgewise

#include "cameras_test.moc"
