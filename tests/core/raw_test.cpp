// Decoding and developing raw files, with synthetic DNG files as input.

#include "core/development/raw.h"

#include <bit>

#include "core/document/update.h"
#include "core/image/encoding.h"
#include "core/storage/project.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/raw_file.h"
#include "tests/fixtures/tiff_file.h"
#include "tests/suite.h"

namespace edgewise {
namespace {

constexpr Size kSensor{96, 64};

Image developedWith(const Bytes& file, const std::vector<Setting>& settings = {}) {
    return rendered(rawDocumentOf(file, settings));
}

/// A DNG opcode list with one GainMap for all pixels, whose gain rises from 1 at the left edge to 2 at the
/// right.
TiffEntry gainMapOpcode() {
    return opcodeList(
        9, bigEndianWords({0, 0, kSensor.height, kSensor.width, 0, 1, 1, 1, 1, 2}) +
               bigEndianDoubles({1, 1, 0, 0}) +
               bigEndianWords({1, std::bit_cast<std::uint32_t>(1.F), std::bit_cast<std::uint32_t>(2.F)}));
}

const TiffDirectory& defaultCropTags() {
    static const TiffDirectory tags{{TiffTag::DefaultCropOrigin, tiffEntry(TiffEntry::Long, {8, 4})},
                                    {TiffTag::DefaultCropSize, tiffEntry(TiffEntry::Long, {80, 50})}};
    return tags;
}

}  // namespace

class RawTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void theLinearCurveGivesBackTheScenesColours() {
        const Rgb brick{170, 69, 69};
        const Bytes file = rawFileOf(drawn(kSensor, 3, [&](int c, int, int) { return brick[c] / 255; }));
        const Picture picture{.colour = share(developedWith(file, {{"curve", "linear"}, {"exposure", 1.3}})),
                              .primaries = Primaries::rec2020()};
        VERIFY_BELOW(colourErrorAt(picture, 40, 30, brick), 1);
    }

    void brightnessDoesNotDependOnWhatElseIsInThePicture() {
        const auto wallBeside = [](float other) {
            return developedWith(rawFileOf(
                drawn(kSensor, 3, [=](int, int x, int) { return x < 64 ? 0.5F : other; })))(1, 20, 30);
        };
        for (const float other : {0.F, 1.F, 1.7F, 3.F}) QCOMPARE(wallBeside(other), wallBeside(0.5F));
    }

    void baselineExposureAddsToTheExposure() {
        const Image scene = photoPixels(kSensor);
        const Bytes lifted =
            rawFileOf(scene, {{TiffTag::BaselineExposure, tiffEntry(TiffEntry::SignedRational, {3, 2})}});
        VERIFY_BELOW(
            worstDifference(developedWith(lifted), developedWith(rawFileOf(scene), {{"exposure", 1.5}})),
            1e-4);
    }

    void aGainMapUndoesTheLensesShading() {
        const Image shaded = drawn(kSensor, 3, [](int, int x, int) {
            return toEncoded(0.5F / (1 + (float(x) + 0.5F) / kSensor.width));
        });
        const Image result = developedWith(rawFileOf(shaded, {{TiffTag::OpcodeList2, gainMapOpcode()}}));
        VERIFY_BELOW(std::abs(result(1, 5, 30) - result(1, 90, 30)), 0.002);
    }

    void theDefaultCropIsCutOff() {
        const Image scene = photoPixels(kSensor);
        const Image cropped = developedWith(rawFileOf(scene, defaultCropTags()), {{"sharpening", 0}}),
                    whole = developedWith(rawFileOf(scene), {{"sharpening", 0}});
        QCOMPARE(worstDifference(cropped, drawn({80, 50}, 3,
                                                [&](int c, int x, int y) { return whole(c, x + 8, y + 4); })),
                 0.F);
        QCOMPARE(cropped.frame(), (Size{80, 50}));
    }

