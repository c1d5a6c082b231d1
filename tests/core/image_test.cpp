// The transfer curve, primaries, pixel memory, and shrinking.

#include "core/image/encoding.h"
#include "core/image/primaries.h"
#include "core/image/reduction.h"
#include "core/image/resample.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class ImageTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void vectorEncodingFollowsTheCurveBeyondBothEnds() {
        std::vector<float> values;
        for (int i = -100; i <= 411; ++i) values.push_back(float(i) / 137);
        std::vector<float> linear = values;
        toLinear(linear);
        for (std::size_t i = 0; i < values.size(); ++i)
            VERIFY_BELOW(std::abs(linear[i] - toLinear(values[i])), 1e-4);
        toEncoded(linear);
        for (std::size_t i = 0; i < values.size(); ++i) VERIFY_BELOW(std::abs(linear[i] - values[i]), 1e-5);
    }

    void srgbRedHasItsKnownPlaceInDisplayP3() {
        const Rgb red = convertPrimaries(Rgb{1, 0, 0}, Primaries::srgb(), Primaries::displayP3());
        const Rgb expected{0.9175F, 0.2003F, 0.1386F};
        for (int c = 0; c < 3; ++c) VERIFY_BELOW(std::abs(red[c] - expected[c]), 0.002);
    }

    void freedPagesAreReusedForPicturesOfOtherSizes() {
        constexpr std::size_t kCount = 4 << 20;
        releaseSpareMemory();
        PixelMemory first = allocatePixels(kCount);
        const float* const start = first.get();
        first.reset();
        {
            const PixelMemory a = allocatePixels(kCount / 4), b = allocatePixels(kCount / 2);
            QCOMPARE(a.get(), start + 3 * kCount / 4);
            QCOMPARE(b.get(), start + kCount / 4);
        }
        QCOMPARE(allocatePixels(kCount).get(), start);
    }

    void shrinkingAveragesBlocksAndPartBlocks() {
        const Image small = shrinkImage(drawn({5, 2}, 1, [](int, int x, int) { return float(x); }), 2);
        QCOMPARE(small.frame(), (Size{3, 1}));
        QCOMPARE(small(0, 1, 0), 2.5F);
        QCOMPARE(small(0, 2, 0), 4.F);
    }

    void transparentPixelsContributeNoColourWhenReduced() {
        const Image alpha = drawn({6, 6}, 1, [](int, int x, int) { return float(x % 2); });
        const Image colour = drawn({6, 6}, 1, [](int, int x, int) { return x % 2 == 1 ? 0.25F : 1; });
        VERIFY_BELOW(
            worstDifference(reduceImage(colour, {4, 4}, {0, 0, 4, 4}, &alpha), flat({4, 4}, 0.25F, 1)), 1e-6);
    }
};

EDGEWISE_TEST(ImageTest)

}  // namespace edgewise

#include "image_test.moc"
