// The object shape: the selection model's answer, finished as a matte. The part holds that answer as a small
// grey picture of its logits, so rendering it needs no model. Its marks are the points that the model was
// given, which only later corrections read. A backdrop, such as the sky, lies behind the rest, so the
// strands along its edge are not its own.

#include "core/selections/object.h"

#include <opencv2/imgproc.hpp>

#include "core/edit/shape_coverage.h"
#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/io/picture_writer.h"
#include "core/selections/matte.h"
#include "core/solve/matting/outline_matte.h"
#include "core/solve/matting/strands.h"

namespace edgewise {
namespace {

/// The logits from black to white in the stored picture. Middle grey is the outline.
constexpr double kStoredRange = -2. * CoarseOutline::kOutside;
/// The matte is solved with about this many pixels along a cell.
constexpr double kPixelsPerCell = 4;
/// Strands are looked for on at most this many pixels.
constexpr std::int64_t kMostStrandPixels = 6'500'000;
/// A recipe may bring a grid of any size. These limit the work to what the model's own grid takes.
constexpr int kMostCellsAcross = 256;
constexpr std::int64_t kMostSolvedPixels = 2'400'000;

Rect viewOf(const SelectionPart& part) {
    const Points& corners = part.points("view");
    const auto whole = [](double place) { return int(std::lround(place)); };
    return corners.size() < 2
               ? Rect()
               : Rect{whole(corners[0].x), whole(corners[0].y), whole(corners[1].x), whole(corners[1].y)};
}

/// The finished edge of what stands in front: the object, or all but a backdrop.
struct FinishedEdge {
    Matte matte;
    DefocusedEdge defocused;
    Image strands;
    int strandShrink = 1;

