#include "core/output/watermark.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/reduction.h"
#include "core/image/rows.h"
#include "core/image/warp.h"
#include "core/io/codecs/codecs.h"
#include "core/render/renderer.h"

namespace edgewise {
namespace {

/// White letters on a soft shadow, which can be read on snow as well as on coal. Returns colour and alpha.
std::pair<Image, Image> letteringOf(const std::string& text) {
    constexpr int kFontPixels = 160, kMargin = kFontPixels / 5;
    constexpr float kOpacity = 0.8F, kShadow = 0.6F;
    const Image bare = renderText(text, kFontPixels);
    const Image letters = computeImage(
        Image({bare.frame().width + 2 * kMargin, bare.frame().height + 2 * kMargin}, 1), 1,
        [&](int, int x, int y) {
            return bare.bounds().contains(x - kMargin, y - kMargin) ? bare(0, x - kMargin, y - kMargin) : 0;
        });
    Image shadow = letters.copy(letters.bounds());
    cv::GaussianBlur(asMat(letters, 0), asMat(shadow, 0), {}, kMargin / 3.);
    Image alpha = computeImage(letters, 1, [&](int, int x, int y) {
        return std::lerp(kShadow * shadow(0, x, y), kOpacity, letters(0, x, y));
    });
    Image colour = computeImage(letters, 3, [&](int, int x, int y) {
        return kOpacity * letters(0, x, y) / (alpha(0, x, y) + 1e-6F);
    });
    return {std::move(colour), std::move(alpha)};
}

std::pair<Image, Image> logoOf(const SharedAsset& file, const Primaries& primaries) {
    const SharedAsset shown = developed(file);
    const Picture& logo = shown->picture;
    const Rect all = logo.size().rect();
    Image colour = logo.colour.whole()->copy(all);
    convertPrimaries(colour, logo.primaries, primaries);
    return {std::move(colour), logo.alpha ? logo.alpha->copy(all) : filledImage(all, logo.size(), 1, 1)};
}

}  // namespace

WatermarkLayer::WatermarkLayer(const Watermark& watermark, Size frame, const Primaries& primaries) {
    const auto [colour, alpha] =
        watermark.picture ? logoOf(watermark.picture, primaries) : letteringOf(watermark.text);
    const Size own = alpha.frame();
    const int margin = std::min(frame.width, frame.height) / 40;
    const double scale = std::min({watermark.size * std::sqrt(double(frame.area()) / double(own.area())),
                                   double(frame.width - 2 * margin) / own.width,
                                   double(frame.height - 2 * margin) / own.height});
    const Size size{std::max(int(own.width * scale), 1), std::max(int(own.height * scale), 1)};
    if (scale < 1) {
        colour_ = reduceImage(colour, size, size.rect(), &alpha);
        alpha_ = reduceAlpha(alpha, size, size.rect());
    } else {
        // Weighted by alpha, or the hidden colour of transparent pixels would show in the edges.
        const Affine toOwn = Affine::scale(1 / scale, 1 / scale);
        const Image weighted =
            warpImage(computeImage(colour, 3,
                                   [&, &rgb = colour, &share = alpha](int c, int x, int y) {
                                       return rgb(c, x, y) * share(0, x, y);
                                   }),
                      toOwn, size.rect(), size);
        alpha_ = warpImage(alpha, toOwn, size.rect(), size);
        colour_ = computeImage(weighted, 3, [&](int c, int x, int y) {
            return weighted(c, x, y) / greater(alpha_(0, x, y), 1e-3F);
        });
    }
    using enum Watermark::Place;
    const auto offset = [&](int room, bool isFirst) {
        return watermark.place == Middle ? room / 2 : isFirst ? margin : room - margin;
    };
    left_ = offset(frame.width - size.width, watermark.place == BottomLeft || watermark.place == TopLeft);
    top_ = offset(frame.height - size.height, watermark.place == TopLeft || watermark.place == TopRight);
}

void WatermarkLayer::layOver(Image& colour, Image* alpha) const {
    forEachPixel(bounds() & colour.bounds(), [&](int x, int y) {
        float share = within(alpha_(0, x - left_, y - top_), 0, 1);
        if (alpha && share > 0) share /= (*alpha)(0, x, y) = std::lerp((*alpha)(0, x, y), 1.F, share);
        for (int c = 0; c < 3; ++c)
            colour(c, x, y) = std::lerp(colour(c, x, y), colour_(c, x - left_, y - top_), share);
    });
}

}  // namespace edgewise
