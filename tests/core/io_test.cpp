// Round trips through every file format, refusing bad files, and replacing files safely.

#include <sys/xattr.h>

#include "core/image/resample.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/tiff_file.h"
#include "tests/suite.h"

namespace edgewise {

class IoTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

    Picture exported(const Document& document, const std::string& extension,
                     ExportOptions options = {}) const {
        return readPicture(scratch_.exported(document, extension, std::move(options)));
    }

private Q_SLOTS:
    void everyFormatAndDepthKeepsTheColoursOfAWideGamutPhoto() {
        const Image pixels = photoPixels({96, 64});
        const Document document = withPicture(pixels, [](Picture& picture) {
            picture.profile = Profile::find("p3");
            picture.primaries = picture.profile->primaries;
        });
        for (const FileFormat& format : fileFormats()) {
            for (const int depth : format.depths) {
                const Picture back =
                    exported(document, std::string(format.extensions[0]), {.depth = depth, .quality = 98});
                const QByteArray which = QByteArray(format.name.data()) + " " + QByteArray::number(depth);
                Image colour = back.colour.whole()->copy();
                convertPrimaries(colour, back.primaries, Primaries::displayP3());
                QVERIFY2(psnr(colour, pixels) > 38, which + ": " + QByteArray::number(psnr(colour, pixels)));
            }
        }
    }

    void uneditedPixelsComeBackExactlyInLosslessFormats() {
        const Image alpha = noise({37, 21}, 1, 2);
        const Document document = documentOf(noise({37, 21}, 3, 1), {}, &alpha);
        for (const char* extension : {"PNG", "tif", "jxl"}) {
            const Picture back = exported(document, extension, {.quality = 100});
            QCOMPARE(back.depth, 16);
            QCOMPARE_EQ(worstDifference(*back.colour.whole(), *document.photo().colour.whole()), 0.F);
            QCOMPARE_EQ(worstDifference(*back.alpha, *document.photo().alpha), 0.F);
        }
    }

    void aProfileWithItsOwnCurveIsUndoneExactly() {
        exported(documentOf(noise({64, 64}, 3, 1)), "png", {.profile = Profile::find("prophoto")});
        const Document wide{readAsset(scratch_ / "é 写真 [1].png")};
        QCOMPARE_EQ(worstDifference(*exported(wide, "tif").colour.whole(), *wide.photo().colour.whole()),
                    0.F);
    }

    void floatFilesKeepValuesAboveWhite() {
        const Document bright = withPicture(flat({8, 8}, 0), [](Picture& picture) {
            picture.colour = share(flat({8, 8}, 3));
        });
        for (const char* extension : {"exr", "tif"}) {
            const Picture back = exported(bright, extension, {.depth = 32});
            VERIFY_BELOW(worstDifference(*back.colour.whole(), flat({8, 8}, 3)), 1e-4);
            QVERIFY(back.highDynamicRange);
        }
    }

    void aLossyJpegXlKeepsAWideGamutAtItsDefaultQuality() {
        const Document green = withPicture(
            drawn({64, 64}, 3, [](int c, int, int) { return c == 1 ? 0.8F : 0.12F; }), [](Picture& picture) {
                picture.profile = Profile::find("adobe");
                picture.primaries = picture.profile->primaries;
            });
        const Picture back = exported(green, "jxl", {.depth = 8});
        Image colour = back.colour.whole()->copy();
        convertPrimaries(colour, back.primaries, green.photo().primaries);
        VERIFY_BELOW(worstDifference(colour, *green.photo().colour.whole()), 0.02);
    }

    void eightBitsAreDitheredButExactValuesStay() {
        const Image between =
            exported(documentOf(flat({64, 64}, 100.3F / 255)), "png", {.depth = 8}).colour.whole()->copy();
        VERIFY_BELOW(std::abs(shrinkImage(between, 64)(1, 0, 0) * 255 - 100.3), 0.05);
        const Image levels = drawn({256, 16}, 3, [](int, int x, int) { return float(x) / 255; });
        VERIFY_BELOW(
            worstDifference(*exported(documentOf(levels), "png", {.depth = 8}).colour.whole(), levels), 1e-6);
    }

    void aReducedExportKeepsItsLightAndHasNoMoire() {
        const Image stripes = drawn({600, 60}, 3, [](int, int x, int) { return float(x % 2); });
        const Picture small = exported(documentOf(stripes), "png", {.longSide = 170});
        VERIFY_BELOW(worstDifference(small.colour.whole()->copy({5, 0, 165, 17}), flat({170, 17}, 0.7354F)),
                     0.005);
    }

    void allEightOrientationsComeUpright() {
        // For each, where the stored picture's first pixel and the one after it should land.
        const std::array<std::array<int, 4>, 8> places{{{0, 0, 1, 0},
                                                        {2, 0, 1, 0},
                                                        {2, 1, 1, 1},
                                                        {0, 1, 1, 1},
                                                        {0, 0, 0, 1},
                                                        {1, 0, 1, 1},
                                                        {1, 2, 1, 1},
                                                        {0, 2, 0, 1}}};
        for (int orientation = 1; orientation <= 8; ++orientation) {
            const Picture picture =
                decodePicture(tiffFile({3, 2}, Bytes("\xff\x33\0\0\0\0", 6), 1, {{0x112, orientation}}));
            const auto [x, y, u, v] = places[orientation - 1];
            QCOMPARE(picture.size(), (orientation < 5 ? Size{3, 2} : Size{2, 3}));
            QCOMPARE((*picture.colour.whole())(0, x, y), 1.F);
            QCOMPARE((*picture.colour.whole())(0, u, v), 0.2F);
        }
    }

