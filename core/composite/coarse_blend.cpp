#include "core/composite/coarse_blend.h"

#include "core/image/resample.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The most pixels in the small copy, and in an area that is rendered whole and then shrunk to make that
/// copy.
constexpr std::int64_t kBlendedPixels = 20'000, kMostPixelsToShrink = 400'000;

/// The correction at the small scale: the blended layer minus its own colours.
Image blendCorrection(const AnalysedPaste& paste, Layer small, const Backdrop& photo, int shrink,
                      const std::stop_token& stop) {
    // Shrinking averages the roles. Truncating makes any pixel of mixed roles `Membrane::kFixed`, which is 0.
    forEachPixel(small.roles.bounds(),
                 [&](int x, int y) { small.roles(0, x, y) = std::trunc(1.001F * small.roles(0, x, y)); });
    const Image blended = paste.blended(small, photo, shrink, stop);
    return computeImage(blended, 3,
                        [&](int c, int x, int y) { return blended(c, x, y) - small.colour(c, x, y); });
}

}  // namespace

Image blendCoarsely(const AnalysedPaste& paste, const StepInput& target, Rect region, int shrink) {
    const Rect area = paste.area(target, shrink);
    if ((area & region).empty())
        return paste.composite(target, paste.backdropIn(target, region, shrink), {}, region, shrink);
    const int coarser = area.size().shrinkToFit(kBlendedPixels), smallShrink = shrink * coarser;
    const Size frame = target.size().shrunk(shrink);
    const Rect small = paste.area(target, smallShrink), whole = small.enlarged(coarser) & frame.rect();

    // Earlier steps can come out differently at another scale. So where it is cheap, the small copy is shrunk
    // from the pixels at this scale instead of being rendered at its own.
    const bool isCheap = area.area() <= kMostPixelsToShrink;
    Layer sharp = paste.layer(target, isCheap ? whole : whole & region, shrink);
    const Backdrop photo = paste.backdropIn(target, isCheap ? whole | region : region, shrink);
    const auto shrunk = [&](const Image& image) { return shrinkImage(image, coarser, small); };
    const Image correction =
        isCheap ? blendCorrection(
                      paste, {shrunk(sharp.colour), {}, shrunk(sharp.roles)},
                      {share(shrunk(*photo.colour)), photo.alpha ? share(shrunk(*photo.alpha)) : nullptr},
                      smallShrink, target.stop())
                : blendCorrection(paste, paste.layer(target, small, smallShrink),
                                  paste.backdropIn(target, small, smallShrink), smallShrink, target.stop());

    const Rect part = whole & region;
    Image colour = enlargeImage(correction, coarser, part, frame);
    parallelRows(part.top, part.bottom, [&](int y) {
        for (int c = 0; c < 3; ++c) {
            const float* source = sharp.colour.at(c, part.left, y);
            for (float& value : colour.row(c, y)) value += *source++;
        }
    });
    return paste.composite(target, photo, {std::move(colour), std::move(sharp.coverage)}, region, shrink);
}

}  // namespace edgewise
