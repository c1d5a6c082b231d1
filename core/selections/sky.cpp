// The sky shape: reworks the rough sky that the parts before it select into a matte, which leaves out the
// wires and twigs before the sky and takes in the gaps in trees. It needs no model.

#include <opencv2/imgproc.hpp>

#include "core/edit/coverage.h"
#include "core/edit/shape.h"
#include "core/image/opencv_view.h"
#include "core/solve/sky/sky_matte.h"

namespace edgewise {
namespace {

/// The photo is analysed at this area. A wire must show there, however faintly, to be kept.
constexpr std::int64_t kSkyAnalysedPixels = 1'500'000;
/// The analysis ends this share of the photo's height below the lowest rough sky.
constexpr double kDepthBelowSky = 0.06;

/// The points that the selection model was given, in a photo shrunk by `shrink`.
SkyMarks marksIn(const Selection& rough, int shrink) {
    SkyMarks marks;
    for (const SelectionPart& part : rough.parts) {
        if (part.type->key != "object") continue;
        for (const SharedStroke& mark : part.strokes("marks")) {
            const bool isSky = (mark->kind == Stroke::Kind::Erase) == part.subtracts();
            if (!mark->samples.empty())
                (isSky ? marks.confirmed : marks.refused).push_back(mark->samples.front().at * (1. / shrink));
        }
    }
    return marks;
}

SkyMatte analyseSky(const Selection& rough, const StepInput& photo) {
    const int shrink = photo.size().shrinkToFit(kSkyAnalysedPixels);
    Rect top = photo.size().shrunk(shrink).rect();
    const Image coverage = renderCoverage(rough, photo, top, shrink);
    const Rect sky = fromCv(cv::boundingRect(asMat(coverage) > 0.5));
    if (sky.empty()) return {};
    top.bottom = std::min(top.bottom, sky.bottom + int(std::ceil(kDepthBelowSky * top.height())));
    return {photo.pixels(top, shrink)->copy(top), coverage.copy(top), shrink, marksIn(rough, shrink),
            photo.stop()};
}

void refineSky(Image& total, const SelectionPart&, const Selection& before, const StepInput& photo,
               int shrink) {
    const auto matte =
        photo.memoize(photo.key().add(before.hash()), [&] { return analyseSky(before, photo); });
    const Rect region = (matte->bounds() & photo.size().rect()).shrunk(shrink) & total.bounds();
    if (!region.empty()) matte->refine(total, region, *photo.pixels(region, shrink), shrink);
}

}  // namespace

ShapeType skyShape() {
    return {.key = "sky", .joins = false, .edge = ShapeType::Edge::Matte, .refine = refineSky};
}

}  // namespace edgewise
