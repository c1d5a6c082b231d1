// The picture shape: selects what is white in a mask picture. That has the photo's size, or is smaller by the
// factor "shrink" and is then enlarged along the photo's edges.

#include "core/edit/shape_coverage.h"
#include "core/image/resample.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The mask's coverage: the mean of its channels, times its alpha. Where the file's curve is only a hint
/// (`Profile::isHint`), that is undone first, so that the stored values count.
Image whiteOf(const StepInput& picture, Rect region) {
    const SharedImage colour = picture.pixels(region, 1), alpha = picture.alpha(region, 1);
    Image white = colour->blank(region, 1);
    Image stored;
    if (const Profile& profile = *picture.photo().profile; profile.isHint) {
        stored = colour->copy(region);
        parallelRows(region.top, region.bottom, [&](int y) {
            for (int c = 0; c < 3; ++c) profile.curves[c].fromWorking(stored.row(c, y));
        });
    }
    const Image& values = stored ? stored : *colour;
    forEachPixel(region, [&](int x, int y) {
        white(0, x, y) = within((values(0, x, y) + values(1, x, y) + values(2, x, y)) / 3, 0, 1);
    });
    if (alpha) forEachPixel(region, [&](int x, int y) { white(0, x, y) *= (*alpha)(0, x, y); });
    return white;
}

void addPicture(Image& total, const SelectionPart& part, const StepInput& photo, int shrink) {
    const int maskShrink = part.whole("shrink");
    requireSameSize(*part.file("file").file, photo.size().shrunk(maskShrink));
    const auto picture = photo.open(part.file("file"));
    if (maskShrink > 1) {
        return combineSolved(total, part, photo, shrink, [&] {
            return CoarseField{whiteOf(*picture, picture->size().rect()), photo.whole(maskShrink)->copy(),
                               maskShrink};
        });
    }
    // In strips, so that the picture is never unpacked as a whole.
    constexpr std::int64_t kStripPixels = 250'000;
    Image white = total.blank(1);
    const auto strips = int(white.bounds().enlarged(shrink).area() / kStripPixels);
    for (const Rect strip : cutIntoTiles(white.bounds(), 1, std::clamp(strips, 1, white.height()))) {
        const Image full = whiteOf(*picture, strip.enlarged(shrink) & photo.size().rect());
        shrink > 1 ? white.paste(shrinkImage(full, shrink, strip)) : white.paste(full);
    }
    combine(total, white, part);
}

}  // namespace

ShapeType pictureShape() {
    return {.key = "picture",
            .parameters =
                {{.key = "shrink", .kind = Parameter::Kind::Whole, .least = 1, .most = 1000, .initial = 1},
                 {.key = "file", .kind = Parameter::Kind::File, .required = true}},
            .edge = ShapeType::Edge::Detected,
            .add = addPicture};
}

}  // namespace edgewise
