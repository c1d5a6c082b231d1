// Files as other programs write them. Those in tests/data/files were made for these tests.

#include <lcms2.h>
#include <zlib.h>
#include <QProcessEnvironment>

#include "core/image/encoding.h"
#include "core/io/metadata/exif.h"
#include "core/io/metadata/jpeg_segments.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/tiff_file.h"
#include "tests/suite.h"

namespace edgewise {
namespace {

constexpr Rgb kBrick{170, 69, 69}, kSky{60, 120, 200};
/// The TIFF tags BitsPerSample, PhotometricInterpretation, SamplesPerPixel, ExtraSamples, SampleFormat and
/// InterColorProfile.
constexpr int kBits = 0x102, kPhotometric = 0x106, kBands = 0x115, kExtraSamples = 0x152,
              kSampleFormat = 0x153, kIcc = 0x8773;

/// An ICC profile that is only a look-up table, from `channels` values to the Lab colour that `lab` gives.
Bytes tableProfile(int channels, cmsCIELab (*lab)(const cmsUInt16Number*)) {
    const std::unique_ptr<void, decltype(&cmsCloseProfile)> profile(cmsCreateProfilePlaceholder(nullptr),
                                                                    cmsCloseProfile);
    cmsSetProfileVersion(profile.get(), 4.3);
    cmsSetDeviceClass(profile.get(), cmsSigInputClass);
    cmsSetColorSpace(profile.get(), channels == 4 ? cmsSigCmykData : cmsSigRgbData);
    cmsSetPCS(profile.get(), cmsSigLabData);
    cmsStage* table = cmsStageAllocCLut16bit(nullptr, 2, channels, 3, nullptr);
    const auto sample = [](const cmsUInt16Number* in, cmsUInt16Number* out, void* function) {
        const cmsCIELab colour = (*static_cast<decltype(lab)*>(function))(in);
        cmsFloat2LabEncoded(out, &colour);
        return 1;
    };
    cmsStageSampleCLut16bit(table, sample, static_cast<void*>(&lab), 0);
    const std::unique_ptr<cmsPipeline, decltype(&cmsPipelineFree)> steps(
        cmsPipelineAlloc(nullptr, channels, 3), cmsPipelineFree);
    for (cmsStage* stage : {cmsStageAllocToneCurves(nullptr, channels, nullptr), table,
                            cmsStageAllocToneCurves(nullptr, 3, nullptr)})
        cmsPipelineInsertStage(steps.get(), cmsAT_END, stage);
    cmsWriteTag(profile.get(), cmsSigAToB0Tag, steps.get());
    cmsUInt32Number size = 0;
    cmsSaveProfileToMem(profile.get(), nullptr, &size);
    Bytes icc(size, 0);
    cmsSaveProfileToMem(profile.get(), icc.data(), &size);
    return icc;
}

Bytes pngChunk(const Bytes& name, const Bytes& data) {
    const Bytes body = name + data;
    return integerBytes(data.size(), 4, ByteOrder::Big) + body +
           integerBytes(crc32(0, unsignedData(body), uInt(body.size())), 4, ByteOrder::Big);
}

/// Decodes a PNG file of one 8-bit RGB pixel, which has these chunks before its image data.
Picture pngPixel(const Bytes& pixel, const Bytes& chunks) {
    const Bytes row = '\0' + pixel;
    Bytes packed(64, 0);
    uLongf size = packed.size();
    compress(reinterpret_cast<Bytef*>(packed.data()), &size, unsignedData(row), row.size());
    return decodePicture("\x89PNG\r\n\x1a\n" + pngChunk("IHDR", Bytes("\0\0\0\1\0\0\0\1\x08\2\0\0\0", 13)) +
                         chunks + pngChunk("IDAT", packed.substr(0, size)) + pngChunk("IEND", {}));
}

}  // namespace

class DecodingTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

private Q_SLOTS:
    /// It comes first, because libvips starts only once. Changing the environment would crash a thread that
    /// reads it.
    void startingLibvipsLeavesTheEnvironmentAlone() {
        const QProcessEnvironment before = QProcessEnvironment::systemEnvironment();
        assetFromPixels("any.png", flat({4, 4}, 0));
        QCOMPARE(QProcessEnvironment::systemEnvironment().keys(), before.keys());
    }

