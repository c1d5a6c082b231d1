// Damaged input for the parsers that Edgewise has of its own. Each must refuse it with an Error or accept it,
// never crash. EDGEWISE_FUZZ_SECONDS runs each for that long, best in the sanitizer build.

#include <QDeadlineTimer>

#include "core/io/metadata/exif.h"
#include "core/io/metadata/exposure_time.h"
#include "core/io/metadata/iptc.h"
#include "core/io/metadata/jpeg_segments.h"
#include "core/io/text_matrix.h"
#include "core/solve/deblur/blur_kernels.h"
#include "core/storage/project.h"
#include "core/storage/recipe.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/fixtures/raw_file.h"
#include "tests/fixtures/tiff_file.h"
#include "tests/suite.h"

namespace edgewise {

class FuzzTest : public QObject {
    Q_OBJECT

    /// Feeds mutated copies of the seeds to `parse`, at least `rounds` times. Some must be refused and some
    /// accepted, or the mutations test nothing.
    static void fuzz(const std::vector<Bytes>& seeds, int rounds,
                     const std::function<void(const Bytes&)>& parse) {
        const QDeadlineTimer deadline(1000 * qint64(qEnvironmentVariableIntValue("EDGEWISE_FUZZ_SECONDS")));
        int round = 0, refused = 0;
        for (; round < rounds || !deadline.hasExpired(); ++round) {
            const Bytes input = RandomEdits(round).damaged(seeds[round % seeds.size()]);
            refused += errorFrom([&] { parse(input); }).isEmpty() ? 0 : 1;
        }
        qInfo("%d inputs, %d refused", round, refused);
        QVERIFY(refused > 0 && refused < round);
    }

private Q_SLOTS:
    void damagedRecipesAreReadOrRefused() {
        std::vector<Bytes> seeds;
        for (unsigned seed = 0; seed < 20; ++seed)
            seeds.push_back(encodeRecipe(RandomEdits(seed).document().steps));
        const Source photo = documentOf(photoPixels({20, 16})).source;
        fuzz(seeds, 600, [&](const Bytes& text) {
            const Steps steps = decodeRecipe(text);
            QCOMPARE(encodeRecipe(decodeRecipe(encodeRecipe(steps))), encodeRecipe(steps));
            QVERIFY(rendered({photo, steps}));
        });
    }

    void damagedProjectsAreReadOrRefused() {
        const Document document = documentOf(noise({3, 3}, 3, 1), {RandomEdits(1).document().steps});
        const Bytes project = encodeProject(document);
        fuzz({project, project.substr(0, project.size() - 1) + '\0'}, 600,
             [&](const Bytes& bytes) { QVERIFY(decodeProject(bytes).hash() == document.hash()); });
    }

    void damagedTextKernelsAreReadOrRefused() {
        fuzz({"# a kernel\n0 1 0\n1, 4.5; 1e-3\n[0 1 0]\n", Bytes("\xff\xfe"
                                                                  "1\0 \0"
                                                                  "2\0\n\0",
                                                                  10)},
             3000, [](const Bytes& text) {
                 const Image kernel =
                     kernelFromPicture(*makeAsset("kernel.txt", text, decodePictureOrMatrix));
                 QCOMPARE_EQ(worstDifference(kernel, kernel), 0.F);
             });
    }

    void damagedPicturesAreReadOrRefused() {
        const Scratch scratch;
        std::vector<Bytes> seeds{"PF\n2 1\n-1.0\n" + Bytes(24, '\1'),
                                 "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n\x80\x80\x80\x70"};
        for (const char* name : {"a.tif", "a.exr", "a.jpg", "a.png"})
            seeds.push_back(readFile(scratch.write(name, photoPixels({8, 8}))));
        for (const char* name : {"big.tif", "runs.bmp"}) seeds.push_back(readFile(testFile(name)));
        seeds.push_back(rawFileOf(photoPixels({24, 24})));
        fuzz(seeds, 900, [](const Bytes& bytes) { QVERIFY(decodePicture(bytes).size().area() > 0); });
    }

    void damagedRawFilesAreDevelopedOrRefused() {
        const Bytes warp =
            bigEndianWords({3}) + bigEndianDoubles({1.01,  -0.1, 0,    0,    0, 0, 1, -0.1, 0,   0,
                                                    0.001, 0,    0.99, -0.1, 0, 0, 0, 0,    0.5, 0.5});
        const Bytes file =
            rawFileOf(photoPixels({24, 24}),
                      {{TiffTag::OpcodeList1, opcodeList(5, bigEndianWords({0, 1, 1, 3, 4, 5, 6, 7, 8}))},
                       {TiffTag::OpcodeList2, opcodeList(3, bigEndianDoubles({0.3, 0, 0, 0, 0, 0.5, 0.5}))},
                       {TiffTag::OpcodeList3, opcodeList(1, warp)},
                       {TiffTag::Orientation, tiffEntry(TiffEntry::Short, {6})},
                       {TiffTag::ActiveArea, tiffEntry(TiffEntry::Long, {0, 0, 24, 24})},
                       {TiffTag::DefaultCropSize, tiffEntry(TiffEntry::Long, {20, 21})},
                       {TiffTag::DefaultUserCrop, tiffEntry(TiffEntry::Rational, {0, 1, 1, 4, 1, 1, 3, 4})}});
        fuzz({file}, 1500, [](const Bytes& bytes) {
            const SharedAsset photo = makeAsset("photo.dng", bytes);
            if (photo->picture.size().area() > 10'000) return;
            const Image result = rendered({photo});
            QCOMPARE_EQ(worstDifference(result, result), 0.F);
        });
    }

    void damagedMetadataIsReadOrRefused() {
        Xmp xmp;
        xmp.append(schema::kDublinCore, "subject", "ridge", false);
        const Metadata whole{
            tiffBlock(tagsOf({.make = "Maker", .lens = "50 mm", .seconds = 0.25, .iso = 100})), xmp.packet(),
            Bytes("\x1c\x02\x05\x00\x01T", 6)};
        fuzz({whole.exif, whole.xmp, wrapIptc(whole.iptc), "\xff\xd8" + jpegSegments(whole)}, 3000,
             [](const Bytes& block) {
                 Metadata metadata =
                     block.starts_with("\xff\xd8") ? readJpegSegments(block) : Metadata{block, block, block};
                 Warnings warnings;
                 normalise(metadata, warnings);
                 QVERIFY(cameraSettings(metadata).seconds >= 0);
                 if (jpegSegments(filterMetadata(metadata, MetadataPolicy::AllButLocation)).empty())
                     throw Error("no tags");
             });
    }
};

EDGEWISE_TEST(FuzzTest)

}  // namespace edgewise

#include "fuzz_test.moc"