    std::size_t bytes() const { return matte.bytes() + defocused.bytes() + strands.bytes(); }
};

/// The grey of a region, made in strips so that its colours are never all in memory.
Image greyOfRegion(const StepInput& photo, Rect region, int shrink) {
    constexpr int kStripRows = 128;
    Image grey(region, photo.size().shrunk(shrink), 1);
    for (const Rect strip : cutIntoTiles(region, 1, divideUp(region.height(), kStripRows)))
        grey.paste(lumaOf(*photo.pixels(strip, shrink), strip, Primaries::srgb()));
    return grey;
}

FinishedEdge finishEdge(const SelectionPart& part, const StepInput& photo) {
    CoarseOutline outline = outlineOfObject(part, photo.size());
    if (outline.bounds().empty()) return {};
    const Rect around = outline.bounds().grown(int((kStrandReach + 1) * outline.cellSide())) & outline.view;
    if (part.isOn("backdrop")) outline.logits = -outline.logits;
    const int fine = around.size().shrinkToFit(kMostStrandPixels);
    Strands strands = findStrands(outline, greyOfRegion(photo, around.shrunk(fine), fine), fine);
    const int shrink = std::max(int(std::lround(outline.cellSide() / kPixelsPerCell)),
                                around.size().shrinkToFit(kMostSolvedPixels));
    const Image small = photo.pixels(around.shrunk(shrink), shrink)->copy(around.shrunk(shrink));
    const Primaries& primaries = photo.photo().primaries;
    const Outlined thing = part.isOn("backdrop") ? Outlined::BeforeBackdrop
                           : part.isOn("gaps")   ? Outlined::Openwork
                                                 : Outlined::Solid;
    const Image alpha = alphaOfOutline(outline, strands.fuzz, thing, small, primaries, shrink, photo.stop());
    Matte matte(small, alpha, shrink);
    DefocusedEdge defocused =
        defocusOf(matte, photo, std::min(shrink, around.size().shrinkToFit(DefocusedEdge::kMostPixels)));
    return {std::move(matte), std::move(defocused), std::move(strands.alpha), fine};
}

/// A region of the strands at another scale. They are averaged when shrunk, or they would break into dots.
Image strandsIn(const FinishedEdge& edge, Rect region, Size frame, int shrink) {
    const int factor = shrink / edge.strandShrink;
    if (factor < 2) return enlargeImage(edge.strands, double(edge.strandShrink) / shrink, region, frame);
    const Rect small = region.enlarged(shrink).shrunk(factor * edge.strandShrink).grown(1) &
                       edge.strands.bounds().shrunk(factor);
    Image part =
        filledImage(small.enlarged(factor) & edge.strands.frame().rect(), edge.strands.frame(), 1, 0);
    part.paste(edge.strands);
    return enlargeImage(shrinkImage(part, factor, small), double(factor * edge.strandShrink) / shrink, region,
                        frame);
}

Rect boundsOfObject(const SelectionPart& part) {
    const Size any{int(kFarthestPoint), int(kFarthestPoint)};
    if (viewOf(part).empty()) return any.rect();
    const CoarseOutline outline = outlineOfObject(part, any);
    return outline.bounds().empty()
               ? Rect()
               : outline.bounds().grown(int((kStrandReach + 3) * outline.cellSide()) + 2);
}

void addObject(Image& total, const SelectionPart& part, const StepInput& photo, int shrink) {
    const Hash key = photo.key().add(part.Values::hash());
    const auto edge = photo.memoize(key, [&] { return finishEdge(part, photo); });
    const Rect region = edge->matte.boundsAt(photo.size(), shrink) & total.bounds();
    if (region.empty()) return;
    Image alpha = edge->matte.alphaIn(region, *photo.pixels(region, shrink), shrink);
    edge->defocused.soften(alpha, shrink);
    if (const Rect hairy = edge->strands.bounds().enlarged(edge->strandShrink).shrunk(shrink) & region;
        !hairy.empty())
        combine(alpha, strandsIn(*edge, hairy, total.frame(), shrink), SelectionPart(*part.type));
    if (part.isOn("backdrop"))
        forEachPixel(region, [&](int x, int y) { alpha(0, x, y) = 1 - alpha(0, x, y); });
    combine(total, alpha, part);
}

}  // namespace

CoarseOutline outlineOfObject(const SelectionPart& part, Size photo) {
    const SharedImage stored = part.file("file")->picture.colour.whole();
    CoarseOutline outline{viewOf(part).empty() ? photo.rect() : viewOf(part)};
    asMat(*stored).convertTo(outline.logits, CV_32F, kStoredRange, -kStoredRange / 2);
    outline.logits = cv::min(cv::max(outline.logits, -kStoredRange / 2), kStoredRange / 2);
    const Size grid{std::min(stored->width(), kMostCellsAcross),
                    std::min(stored->height(), kMostCellsAcross)};
    cv::resize(outline.logits, outline.logits, {grid.width, grid.height}, 0, 0, cv::INTER_AREA);
    const Rect inPhoto = outline.view & photo.rect();
    if (inPhoto.empty()) return {photo.rect(), cv::Mat1f(1, 1, CoarseOutline::kOutside)};
    return inPhoto == outline.view ? outline : outline.seenIn(inPhoto, grid);
}

void storeOutline(SelectionPart& part, const CoarseOutline& outline) {
    Image grey(Size{outline.logits.cols, outline.logits.rows}, 3);
    for (int c = 0; c < 3; ++c) outline.logits.convertTo(asMat(grey, c), CV_32F, 1 / kStoredRange, 0.5);
    const WriterSettings png{.format = *findFormat("png"), .size = grey.frame(), .depth = 8, .grey = true};
    const Rect view = outline.view;
    part.set("file", makeAsset("object.png", encodePicture(png, grey, nullptr)))
        .set("view",
             Points{{double(view.left), double(view.top)}, {double(view.right), double(view.bottom)}});
}

ShapeType objectShape() {
    return {.key = "object",
            .parameters = {{.key = "view", .kind = Parameter::Kind::Outline},
                           {.key = "marks", .kind = Parameter::Kind::Drawing},
                           {.key = "backdrop", .kind = Parameter::Kind::Switch},
                           {.key = "gaps", .kind = Parameter::Kind::Switch},
                           {.key = "file", .kind = Parameter::Kind::File, .required = true}},
            .edge = ShapeType::Edge::Matte,
            .add = addObject,
            .bounds = boundsOfObject};
}

}  // namespace edgewise
