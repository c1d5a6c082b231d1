#include "core/render/selection_pictures.h"

#include <opencv2/imgproc.hpp>

#include "core/edit/coverage.h"
#include "core/edit/stroke_layer.h"
#include "core/filter/guided_enlarge.h"
#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/solve/regions/region_tree.h"

namespace edgewise {
namespace {

Document documentOfPicture(Picture picture) {
    return {std::make_shared<const Asset>(Asset{.picture = std::move(picture)})};
}

Document greyDocument(const Image& grey) {
    return documentOfPicture(
        {.colour = share(computeImage(grey, 3, [&](int, int x, int y) { return grey(0, x, y); })),
         .grey = true});
}

}  // namespace

Document maskPicture(const Source& photo, const Selection& selection) {
    RenderCache cache(0);
    return greyDocument(
        renderCoverage(selection, Renderer({photo}, cache, {}).input(), photo->picture.size().rect(), 1));
}

Document labelPicture(const Source& photo, int count) {
    const SharedImage whole = developed(photo)->picture.colour.whole();
    const Image& colour = *whole;
    const int shrink = colour.frame().shrinkToFit(RegionTree::kSolvedPixels);
    CoarseField member{.photo = shrinkImage(colour, shrink), .shrink = shrink};
    const cv::Mat1i small = RegionTree(member.photo, photo->picture.primaries).labels(count);

    // Each pixel goes to the region that claims it most when enlarged along the photo's edges.
    Image labels = filledImage(colour.bounds(), colour.frame(), 1, 0);
    Image best = labels.copy();
    for (int label = 0; label < count; ++label) {
        const Rect box = fromCv(cv::boundingRect(small == label));
        if (box.empty()) break;
        member.values =
            computeImage(member.photo, 1, [&](int, int x, int y) { return float(small(y, x) == label); });
        const Rect area = box.grown(2).enlarged(shrink) & colour.bounds();
        const Image claim = enlargeAlongEdges(member, colour, area, 1);
        forEachPixel(area, [&](int x, int y) {
            if (claim(0, x, y) <= best(0, x, y)) return;
            best(0, x, y) = claim(0, x, y);
            labels(0, x, y) = float(label) / 255;
        });
    }
    return greyDocument(labels);
}

Document strokePicture(const Source& photo, const Source& picture, const Strokes& strokes, int shrink) {
    RenderCache cache(0);
    const Image layer = paintStrokeLayer(picture, strokes, Renderer({photo}, cache, {}).input(), shrink);
    return documentOfPicture({.colour = share(layer.copyChannels(0, 3)),
                              .alpha = share(layer.copyChannels(3)),
                              .primaries = photo->picture.primaries});
}

}  // namespace edgewise
