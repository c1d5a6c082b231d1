// The quick select shape: finds the object under some rough strokes, or inside a box. Strokes that erase, or
// are dark in a stroke picture, mark the background. A graph cut runs on a small copy of the object's own
// part of the photo, so a small thing gets as many pixels as a large one. Its outline is then refined at
// finer scales, and ends in a narrow matte.

#include <opencv2/imgproc.hpp>

#include "core/edit/shape_coverage.h"
#include "core/edit/stroke_layer.h"
#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/solve/matting/flows.h"
#include "core/solve/matting/matte.h"
#include "core/solve/objects/object_cut.h"

namespace edgewise {
namespace {

/// Pixel budgets: for the view in which the object is looked for, then for the box around it in a draft and
/// in the exact result.
constexpr std::int64_t kCutPixels = 45'000, kDraftPixels = 200'000, kFinalPixels = 1'200'000;
/// A second cut is worth making only if its view is this many times smaller in area.
constexpr int kLeastViewReduction = 6;
/// How many pixels the outline may move at each scale.
constexpr int kSlack = 3;
/// The trimap's confidence in the narrow band along the outline.
constexpr float kOutlineConfidence = 0.03F;

/// The result of a cut, over a part of the photo that is shrunk by `shrink`: 1 on the object, else 0.
struct ObjectMask {
    Image inside;
    int shrink = 1;

    /// The object's bounds, in source pixels.
    Rect box() const {
        const Rect found = fromCv(cv::boundingRect(asMat(inside) > 0.5));
        return found.shifted(inside.bounds().left, inside.bounds().top).enlarged(shrink);
    }
    std::size_t bytes() const { return inside.bytes(); }
};

/// The object and background marks of a stroke picture, each cropped to its bounds, or empty if there are
/// none.
struct PictureMarks {
    Image inside, outside;

    std::size_t bytes() const { return inside.bytes() + outside.bytes(); }
};

PictureMarks readMarks(const Source& file, const StepInput& photo) {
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

/// The stages of one part's solve: `cut`, then `refined`, then `matteOf`.
class QuickSelectSolver {
public:
    QuickSelectSolver(const SelectionPart& part, const StepInput& photo) : part_(part), photo_(photo) {
        if (const Source& file = part.file("file"))
            picture_ = photo.memoize(photo.key().add(file.hash()), [&] { return readMarks(file, photo); });
        for (const Point corner : part.points("box")) box_ = box_ | enclosing(corner, corner + Point{1, 1});
        box_ = box_ & photo.size().rect();
        if (picture_) {
            objectMarks_ = picture_->inside.bounds();
            backgroundMarks_ = picture_->outside.bounds();
        }
        for (const SharedStroke& stroke : part.strokes("strokes")) {
            Rect& bounds = stroke->kind == Stroke::Kind::Paint ? objectMarks_ : backgroundMarks_;
            bounds = bounds | (stroke->bounds() & photo.size().rect());
        }
    }

    /// Makes the first, coarse cut. The view widens while the object touches its edge. A small object is cut
    /// again in a closer view, unless it would touch the edge of that.
    ObjectMask cut() const {
        const Rect all = photo_.size().rect(), marked = objectMarks_ | box_;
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

    /// Refines the outline at ever finer scales, about doubling each time, until the box around the object
    /// has up to `pixels`.
    ObjectMask refined(const ObjectMask& coarse, std::int64_t pixels) const {
        if (!coarse.inside || coarse.box().empty()) return {};
        const Rect view = coarse.box().grown(8 * coarse.shrink) &
                          coarse.inside.bounds().enlarged(coarse.shrink) & photo_.size().rect();
        ObjectMask object{coarse.inside.copy(), coarse.shrink};
        for (const int finest = view.size().shrinkToFit(pixels); object.shrink > finest;) {
            throwIfStopped(photo_.stop());
            const int shrink = std::max(object.shrink / 2, finest);
            const MarkedPhoto marked = markedIn(view.shrunk(shrink), shrink);
            const Image guess = enlargeImage(object.inside, double(object.shrink) / shrink,
                                             marked.photo.bounds(), marked.photo.frame());
            object = {refineOutline(marked, guess, kSlack), shrink};
        }
        return object;
    }

    /// Softens the outline by solving alpha in a narrow band along it. A draft skips that solve.
    Matte matteOf(const ObjectMask& object, bool isDraft) const {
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

private:
    ObjectMask cutIn(Rect view) const {
        const int shrink = view.size().shrinkToFit(kCutPixels);
        return {cutObject(markedIn(view.shrunk(shrink), shrink), part_.number("reach"), photo_.stop()),
                shrink};
    }

    /// A region of the shrunk photo with its marks. The stroke picture overrides the box, and strokes both.
    MarkedPhoto markedIn(Rect region, int shrink) const {
        MarkedPhoto marked{photo_.pixels(region, shrink)->copy(region), {}, photo_.photo().primaries};
        Image& marks = marked.marks =
            computeImage(marked.photo, 1, [&, box = box_.shrunk(shrink)](int, int x, int y) {
                return box_.empty() ? 0 : box.contains(x, y) ? MarkedPhoto::kBoxed : MarkedPhoto::kOutside;
            });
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
        for (const SharedStroke& stroke : part_.strokes("strokes")) {
            const Image coverage = strokeCoverage(*stroke, region, marks.frame(), shrink);
            const float mark =
                stroke->kind == Stroke::Kind::Paint ? MarkedPhoto::kInside : MarkedPhoto::kOutside;
            forEachPixel(coverage.bounds(), [&](int x, int y) {
                if (coverage(0, x, y) > 0.5F) marks(0, x, y) = mark;
            });
        }
        return marked;
    }

    const SelectionPart& part_;
    const StepInput& photo_;
    std::shared_ptr<const PictureMarks> picture_;
    /// In source pixels: the user's box, and the bounds of the marks on the object and on the background.
    Rect box_, objectMarks_, backgroundMarks_;
};

void addQuick(Image& total, const SelectionPart& part, const StepInput& photo, int shrink) {
    const bool isDraft = shrink > 1;
    const Hash key = photo.key().add(part.hash());
    const auto matte = photo.memoize(Hash(key).add(isDraft), [&] {
        const QuickSelectSolver solver(part, photo);
        const auto draft = photo.memoize(key, [&] { return solver.refined(solver.cut(), kDraftPixels); });
        return isDraft ? solver.matteOf(*draft, true)
                       : solver.matteOf(solver.refined(*draft, kFinalPixels), false);
    });
    const Rect region = matte->boundsAt(photo.size(), shrink) & total.bounds();
    if (!region.empty()) combine(total, matte->alphaIn(region, *photo.pixels(region, shrink), shrink), part);
}

}  // namespace

ShapeType quickShape() {
    return {.key = "quick",
            .version = 2,
            .parameters = {{.key = "reach",
                            .label = "Reach",
                            .help = "How unlike the stroked pixels the object may be.",
                            .initial = 0.5},
                           {.key = "strokes", .kind = Parameter::Kind::Drawing},
                           {.key = "box", .kind = Parameter::Kind::Outline},
                           {.key = "file", .kind = Parameter::Kind::File}},
            .edge = ShapeType::Edge::Matte,
            .add = addQuick};
}

}  // namespace edgewise
