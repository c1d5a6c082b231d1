// Demosaicing, binning, hot pixels and capture sharpening.

#include <random>

#include "core/image/encoding.h"
#include "core/image/orientation.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/raw_file.h"
#include "tests/fixtures/tiff_file.h"
#include "tests/suite.h"

namespace edgewise {
namespace {

/// The scene as it comes back from this version of the development, with no tone curve.
Image sceneFrom(const Bytes& file, double sharpening = 0, int version = 3) {
    Document document = rawDocumentOf(file);
    Step development(*registry().developments.find("raw", version));
    development.set({{"curve", "linear"}, {"exposure", 1.3}});
    if (version > 2) development.set("sharpening", sharpening);
    document.source.development = std::make_shared<const Step>(development);
    Image scene = rendered(document);
    convertPrimaries(scene, Primaries::rec2020(), Primaries::srgb());
    return scene;
}

/// Adds noise of this standard deviation to the light, and keeps it above 0.
Image withSensorNoise(const Image& scene, float deviation, float black = 0) {
    std::mt19937 random(5);
    std::normal_distribution<float> normal;
    return mapped(scene, [&](float value) {
        return toEncoded(greater(toLinear(value) + black + deviation * normal(random), 0));
    });
}

}  // namespace

class DemosaicTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void itIsTruerToAPhotoThanLibRawWithAndWithoutNoise() {
        const Image photo = samplePixels("coffee.png", {100, 40, 500, 340});
        for (const auto& [deviation, lead] : {std::pair{0.F, 1.5}, {0.01F, 0.3}}) {
            const Bytes file = rawFileOf(withSensorNoise(photo, deviation));
            VERIFY_BELOW(psnr(sceneFrom(file, 0, 2), photo) + lead, psnr(sceneFrom(file), photo));
        }
    }

    void aFenceGetsNoColours() {
        const Image fence = drawn({96, 64}, 3, [](int, int x, int y) {
            return toEncoded(0.4F + 0.3F * std::sin(2 * float(x) + 0.3F * float(y)));
        });
        VERIFY_BELOW(45, psnr(sceneFrom(rawFileOf(fence)).copy(fence.bounds().grown(-8)), fence));
    }

    void aRegionEqualsThatPartOfTheWhole() {
        // With blown parts, which take another path in some tiles.
        const Image scene =
            mapped(photoPixels({401, 235}), [](float value) { return value > 0.7F ? 3 : value; });
        const StoredImage light = decodePicture(rawFileOf(scene)).colour;
        std::mt19937 random(1);
        for (const int shrink : {1, 2, 3, 8}) {
            const Size size = light.size().shrunk(shrink);
            const Image whole = light.shrunk(shrink, size.rect());
            for (int i = 0; i < 20; ++i) {
                const int x = int(random() % size.width), y = int(random() % size.height);
                const Rect part =
                    Rect{x, y, x + 1 + int(random() % 200), y + 1 + int(random() % 90)} & size.rect();
                QCOMPARE_EQ(worstDifference(light.shrunk(shrink, part), whole), 0.F);
            }
        }
    }

    void binningLooksLikeTheShrunkPicture() {
        const StoredImage light = decodePicture(rawFileOf(photoPixels({301, 203}))).colour;
        for (const int shrink : {2, 3, 4, 7}) {
            const Image shrunk = shrinkImage(*light.whole(), shrink);
            VERIFY_BELOW(44, psnr(light.shrunk(shrink, shrunk.bounds()), shrunk));
        }
    }

    void aTurnedFileGivesTheTurnedPicture() {
        const Image scene = photoPixels({91, 64});
        TiffDirectory tags{{TiffTag::DefaultCropOrigin, tiffEntry(TiffEntry::Long, {7, 4})},
                           {TiffTag::DefaultCropSize, tiffEntry(TiffEntry::Long, {80, 51})}};
        const Image stored = sceneFrom(rawFileOf(scene, tags));
        for (int orientation = 2; orientation <= 8; ++orientation) {
            tags[TiffTag::Orientation] = tiffEntry(TiffEntry::Short, {orientation});
            VERIFY_BELOW(worstDifference(sceneFrom(rawFileOf(scene, tags)), turned(stored, orientation)),
                         1e-3);
        }
    }

    void greensThatDifferLeaveNoGrid() {
        const Image wall = drawn(
            {64, 64}, 3, [](int c, int, int y) { return toEncoded(c == 1 && y % 2 == 1 ? 0.408F : 0.4F); });
        const Image result = sceneFrom(rawFileOf(wall), 1);
        VERIFY_BELOW(std::abs(result(1, 31, 30) - result(1, 30, 31)), 0.001);
    }

    void hotPixelsGoAndStarsStay() {
        const Image sky = drawn({96, 64}, 3, [](int, int x, int y) {
            const bool isHot = y == 20 && (x == 20 || x == 41);
            return toEncoded(0.02F +
                             (isHot ? 1 : std::exp(-float((x - 70) * (x - 70) + (y - 40) * (y - 40)))));
        });
        const Image result = sceneFrom(rawFileOf(sky));
        VERIFY_BELOW(worstDifference(result.copy({0, 0, 55, 64}), flat(sky.frame(), toEncoded(0.02F))),
                     0.002);
        VERIFY_BELOW(0.9, result(0, 70, 40));
    }

    void noiseBelowBlackDoesNotTintTheShadows() {
        // Red and blue get two thirds and half of green's light, and as much noise.
        constexpr int kBlack = 4096;
        const Image wall = drawn({200, 160}, 3, [](int c, int, int) {
            return toEncoded(0.02F * std::array{0.5F, 1.F, 0.667F}[c]);
        });
        const Image result =
            sceneFrom(rawFileOf(withSensorNoise(wall, 0.03F, 4.F * kBlack / 65535),
                                {{TiffTag(0xc61a), tiffEntry(TiffEntry::Short, {kBlack})},  // BlackLevel.
                                 {TiffTag(0xc628), tiffEntry(TiffEntry::Rational, {1, 2, 1, 1, 2, 3})}}));
        const Image mean = shrinkImage(mapped(result, [](float value) { return toLinear(value); }), 200);
        for (const int c : {0, 2}) VERIFY_BELOW(std::abs(mean(c, 0, 0) / mean(1, 0, 0) - 1), 0.1);
    }

    void sharpeningSteepensAnEdgeWithoutARim() {
        const Bytes file = rawFileOf(
            drawn({96, 64}, 3, [](int, int x, int) { return 0.2F + 0.6F * smoothStep(45, 50, float(x)); }));
        const Image soft = sceneFrom(file), sharp = sceneFrom(file, 1);
        VERIFY_BELOW(1.2 * (soft(1, 49, 30) - soft(1, 46, 30)), sharp(1, 49, 30) - sharp(1, 46, 30));
        const auto [least, most] = std::ranges::minmax(sharp.row(1, 30));
        QVERIFY(least > 0.195F && most < 0.805F);
    }
};

EDGEWISE_TEST(DemosaicTest)

}  // namespace edgewise

#include "demosaic_test.moc"
