// The object under some rough strokes, or inside a box. Strokes that erase, or are dark in a stroke picture,
// mark the rest. It is cut out of a small copy of its own part of the photo, so a small thing gets as many
// pixels as a large one. Its outline is then sharpened at finer scales, and ends in a narrow matte.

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

/// The first is of the view in which the object is looked for, and the others of the box around it.
constexpr std::int64_t kCutPixels = 45'000, kDraftPixels = 200'000, kFinalPixels = 1'200'000;
constexpr int kLeastGainInView = 6;  // In area. Less is not worth a second cut.
constexpr int kSlack = 3;            // Pixels by which the outline may move at each scale.
constexpr float kOutlineTrust = 0.03F;

/// Labels for a part of the photo that is shrunk by `shrink`.
struct Object {
    Image inside;
    int shrink = 1;

    /// In source pixels.
    Rect box() const {
        const Rect found = fromCv(cv::boundingRect(asMat(inside) > 0.5));
        return found.shifted(inside.bounds().left, inside.bounds().top).enlarged(shrink);
    }
    std::size_t bytes() const { return inside.bytes(); }
};

/// The marks of a stroke picture, cut down to where there are any.
struct PictureMarks {
    Image inside, outside;

    std::size_t bytes() const { return inside.bytes() + outside.bytes(); }
};

PictureMarks readMarks(const Source& file, const StepInput& photo) {
    const Image layer = readStrokePicture(file, photo, 1);
    const auto where = [&](bool isInside) {
        const Image marks = computeImage(layer, 1, [&](int, int x, int y) {
            return float(layer(3, x, y) > 0 && (greyAt(layer, x, y) > 0.5F) == isInside);
        });
        const Rect box = fromCv(cv::boundingRect(asMat(marks) > 0));
        return box.empty() ? Image() : marks.copy(box);
    };
    return {where(true), where(false)};
}

class QuickSolve {
public:
    QuickSolve(const SelectionPart& part, const StepInput& photo) : part_(part), photo_(photo) {
        if (const Source& file = part.file("file"))
            picture_ = photo.memoize(photo.key().add(file.hash()), [&] { return readMarks(file, photo); });
        for (const Point corner : part.points("box")) box_ = box_ | enclosing(corner, corner + Point{1, 1});
        box_ = box_ & photo.size().rect();
        if (picture_) {
            stroked_ = picture_->inside.bounds();
            fence_ = picture_->outside.bounds();
        }
        for (const SharedStroke& stroke : part.strokes("strokes")) {
            Rect& bounds = stroke->kind == Stroke::Kind::Paint ? stroked_ : fence_;
            bounds = bounds | (stroke->bounds() & photo.size().rect());
        }
    }

    /// Looks ever wider while the object runs out of view, and closer if it is small.
    Object cut() const {
        const Rect all = photo_.size().rect(), marked = stroked_ | box_;
        if (marked.empty()) return {};
        const auto around = [&](Rect box, double share) {
            return box.grown(16 + int(share * box.size().longSide())) & all;
        };
        Rect view = !box_.empty()    ? around(marked, 0.25)
                    : fence_.empty() ? all
                                     : around(marked | fence_, 0.3);
        Object object = cutIn(view);
        const auto runsOut = [&] { return !view.contains(object.box().grown(object.shrink) & all); };
        while (runsOut()) object = cutIn(view = around(view, 0.5));
        if (const Rect closer = around(object.box() | marked, 0.5) & view;
            kLeastGainInView * closer.area() < view.area()) {
            Object detailed = cutIn(view = closer);
            std::swap(object, detailed);
            if (runsOut()) return detailed;
        }
        return object;
    }

    /// Halves the pixels of its outline until the object has up to `pixels`.
    Object sharpened(const Object& coarse, std::int64_t pixels) const {
        if (!coarse.inside || coarse.box().empty()) return {};
        const Rect view = coarse.box().grown(8 * coarse.shrink) &
                          coarse.inside.bounds().enlarged(coarse.shrink) & photo_.size().rect();
        Object object{coarse.inside.copy(), coarse.shrink};
        for (const int finest = view.size().shrinkToFit(pixels); object.shrink > finest;) {
            throwIfStopped(photo_.stop());
            const int shrink = std::max(object.shrink / 2, finest);
            const MarkedPhoto marked = markedIn(view.shrunk(shrink), shrink);
            const Image guess = enlargeImage(object.inside, double(object.shrink) / shrink,
                                             marked.photo.bounds(), marked.photo.frame());
            object = {sharpenObject(marked, guess, kSlack), shrink};
        }
        return object;
    }

    Matte matteOf(const Object& object, bool isDraft) const {
        if (!object.inside) return {};
        const Rect region = object.inside.bounds();
        const Image small = photo_.pixels(region, object.shrink)->copy(region);
        if (isDraft) return {small, object.inside, object.shrink};
        Trimap trimap{object.inside.copy(), filledImage(region, small.frame(), 1, Trimap::kKnown)};
        cv::Mat band;
        cv::morphologyEx(asMat(object.inside) > 0.5, band, cv::MORPH_GRADIENT,
                         cv::getStructuringElement(cv::MORPH_ELLIPSE, {5, 5}));
        asMat(trimap.trust).setTo(kOutlineTrust, band);
        return {small, solveAlpha(small, trimap, photo_.stop()), object.shrink};
    }

private:
    Object cutIn(Rect view) const {
        const int shrink = view.size().shrinkToFit(kCutPixels);
        return {cutObject(markedIn(view.shrunk(shrink), shrink), part_.number("reach"), photo_.stop()),
                shrink};
    }

    MarkedPhoto markedIn(Rect region, int shrink) const {
        MarkedPhoto marked{photo_.pixels(region, shrink)->copy(region), {}, photo_.photo().primaries};
        Image& marks = marked.marks =
            computeImage(marked.photo, 1, [&, box = box_.shrunk(shrink)](int, int x, int y) {
                return box_.empty() ? 0 : box.contains(x, y) ? MarkedPhoto::kBoxed : MarkedPhoto::kOutside;
            });
        const auto markFull = [&](const Image& full, float mark) {
            const Rect part = full.bounds() & region.enlarged(shrink);
            for (int y = part.top; y < part.bottom; ++y) {
                for (int x = part.left; x < part.right; ++x) {
                    if (full(0, x, y) > 0) marks(0, x / shrink, y / shrink) = mark;
                }
            }
        };
        if (picture_) {
            markFull(picture_->outside, MarkedPhoto::kOutside);
            markFull(picture_->inside, MarkedPhoto::kInside);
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
    Rect box_, stroked_, fence_;  ///< The last two are around the strokes on the object, and on the rest.
};

void addQuick(Image& total, const SelectionPart& part, const StepInput& photo, int shrink) {
    const bool isDraft = shrink > 1;
    const Hash key = photo.key().add(part.hash());
    const auto matte = photo.memoize(Hash(key).add(isDraft), [&] {
        const QuickSolve solve(part, photo);
        const auto draft = photo.memoize(key, [&] { return solve.sharpened(solve.cut(), kDraftPixels); });
        return isDraft ? solve.matteOf(*draft, true)
                       : solve.matteOf(solve.sharpened(*draft, kFinalPixels), false);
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