    void heicBigTiffAndRunLengthBmpShowTheirColours() {
        for (const char* name : {"two-colours.heic", "big.tif", "runs.bmp"}) {
            const Picture picture = readPicture(testFile(name));
            QCOMPARE(picture.size(), (Size{64, 32}));
            QVERIFY2(colourErrorAt(picture, 10, 10, kBrick) < 3 && colourErrorAt(picture, 50, 10, kSky) < 3,
                     name);
        }
    }

    void heifAndBmpMayBeVeryWide() {
        QCOMPARE(readPicture(testFile("pano.heic")).size(), (Size{16400, 64}));
        Bytes bmp = "BM" + sampleBytes({0, 0, 54, 40, 17000, 1, 24 << 16 | 1, 0, 0, 0, 0, 0, 0});
        for (int x = 0; x < 17000; ++x) bmp += "\x45\x45\xaa";
        VERIFY_BELOW(colourErrorAt(decodePicture(bmp), 16999, 0, kBrick), 0.01);
        VERIFY_CONTAINS(errorFrom([&] { decodePicture(bmp.substr(0, 40000)); }), "ends early");
    }

    void tenBitWhiteIsWhite() {
        VERIFY_BELOW(colourErrorAt(readPicture(testFile("white-10-bit.heic")), 8, 8, {255, 255, 255}), 0.01);
    }

    void pqAndHlgHaveTheirWhiteAt203Nits() {
        const Picture pq = readPicture(testFile("pq-lossless.jxl"));
        VERIFY_BELOW(colourErrorAt(pq, 30, 110, kBrick), 2);
        // ITU-R BT.2408: white is 58% in PQ and 75% in HLG.
        for (const auto& [level, transfer] : {std::pair{'\x94', '\x10'}, {'\xbf', '\x12'}}) {
            const Picture white = pngPixel(Bytes(3, level), pngChunk("cICP", {9, transfer, 0, 1}));
            QVERIFY(white.highDynamicRange);
            VERIFY_BELOW(colourErrorAt(white, 0, 0, {255, 255, 255}), 2);
        }
    }

