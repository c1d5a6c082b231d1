// The installed library's interface, on cv::Mat. tests/library builds a program against an installed copy.

#include <opencv2/core.hpp>

#include "core/filter/quantized.h"
#include "core/filter/reference.h"
#include "core/image/opencv_view.h"
#include "core/sparsenorm/sparsenorm.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class LibraryTest : public QObject {
    Q_OBJECT

    static double whiteOf(int depth) { return depth == CV_8U ? 255 : depth == CV_16U ? 65535 : 1; }
    template <class View = sparsenorm::Input>
    static View viewOf(const cv::Mat& mat) {
        using enum sparsenorm::Depth;
        return {mat.data,       mat.depth() == CV_8U ? U8 : mat.depth() == CV_16U ? U16 : F32,
                mat.cols,       mat.rows,
                mat.channels(), mat.step};
    }
    static sparsenorm::Output into(const cv::Mat& mat) { return viewOf<sparsenorm::Output>(mat); }
    /// The pixels in the middle of a larger matrix, so that its stride exceeds its rows.
    static cv::Mat matOf(const Image& image, int depth) {
        std::vector<cv::Mat> planes(image.channels());
        for (int c = 0; c < image.channels(); ++c)
            asMat(image, c).convertTo(planes[c], depth, whiteOf(depth));
        cv::Mat all;
        cv::merge(planes, all);
        cv::copyMakeBorder(all, all, 1, 1, 3, 2, cv::BORDER_CONSTANT);
        return all({3, 1, image.width(), image.height()});
    }
    static Image imageOf(const cv::Mat& mat) {
        Image image({mat.cols, mat.rows}, mat.channels());
        for (int c = 0; c < mat.channels(); ++c) {
            cv::Mat plane;
            cv::extractChannel(mat, plane, c);
            plane.convertTo(asMat(image, c), CV_32F, 1 / whiteOf(mat.depth()));
        }
        return image;
    }

    Image photo_ = photoPixels({67, 41}), guide_ = photo_.copyChannels(1);

private Q_SLOTS:
    void eachFormMatchesItsReferenceAtEveryDepthAndInPlace() {
        for (const int depth : {CV_8U, CV_16U, CV_32F}) {
            const cv::Mat self = matOf(photo_, depth), joint = matOf(photo_, depth),
                          median = matOf(photo_, depth);
            sparsenorm::filter(viewOf(self), into(self), {0.5F, 6, 0.05F});
            VERIFY_BELOW(54, psnr(imageOf(self), referenceFilter(photo_, nullptr, {0.5F, 6, 0.05F})));
            sparsenorm::jointFilter(viewOf(joint), viewOf(matOf(guide_, CV_16U)), into(joint), {});
            VERIFY_BELOW(54, psnr(imageOf(joint), referenceFilter(photo_, &guide_, {})));
            sparsenorm::quantizedFilter(viewOf(median), into(median), {1, 2});
            VERIFY_BELOW(54, psnr(imageOf(median), quantizedFilter(photo_, photo_.bounds(), {1, 2})));
        }
    }

    void theMatrixIsSymmetricAndItsRowsGiveTheJointFilter() {
        const auto times = [&](const Image& vector) {
            cv::Mat product = matOf(vector, CV_32F);
            sparsenorm::multiply(viewOf(product), viewOf(matOf(guide_, CV_8U)), into(product), {});
            return product;
        };
        const Image a = noise(photo_.frame(), 1, 1, 30), b = noise(photo_.frame(), 1, 2);
        VERIFY_BELOW(std::abs(times(a).dot(asMat(b)) / times(b).dot(asMat(a)) - 1), 1e-5);
        const cv::Mat means = times(b) / times(flat(photo_.frame(), 1, 1));
        VERIFY_BELOW(40, psnr(imageOf(means), referenceFilter(b, &guide_, {})));
    }

    void aValueThatIsNotFiniteSpoilsNoOther() {
        cv::Mat1f pixels(9, 9, 0.8F);
        pixels(2, 2) = NAN;
        pixels(6, 6) = INFINITY;
        sparsenorm::filter(viewOf(pixels), into(pixels), {.radius = std::numeric_limits<int>::max()});
        QVERIFY(cv::checkRange(pixels));
        VERIFY_BELOW(std::abs(pixels(4, 4) - 0.8), 0.002);
    }

    void aWrongArgumentIsRefusedAndNothingIsWritten() {
        const cv::Mat input = matOf(photo_, CV_8U), output = matOf(flat(photo_.frame(), 0), CV_8U);
        const sparsenorm::Input good = viewOf(input),
                                guide = viewOf(input.reshape(1).colRange(0, input.cols));
        sparsenorm::Input narrow = good, missing = good, smaller = good;
        narrow.stride = 10;
        missing.pixels = nullptr;
        --smaller.height;
        for (const sparsenorm::Input& bad : {narrow, missing, smaller})
            QVERIFY_THROWS_EXCEPTION(std::invalid_argument, sparsenorm::filter(bad, into(output), {}));
        for (const sparsenorm::Options& bad : {sparsenorm::Options{0}, {NAN}, {1, 0}, {1, 1, 0}})
            QVERIFY_THROWS_EXCEPTION(std::invalid_argument, sparsenorm::filter(good, into(output), bad));
        QVERIFY_THROWS_EXCEPTION(std::invalid_argument,
                                 sparsenorm::jointFilter(good, good, into(output), {}));
        QVERIFY_THROWS_EXCEPTION(std::invalid_argument,
                                 sparsenorm::quantizedFilter(good, into(output), {1, 51}));
        QVERIFY_THROWS_EXCEPTION(std::invalid_argument, sparsenorm::multiply(good, guide, into(output), {}));
        const cv::Mat unscaled = 255 * matOf(photo_, CV_32F);
        QVERIFY_THROWS_EXCEPTION(std::invalid_argument,
                                 sparsenorm::filter(viewOf(unscaled), into(output), {}));
        QCOMPARE_EQ(cv::norm(output), 0.);
    }
};

EDGEWISE_TEST(LibraryTest)

}  // namespace edgewise

#include "library_test.moc"
