// Quick select, version 1. Each pixel of one small copy of the whole photo goes to the geodesically nearer
// kind of stroke. Version 2 makes a graph cut around the strokes, and refines it at finer scales.

#include "core/edit/released.h"
#include "core/edit/shape_coverage.h"
#include "core/edit/stroke_layer.h"
#include "core/image/colour_models.h"
#include "core/image/rows.h"
#include "core/retired/colorize1_spreading.h"

namespace edgewise {
namespace {

constexpr std::int64_t kQuickPixels = 160'000;  // Few enough to solve again as a stroke is drawn.
/// Weights on the Oklab channels. An object's lightness changes with shading, and its colour hardly does.
constexpr float kLightnessGain = 0.35F, kChromaGain = 1.8F;

CoarseField solveQuick(const SelectionPart& part, const StepInput& photo) {
    const int shrink = photo.size().shrinkToFit(kQuickPixels);
    Image small = photo.whole(shrink)->copy();
    Image inside = filledImage(small.bounds(), small.frame(), 1, 0);
    Image outside = inside.copy();
    const auto mark = [&](int x, int y, bool isInside) {
        inside(0, x, y) = float(isInside);
        outside(0, x, y) = float(!isInside);
    };
    if (part.file("file")) {
        const Image layer = readStrokePicture(part.file("file"), photo, shrink);
        forEachPixel(layer.bounds(), [&](int x, int y) {
            if (layer(3, x, y) > 0) mark(x, y, greyAt(layer, x, y) > 0.5F);
        });
    }
    for (const SharedStroke& stroke : part.strokes("strokes")) {
        const Image coverage = strokeCoverage(*stroke, small.bounds(), small.frame(), shrink);
        forEachPixel(coverage.bounds(), [&](int x, int y) {
            if (coverage(0, x, y) > 0.5F) mark(x, y, stroke->kind == Stroke::Kind::Paint);
        });
    }
    const Image lab = oklabImage(small, photo.photo().primaries);
    const Image features = computeImage(lab, 3, [&](int c, int x, int y) {
        return c == 0 ? kLightnessGain * lab(0, x, y) : 0.5F + kChromaGain * lab(c, x, y);
    });
    return {growObject({inside, outside, part.number("reach")}, features, photo.stop()), std::move(small),
            shrink};
}

void addQuick(Image& total, const SelectionPart& part, const StepInput& photo, int shrink) {
    combineSolved(total, part, photo, shrink, [&] { return solveQuick(part, photo); });
}

}  // namespace

ShapeType quick1Shape() {
    ShapeType type = releasedShape("quick", 1);
    type.edge = ShapeType::Edge::Detected;
    type.add = addQuick;
    return type;
}

}  // namespace edgewise