    void aPngStatesItsColoursInThreeWays() {
        const Bytes linear = pngChunk("gAMA", bigEndianWords({100'000}));
        VERIFY_BELOW(colourErrorAt(pngPixel("\x37\x37\x37", linear), 0, 0, {128, 128, 128}), 0.5);
        const Bytes p3 =
            pngChunk("cHRM", bigEndianWords({31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000}));
        QCOMPARE(nameOf(pngPixel("abc", linear + p3).primaries), "Display P3");
        const Picture coded = pngPixel("\x37\x37\x37", linear + pngChunk("cICP", {12, 13, 0, 1}));
        QCOMPARE(nameOf(coded.primaries), "Display P3");
        VERIFY_BELOW(colourErrorAt(coded, 0, 0, {55, 55, 55}), 0.5);
    }

    void adobeRgbMayBeMarkedInExifAlone() {
        TiffTags tags;
        tags.exif[TiffTag::ColourSpace] = tags.integer(TiffEntry::Short, 0xffff);
        tags.interop[TiffTag::InteropIndex] = {TiffEntry::Text, Bytes("R03\0", 4)};
        const Bytes plain = readFile(scratch_.write("plain.jpg", photoPixels()));
        const Bytes marked =
            "\xff\xd8" + jpegSegments({.exif = tiffBlock(tags)}) + plain.substr(plain.find("\xff\xdb"));
        QCOMPARE(nameOf(decodePicture(marked).primaries), nameOf(Profile::find("adobe")->primaries));
    }

    void tableProfilesAreAppliedToRgbAndCmyk() {
        // Both profiles give kBrick where the first channel is full, which no curve or matrix would guess.
        const auto lab = [](const cmsUInt16Number* in) {
            return in[0] > 0 ? cmsCIELab{43.9, 42.4, 21.9} : cmsCIELab{100 - in[2] / 655.35, 0, 0};
        };
        for (const int bands : {3, 4}) {
            const Picture picture = decodePicture(tiffFile(
                {1, 1}, Bytes("\xff\0\0\0", bands), 1, {{kBands, bands}, {kPhotometric, bands == 3 ? 2 : 5}},
                {{kIcc, {TiffEntry::Opaque, tableProfile(bands, lab)}}}));
            QVERIFY(picture.warnings.empty());
            VERIFY_BELOW(colourErrorAt(picture, 0, 0, kBrick), 3);
        }
    }

    void cmykWithoutAProfileIsNotInverted() {
        const Picture picture = readPicture(testFile("cmyk.jpg"));
        QVERIFY(colourErrorAt(picture, 10, 10, kBrick) < 50 && colourErrorAt(picture, 50, 10, kSky) < 60);
    }

    void labKeepsColoursBeyondSrgb() {
        const Picture picture =
            decodePicture(tiffFile({2, 1}, "\x70\x2a\x16\x99\xb0\x28", 1, {{kBands, 3}, {kPhotometric, 8}}));
        VERIFY_BELOW(colourErrorAt(picture, 0, 0, kBrick), 3);
        Image green = picture.colour.whole()->copy();
        convertPrimaries(green, picture.primaries, Primaries::srgb());
        VERIFY_BELOW(green(0, 1, 0), -0.2);
    }

    void twelveBitAndHalfFloatTiffOpen() {
        const Picture packed = decodePicture(tiffFile({2, 1}, "\xff\xf3\x33", 1, {{kBits, 12}}));
        QVERIFY(colourErrorAt(packed, 0, 0, {255, 255, 255}) < 0.01 &&
                colourErrorAt(packed, 1, 0, {51, 51, 51}) < 0.01);
        const Picture half = decodePicture(
            tiffFile({1, 1}, sampleBytes<std::uint16_t>({0x4000}), 1, {{kBits, 16}, {kSampleFormat, 3}}));
        VERIFY_BELOW(std::abs(toLinear((*half.colour.whole())(0, 0, 0)) - 2), 1e-3);
    }

    void anExtraChannelIsAlphaOnlyIfTheFileSaysSo() {
        const auto opened = [](int kind) {
            return decodePicture(tiffFile({1, 1}, "\x76\x10", 1, {{kBands, 2}, {kExtraSamples, kind}}));
        };
        QVERIFY(!opened(0).alpha && opened(2).alpha);
        VERIFY_BELOW(colourErrorAt(opened(0), 0, 0, {118, 118, 118}), 0.01);
    }

    void premultipliedFloatsAndAvifAreDividedByAlpha() {
        const Picture floats =
            decodePicture(tiffFile({1, 1}, sampleBytes({0.125F, 0.5F}), 1,
                                   {{kBands, 2}, {kBits, 32}, {kSampleFormat, 3}, {kExtraSamples, 1}}));
        VERIFY_BELOW(std::abs(toLinear((*floats.colour.whole())(0, 0, 0)) - 0.25), 1e-4);
        VERIFY_BELOW(colourErrorAt(readPicture(testFile("prem.avif")), 30, 30, {200, 200, 200}), 2);
    }

    void aJpegIsRefusedOnlyIfItsPixelsAreDamaged() {
        const Bytes whole = readFile(scratch_.write("whole.jpg", photoPixels()));
        const auto isWhole = [&](const Bytes& bytes) {
            return worstDifference(*decodePicture(bytes).colour.whole(),
                                   *decodePicture(whole).colour.whole()) == 0;
        };
        QVERIFY(isWhole(whole.substr(0, whole.size() - 2)));
        Bytes odd = whole;
        const std::size_t scan = odd.rfind("\xff\xda");
        odd[scan + 12] = 0;  // The last coefficient of the scan, which some phones leave at 0.
        QVERIFY(isWhole(odd));
        VERIFY_CONTAINS(errorFrom([&] { decodePicture(odd.erase(scan + 500, 2000)); }), "damaged");
    }

    /// In iOS 18's HDR photos, metadata and auxiliary pictures also refer to a tone-mapped item.
    void aHeicFileWithReferencesToSeveralPicturesOpens() {
        const Picture plain = readPicture(testFile("two-colours.heic")),
                      hdr = readPicture(testFile("tone-mapped.heic"));
        QVERIFY(worstDifference(*hdr.colour.whole(), *plain.colour.whole()) == 0);
        QVERIFY(hdr.metadata.exif == plain.metadata.exif && hdr.metadata.xmp == plain.metadata.xmp);
    }
};

EDGEWISE_TEST(DecodingTest)

}  // namespace edgewise

#include "decoding_test.moc"
