#include "ui/preview/draft_scaling.h"

#include <cstring>
#include <opencv2/imgproc.hpp>

#include "core/base/parallel.h"
#include "core/base/vectors.h"
#include "ui/preview/screen_image.h"

namespace edgewise {
namespace {

/// Shares of a pixel count in 256ths.
constexpr QRgb kWholeShare = 256;

/// Goes `share` of the way from one pixel to another, with two channels in each multiplication.
QRgb mixPixels(QRgb from, QRgb to, QRgb share) {
    constexpr QRgb kTwoChannels = 0x00ff00ff, kHalves = 0x00800080;
    const auto mix = [=](QRgb a, QRgb b) {
        return ((a & kTwoChannels) * (kWholeShare - share) + (b & kTwoChannels) * share + kHalves) &
               ~kTwoChannels;
    };
    return mix(from, to) >> 8 | mix(from >> 8, to >> 8);
}

/// For each pixel along one side of the result: the draft's pixel before its centre, and the next one's
/// share.
struct BilinearTaps {
    /// The draft's `count` pixels span `length` from `start` on. The taps are those from `first` up to `end`.
    BilinearTaps(int count, double start, double length, int first, int end) {
        for (int i = first; i < end; ++i) {
            const double position = std::clamp((i + 0.5 - start) * count / length - 0.5, 0., count - 1.);
            before.push_back(int(position));
            shares.push_back(QRgb(std::lround((position - before.back()) * kWholeShare)));
        }
    }

    std::vector<int> before;
    std::vector<QRgb> shares;
};

const QRgb* rowOf(const QImage& image, int y) {
    return reinterpret_cast<const QRgb*>(image.constScanLine(std::min(y, image.height() - 1)));
}

}  // namespace

void clearWhereSame(QImage& image, const QImage& other, QPoint at) {
    // The side of the neighbourhood in pixels. Reducing a picture spreads a change this wide.
    constexpr int kDilationSide = 5;
    cv::Mat1i pixels(image.height(), image.width(), reinterpret_cast<int*>(writableBits(image)),
                     image.bytesPerLine());
    const cv::Mat1i others(other.height(), other.width(),
                           reinterpret_cast<int*>(const_cast<uchar*>(other.bits())), other.bytesPerLine());
    cv::Mat differs = pixels != others(cv::Rect(at.x(), at.y(), pixels.cols, pixels.rows));
    cv::dilate(differs, differs, cv::Mat::ones(kDilationSide, kDilationSide, CV_8U));
    pixels.setTo(0, differs == 0);
    image.reinterpretAsFormat(QImage::Format_ARGB32_Premultiplied);
}

void drawScaled(const QImage& from, const QRectF& place, QImage& image, Rect clip, const QImage& under) {
    // The height of the strips that are drawn in parallel.
    constexpr int kStripRows = 32;
    const BilinearTaps across(from.width(), place.left(), place.width(), clip.left, clip.right),
        down(from.height(), place.top(), place.height(), clip.top, clip.bottom);
    uchar* const bits = writableBits(image);
    const auto drawStrip = [&](Rect strip) {
        const std::ptrdiff_t width = strip.width(), fromWidth = from.width();
        const int* before = across.before.data();
        const QRgb* shares = across.shares.data();
        // A row at the draft's width, and its two pixels around each of the result's.
        std::vector<QRgb> row(fromWidth + 1), pairs(2 * width);
        for (int y = strip.top; y < strip.bottom; ++y) {
            const QRgb *upper = rowOf(from, down.before[y - clip.top]),
                       *lower = rowOf(from, down.before[y - clip.top] + 1), share = down.shares[y - clip.top];
            QRgb *mixed = row.data(), *pair = pairs.data(),
                 *out = reinterpret_cast<QRgb*>(bits + y * image.bytesPerLine()) + strip.left;
            for (std::ptrdiff_t x = 0; x < fromWidth; ++x) mixed[x] = mixPixels(upper[x], lower[x], share);
            for (std::ptrdiff_t x = 0; x < width; ++x)
                std::memcpy(pair + 2 * x, mixed + before[x], 2 * sizeof(QRgb));
            for (std::ptrdiff_t x = 0; x < width; ++x)
                out[x] = mixPixels(pair[2 * x], pair[2 * x + 1], shares[x]);
            if (under.isNull()) continue;
            const QRgb* behind = rowOf(under, y) + strip.left;
            // Adding its highest bit stretches an alpha to a share.
            for (std::ptrdiff_t x = 0; x < width; ++x)
                out[x] += mixPixels(behind[x], 0, (out[x] >> 24) + (out[x] >> 31));
        }
    };
    const std::vector<Rect> strips = cutIntoTiles(clip, 1, divideUp(clip.height(), kStripRows));
    parallelFor(int(strips.size()), [&](int i) { vectorised([&] { drawStrip(strips[i]); }); });
}

}  // namespace edgewise
