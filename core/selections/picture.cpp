// What is white in a picture, which may be smaller than the photo.

#include "core/edit/shape_coverage.h"
#include "core/image/resample.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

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
    const Image& shares = stored ? stored : *colour;
    forEachPixel(region, [&](int x, int y) {
        const float grey = (shares(0, x, y) + shares(1, x, y) + shares(2, x, y)) / 3;
        white(0, x, y) = within(grey, 0, 1) * (alpha ? (*alpha)(0, x, y) : 1);
    });
    return white;
}

void addPicture(Image& total, const SelectionPart& part, const StepInput& photo, int shrink) {
    const int smaller = part.whole("shrink");
    requireSameSize(*part.file("file").file, photo.size().shrunk(smaller));
    const auto picture = photo.open(part.file("file"));
    if (smaller > 1) {
        return combineSolved(total, part, photo, shrink, [&] {
            return CoarseField{whiteOf(*picture, picture->size().rect()), photo.whole(smaller)->copy(),
                               smaller};
        });
    }
    Image white = whiteOf(*picture, total.bounds().enlarged(shrink) & photo.size().rect());
    if (shrink > 1) white = shrinkImage(white, shrink, total.bounds());
    combine(total, white, part);
}

}  // namespace

ShapeType pictureShape() {
    return {.key = "picture",
            .parameters =
                {{.key = "shrink", .kind = Parameter::Kind::Whole, .least = 1, .most = 1000, .initial = 1},
                 {.key = "file", .kind = Parameter::Kind::File, .required = true}},
            .followsEdges = true,
            .add = addPicture};
}

}  // namespace edgewise