    void anEditMadeWithTheBorderKeepsItEvenWhenUpdated() {
        Document old{
            makeAsset("photo.dng", rawFileOf(photoPixels(kSensor), defaultCropTags()), decodeWithBorder)};
        old.source.development = std::make_shared<const Step>(*registry().developments.find("raw", 1));
        old = decodeProject(encodeProject(old));
        QCOMPARE(rendered(old).frame(), kSensor);
        old.replace(updated(*old.source.development));
        QCOMPARE(rendered(decodeProject(encodeProject(old))).frame(), kSensor);
    }

    void aCameraWithoutAMatrixIsNamedInAWarning() {
        QVERIFY(decodePicture(rawFileOf(photoPixels(kSensor))).warnings.empty());
        const Picture unknown = decodePicture(rawFileOf(photoPixels(kSensor), {{TiffTag(0xc621), {}}}));
        VERIFY_CONTAINS(unknown.warnings.at(0).c_str(), "Ideal Camera");
    }

    void kelvinAndTintSurviveARoundTrip() {
        const RawData raw = decodePicture(rawFileOf(photoPixels(kSensor))).raw.value_or(RawData());
        VERIFY_BELOW(std::abs(whiteBalanceFromSensor(raw, raw.white).temperature - 6504), 30);
        for (const WhiteBalance light : {WhiteBalance{2850, 0}, {5500, 10}, {12000, -40}}) {
            const WhiteBalance back = whiteBalanceFromSensor(raw, sensorWhite(raw, light));
            QVERIFY(std::abs(back.temperature / light.temperature - 1) < 0.001 &&
                    std::abs(back.tint - light.tint) < 0.1);
        }
    }

    void blownHighlightsStayWhiteWhenDarkenedAndKeepWhatOtherChannelsSaw() {
        // Green fills up first, as on any real sensor, and is full from the middle on.
        const Image ramp = drawn(
            kSensor, 3, [](int c, int x, int) { return toEncoded(float(x) / 12 * (c == 1 ? 1 : 0.5F)); });
        const Bytes file =
            rawFileOf(ramp, {{TiffTag(0xc628), tiffEntry(TiffEntry::Rational, {1, 2, 1, 1, 1, 2})}});
        const Image dark = developedWith(file, {{"exposure", -2}}),
                    recovered = developedWith(file, {{"highlights", -1}});
        VERIFY_BELOW(std::abs(dark(0, 75, 30) - dark(1, 75, 30)), 0.005);
        VERIFY_BELOW(dark(1, 55, 30) + 0.05, dark(1, 75, 30));
        QVERIFY(developedWith(file)(1, 75, 30) >= 1 && recovered(1, 75, 30) < 0.95);
    }

    void recoveredHighlightsKeepTheirTexture() {
        const Bytes file = rawFileOf(
            drawn({480, 320}, 3, [](int, int x, int) { return toEncoded(x / 6 % 2 == 0 ? 3.F : 2.4F); }));
        const Image plain = developedWith(file, {{"curve", "linear"}}),
                    recovered = developedWith(file, {{"curve", "linear"}, {"highlights", -1}});
        const auto textureOf = [](const Image& light) {
            return std::log2(toLinear(light(1, 243, 99)) / toLinear(light(1, 249, 99)));
        };
        VERIFY_BELOW(toLinear(recovered(1, 243, 99)), 0.6 * toLinear(plain(1, 243, 99)));
        VERIFY_BELOW(0.8 * textureOf(plain), textureOf(recovered));
    }

    void aBlownSkyLeavesNoFringeOnWhatStandsBeforeIt() {
        const Image scene = drawn(kSensor, 3, [](int c, int x, int) {
            return toEncoded(x / 13 % 2 == 0 ? 20 : c == 1 ? 0.6F : 0.3F);
        });
        const Image result = developedWith(
            rawFileOf(scene, {{TiffTag(0xc628), tiffEntry(TiffEntry::Rational, {1, 2, 1, 1, 1, 2})}}));
        for (int x = 5; x < 90; ++x) VERIFY_BELOW(std::abs(result(0, x, 30) - result(1, x, 30)), 0.03);
    }
};

EDGEWISE_TEST(RawTest)

}  // namespace edgewise

#include "raw_test.moc"
