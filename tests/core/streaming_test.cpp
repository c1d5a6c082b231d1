// Pictures stay in memory at their files' bit depth, and are written band by band.

#include "core/base/parallel.h"
#include "core/io/codecs/sample_rows.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class StreamingTest : public QObject {
    Q_OBJECT

    static BandedPicture inBands(const Image& pixels, int count) {
        return {cutIntoTiles(pixels.bounds(), 1, count), [&](Rect band, const BandedPicture::Put& put) {
                    for (const Rect tile : cutIntoTiles(band, 3, 1)) put(pixels.copy(tile), nullptr, tile);
                }};
    }

    Image photo_ = photoPixels({203, 777});

private Q_SLOTS:
    void aPhotoTakesLittleMoreMemoryThanItsSamples() {
        for (const int depth : {8, 16}) {
            for (const bool grey : {false, true}) {
                const Picture picture = decodePicture(encodePicture(
                    {.format = *findFormat("png"), .size = photo_.frame(), .depth = depth, .grey = grey},
                    photo_));
                VERIFY_BELOW(double(picture.colour.bytes()) / double(photo_.frame().area()),
                             (grey ? 1 : 3) * depth / 8. + 0.01);
                VERIFY_BELOW(worstDifference(picture.colour.part({7, 9, 100, 500})->copyChannels(0), photo_),
                             1e-6);
            }
        }
    }

    void aFileIsTheSameForAnyBandsAndThreads_data() {
        QTest::addColumn<QString>("extension");
        QTest::addColumn<int>("depth");
        QTest::addColumn<int>("quality");
        QTest::newRow("JPEG with half the colour") << "jpg" << 8 << 80;
        QTest::newRow("JPEG") << "jpg" << 8 << 95;
        QTest::newRow("PNG") << "png" << 16 << 0;
        QTest::newRow("TIFF") << "tif" << 32 << 0;
        QTest::newRow("OpenEXR") << "exr" << 16 << 0;
        QTest::newRow("WebP") << "webp" << 8 << 90;
    }
    void aFileIsTheSameForAnyBandsAndThreads() {
        QFETCH(QString, extension);
        QFETCH(int, depth);
        QFETCH(int, quality);
        const WriterSettings settings{*findFormat(extension.toStdString()), photo_.frame(), depth, quality};
        const Bytes file = encodePicture(settings, inBands(photo_, 1));
        const Picture back = decodePicture(file);
        QVERIFY(back.warnings.empty());
        VERIFY_BELOW(33, psnr(*back.colour.whole(), photo_));
        for (const int threads : {1, 3})
            withThreads(threads,
                        [&] { QVERIFY(encodePicture(settings, inBands(photo_, 11 * threads)) == file); });
    }

    void aBandIsMadeOnlyWhenItsRowsAreAskedFor() {
        const WriterSettings settings{*findFormat("png"), photo_.frame()};
        const BandedPicture picture = inBands(photo_, 7);
        double made = 0;
        SampleRows samples(settings, picture, [&](double share) { made = share; });
        samples.rows(0, 100);
        QCOMPARE(made, 1. / 7);
        samples.rows(100, 20);
        QCOMPARE(made, 2. / 7);
    }

    void aFailureHalfWayReachesTheCaller() {
        BandedPicture picture = inBands(photo_, 7);
        picture.make = [make = picture.make](Rect band, const BandedPicture::Put& put) {
            if (band.top > 400) throw InvalidValue("no more");
            make(band, put);
        };
        for (const char* extension : {"jpg", "png", "tif", "exr", "webp"}) {
            const FileFormat& format = *findFormat(extension);
            QVERIFY_THROWS_EXCEPTION(InvalidValue,
                                     encodePicture({format, photo_.frame(), format.depthFor(8)}, picture));
        }
    }
};

EDGEWISE_TEST(StreamingTest)

}  // namespace edgewise

#include "streaming_test.moc"
