#include "core/selections/quick_solver.h"

#include <opencv2/imgproc.hpp>

#include "core/edit/selection.h"
#include "core/edit/stroke_layer.h"
#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/solve/matting/flows.h"

namespace edgewise {
namespace {

/// A second cut is worth making only if its view is this many times smaller in area.
constexpr int kLeastViewReduction = 6;
/// The trimap's confidence in the narrow band along the outline.
constexpr float kOutlineConfidence = 0.03F;

}  // namespace

Rect ObjectMask::box() const {
    if (!inside) return {};
    const Rect found = fromCv(cv::boundingRect(asMat(inside) > 0.5));
    return found.shifted(inside.bounds().left, inside.bounds().top).enlarged(shrink);
}

Rect ObjectMask::surroundings(Size photo) const {
    const Rect found = box();
    return found.empty() ? Rect() : found.grown(8 * shrink) & inside.bounds().enlarged(shrink) & photo.rect();
}

/// The object and background marks of a stroke picture, each cropped to its bounds, or empty if there are
/// none.
struct QuickSolver::PictureMarks {
    Image inside, outside;

    static PictureMarks read(const Source& file, const StepInput& photo) {
        const Image layer = readStrokePicture(file, photo, 1);
        const auto marksOfSide = [&](bool isInside) {
            const Image marks = computeImage(layer, 1, [&](int, int x, int y) {
                return float(layer(3, x, y) > 0 && (greyAt(layer, x, y) > 0.5F) == isInside);
            });
            const Rect box = fromCv(cv::boundingRect(asMat(marks) > 0));
            return box.empty() ? Image() : marks.copy(box);
        };
        return {marksOfSide(true), marksOfSide(false)};
    }

    std::size_t bytes() const { return inside.bytes() + outside.bytes(); }
};

QuickSolver::QuickSolver(const SelectionPart& part, std::span<const SharedStroke> strokes,
                         const StepInput& photo)
    : strokes_(strokes), photo_(photo) {
    if (const Source& file = part.file("file"))
        picture_ =
            photo.memoize(photo.key().add(file.hash()), [&] { return PictureMarks::read(file, photo); });
    for (const Point corner : part.points("box")) box_ = box_ | enclosing(corner, corner + Point{1, 1});
    box_ = box_ & photo.size().rect();
    if (picture_) {
        objectMarks_ = picture_->inside.bounds();
        backgroundMarks_ = picture_->outside.bounds();
    }
    for (const SharedStroke& stroke : strokes) {
        Rect& bounds = stroke->kind == Stroke::Kind::Paint ? objectMarks_ : backgroundMarks_;
        bounds = bounds | (stroke->bounds() & photo.size().rect());
    }
}

ObjectMask QuickSolver::cut(const std::function<ObjectMask(Rect view)>& cutIn, Rect alsoSeen) const {
    const Rect all = photo_.size().rect(), marked = objectMarks_ | box_ | alsoSeen;
    if (marked.empty()) return {};
    const auto around = [&](Rect box, double share) {
        return box.grown(16 + int(share * box.size().longSide())) & all;
    };
    Rect view = !box_.empty()              ? around(marked, 0.25)
                : backgroundMarks_.empty() ? all
                                           : around(marked | backgroundMarks_, 0.3);
    ObjectMask object = cutIn(view);
    const auto touchesViewEdge = [&] { return !view.contains(object.box().grown(object.shrink) & all); };
    while (touchesViewEdge()) object = cutIn(view = around(view, 0.5));
    if (const Rect closer = around(object.box() | marked, 0.5) & view;
        kLeastViewReduction * closer.area() < view.area()) {
        ObjectMask other = cutIn(view = closer);
        std::swap(object, other);
        if (touchesViewEdge()) return other;
    }
    return object;
}

ObjectMask QuickSolver::refined(const ObjectMask& coarse, int finest, const Refine& refine) const {
    const Rect view = coarse.surroundings(photo_.size());
    if (view.empty()) return {};
    ObjectMask object{coarse.inside.copy(), coarse.shrink};
    while (object.shrink > finest) {
        throwIfStopped(photo_.stop());
        const int shrink = std::max(object.shrink / 2, finest);
        const Image guess = enlargeImage(object.inside, double(object.shrink) / shrink, view.shrunk(shrink),
                                         photo_.size().shrunk(shrink));
        object = {refine(guess, shrink), shrink};
    }
    return object;
}

Matte QuickSolver::matteOf(const ObjectMask& object, bool isDraft) const {
    if (!object.inside) return {};
    const Rect region = object.inside.bounds();
    const Image small = photo_.pixels(region, object.shrink)->copy(region);
    if (isDraft) return {small, object.inside, object.shrink};
    Trimap trimap{object.inside.copy(), filledImage(region, small.frame(), 1, Trimap::kKnown)};
    cv::Mat band;
    cv::morphologyEx(asMat(object.inside) > 0.5, band, cv::MORPH_GRADIENT,
                     cv::getStructuringElement(cv::MORPH_ELLIPSE, {5, 5}));
    asMat(trimap.trust).setTo(kOutlineConfidence, band);
    return {small, solveAlpha(small, trimap, photo_.stop()), object.shrink};
}

Image QuickSolver::marksIn(Rect region, int shrink) const {
    Image marks =
        filledImage(region, photo_.size().shrunk(shrink), 1, box_.empty() ? 0 : MarkedPhoto::kOutside);
    forEachPixel(box_.shrunk(shrink) & region, [&](int x, int y) { marks(0, x, y) = MarkedPhoto::kBoxed; });
    const auto markFromPicture = [&](const Image& full, float mark) {
        const Rect part = full.bounds() & region.enlarged(shrink);
        for (int y = part.top; y < part.bottom; ++y) {
            for (int x = part.left; x < part.right; ++x) {
                if (full(0, x, y) > 0) marks(0, x / shrink, y / shrink) = mark;
            }
        }
    };
    if (picture_) {
        markFromPicture(picture_->outside, MarkedPhoto::kOutside);
        markFromPicture(picture_->inside, MarkedPhoto::kInside);
    }
    for (const SharedStroke& stroke : strokes_) {
        const Image coverage = strokeCoverage(*stroke, region, marks.frame(), shrink);
        const float mark = stroke->kind == Stroke::Kind::Paint ? MarkedPhoto::kInside : MarkedPhoto::kOutside;
        forEachPixel(coverage.bounds(), [&](int x, int y) {
            if (coverage(0, x, y) > 0.5F) marks(0, x, y) = mark;
        });
    }
    return marks;
}

}  // namespace edgewise