    void premultipliedPlanesAreDividedByAlpha() {
        const Picture picture =
            decodePicture(tiffFile({2, 1}, "\x11\x33\x33\xff", 2, {{0x11c, 2}, {0x152, 1}}));
        QCOMPARE((*picture.colour.whole())(0, 0, 0), 1.F / 3);
        QCOMPARE((*picture.colour.whole())(0, 1, 0), 0.2F);
        QCOMPARE((*picture.alpha)(0, 0, 0), 0.2F);
    }

    void untaggedFloatsAreLinearAndAlwaysFinite() {
        const std::array<float, 3> values{0.2F, NAN, INFINITY};
        const Picture picture = decodePicture(
            "Pf\n3 1\n-1\n" + Bytes(reinterpret_cast<const char*>(values.data()), sizeof values));
        VERIFY_BELOW(std::abs((*picture.colour.whole())(0, 0, 0) - 0.4845), 1e-3);
        QVERIFY(std::isfinite((*picture.colour.whole())(0, 1, 0)) &&
                std::isfinite((*picture.colour.whole())(0, 2, 0)));
    }

    void aDimRadianceFileWithLinesBeforeItsMagicOpensAsHdr() {
        const Picture picture =
            decodePicture("VIEW= -vtv\n#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n\x80\x80\x80\x70");
        QVERIFY(picture.highDynamicRange);
    }

    void badFilesAreRefusedWithTheirCause() {
        VERIFY_CONTAINS(errorFrom([&] { readPicture(scratch_ / "absent.jpg"); }),
                        "absent.jpg: cannot be read: No such file");
        VERIFY_CONTAINS(errorFrom([&] { readPicture(scratch_.write("empty.jpg", "")); }), "is empty");
        VERIFY_CONTAINS(errorFrom([&] { decodePicture("some words"); }), "not a picture");
        VERIFY_CONTAINS(errorFrom([&] { decodePicture("PF\n60000 60000\n-1\n"); }),
                        "too large at 60000 x 60000");
        VERIFY_CONTAINS(errorFrom([&] {
                            decodePicture(tiffFile({1, 1}, "12345678", 1, {{0x102, 64}}));
                        }),
                        "64-bit");
    }

    void aTruncatedFileIsRefusedInEveryFormat() {
        for (const FileFormat& format : fileFormats()) {
            const Bytes whole =
                readFile(scratch_.write("whole." + std::string(format.extensions[0]), photoPixels()));
            QVERIFY2(errorFrom([&] {
                         decodePicture(whole.substr(0, whole.size() * 2 / 3));
                     }).contains("truncated"),
                     format.name.data());
        }
    }

    void writingReplacesOnlyWhenAskedAndKeepsLinksAndPermissions() {
        namespace fs = std::filesystem;
        const Path file = scratch_.write("precious", "old");
        fs::permissions(file, fs::perms::owner_read | fs::perms::owner_write);
        fs::create_symlink(file, scratch_ / "link");
        VERIFY_CONTAINS(errorFrom([&] { writeFile(file, "new", Existing::Keep); }), "already exists");
        QCOMPARE(readFile(file), "old");
        writeFile(scratch_ / "link", "new", Existing::Replace);
        QCOMPARE(readFile(file), "new");
        QVERIFY(fs::status(file).permissions() == (fs::perms::owner_read | fs::perms::owner_write));
    }

    void aReplacedFileKeepsItsExtendedAttributes() {
        const Path file = scratch_.write("tagged", "old");
        if (setxattr(file.c_str(), "user.xdg.tags", "best", 4, 0) != 0) QSKIP("This file system has none.");
        writeFile(file, "new", Existing::Replace);
        std::array<char, 8> tags{};
        getxattr(file.c_str(), "user.xdg.tags", tags.data(), tags.size());
        QCOMPARE(tags.data(), "best");
    }

    void noExportHoldsAnInfinity() {
        const Scratch scratch;
        Steps steps(30, makeStep("adjust").set("exposure", 5));
        steps.push_back(makeStep("detail"));
        const Document document = documentOf(photoPixels({32, 32}), steps);
        for (const auto& [extension, depth] : {std::pair{"exr", 32}, {"exr", 16}, {"tif", 32}, {"png", 8}}) {
            // Reading replaces values that are not finite, so they cannot be seen directly. NaN would
            // come back as black.
            const Picture file = readPicture(scratch.exported(document, extension, {.depth = depth}));
            VERIFY_BELOW(0.99, (*file.colour.whole())(0, 16, 16));
        }
    }
};

EDGEWISE_TEST(IoTest)

}  // namespace edgewise

#include "io_test.moc"
