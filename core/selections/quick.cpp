// The quick select shape: finds the object under some rough strokes, or inside a box. Strokes that erase, or
// are dark in a stroke picture, mark the background. A graph cut runs on a small copy of the object's own
// part of the photo, so a small thing gets as many pixels as a large one. Its outline is then refined at
// finer scales, and ends in a narrow matte.
//
// Strokes are solved one by one, as in Paint Selection (Liu, Sun and Shum 2009). The cut sees all marks so
// far, but a stroke takes from it only a piece: what is new and connected to the stroke. That piece is added
// to the coverage, or removed if the stroke erases, so no stroke can do the opposite.

#include <bit>
#include <opencv2/imgproc.hpp>

#include "core/edit/shape_coverage.h"
#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/selections/quick_solver.h"

namespace edgewise {
namespace {

/// Pixel budgets for the view in which the object is looked for. A stroke is cut again whenever the hand
/// moves, so it gets the smaller. That is too few for a cut in a box, which has only colours to go by.
constexpr std::int64_t kStrokeCutPixels = 12'000, kCutPixels = 45'000;
/// The pixel budget for the box around the object in the exact result.
constexpr std::int64_t kFinalPixels = 1'200'000;
/// A view's sides lie on a grid of this many of its pixels, so it seldom changes while a stroke is drawn.
constexpr int kViewGrid = 16;
/// How far a piece overlaps what was there before, in the cut's pixels. Refining moves both outlines, and
/// must not open a gap between them.
constexpr int kOverlap = 2 * QuickSolver::kSlack;

/// What one stroke adds or removes. The box and the stroke picture together make the first piece.
struct Piece {
    bool erases = false;
    ObjectMask mask;  ///< Refined once, which doubles the resolution of the cut.
    Matte draft;
    /// The scale of its exact outline. It is the same for a small correction as for the whole object.
    int finestShrink = 1;

    std::size_t bytes() const { return mask.bytes() + draft.bytes(); }
};

/// Rounds up to one of four values in each octave, such as 16, 20, 24 and 28. Each shrink costs a pass over
/// the photo, so few should be in use.
int commonShrink(int shrink) {
    const int step = std::max(int(std::bit_floor(unsigned(shrink))) / 4, 1);
    return divideUp(shrink, step) * step;
}

/// Adds `piece` to `total`, or removes it. The bounds of `total` must contain its own.
void applyPiece(Image& total, const Image& piece, bool erases) {
    forEachPixel(piece.bounds(), [&](int x, int y) {
        float& covered = total(0, x, y);
        covered = erases ? lesser(covered, 1 - piece(0, x, y)) : greater(covered, piece(0, x, y));
    });
}

/// Turns `cut`, the object as it is found once `stroke` is drawn, into the stroke's piece. `before` is the
/// selection without the stroke, and has the same bounds.
void reduceToPiece(ObjectMask& cut, const Image& before, const Stroke& stroke, bool erases) {
    Image stroked = filledImage(before.bounds(), before.frame(), 1, 0);
    if (const Image drawn = strokeCoverage(stroke, before.bounds(), before.frame(), cut.shrink))
        stroked.paste(drawn);
    const auto onStrokeSide = [&](const Image& mask) -> cv::Mat {
        return erases ? asMat(mask) <= 0.5 : asMat(mask) > 0.5;
    };
    const cv::Mat wanted = onStrokeSide(cut.inside), seeds = asMat(stroked) > 0.5;
    // Two cuts differ by slivers all along their outline, which must not count as connections.
    cv::Mat unchanged, nearChange;
    cv::dilate(onStrokeSide(before), unchanged, {});
    const cv::Mat change = connectedTo((wanted & ~unchanged) | seeds, seeds);
    cv::dilate(change, nearChange, {}, {-1, -1}, kOverlap);
    connectedTo(wanted & nearChange, change).convertTo(asMat(cut.inside), CV_32F, 1. / 255);
}

/// The pieces of one part. Piece `i` follows from the first `i` strokes, and is memoized under them.
class QuickPieces {
public:
    QuickPieces(const SelectionPart& part, const StepInput& photo) : part_(part), photo_(photo) {
        Hash key = photo.key().add(SelectionPart(part).set("strokes", Strokes{}).hash());
        for (std::size_t i = 0; i <= part.strokes("strokes").size(); ++i) {
            if (i > 0) key.add(part.strokes("strokes")[i - 1].hash());
            keys_.push_back(key);
            pieces_.push_back(photo.memoize(key, [&] { return solveNext(); }));
        }
    }

    /// The coverage of all pieces, in the part of `region` that they touch; no image if there is none.
    Image coverage(Rect region, int shrink) const {
        region = region & extent().shrunk(shrink);
        if (region.empty()) return {};
        const std::size_t last = pieces_.size() - 1;
        const auto beforeLast = [&](Rect part) {
            Image total = filledImage(part, photo_.size().shrunk(shrink), 1, 0);
            for (std::size_t i = 0; i < last; ++i) applyMatte(total, i, shrink);
            return total;
        };
        // While a stroke is drawn, the earlier ones stay the same from draft to draft.
        Image total = shrink > 1 && last > 1
                          ? photo_.keep(Hash(keys_[last - 1]).add(shrink), region, beforeLast)->copy(region)
                          : beforeLast(region);
        applyMatte(total, last, shrink);
        return total;
    }

private:
    /// The area outside which nothing is selected, in source pixels.
    Rect extent() const {
        Rect all;
        for (const auto& piece : pieces_) {
            if (!piece->erases) all = all | piece->draft.boundsAt(photo_.size(), 1);
        }
        return all;
    }

    void applyMatte(Image& total, std::size_t index, int shrink) const {
        const Piece& piece = *pieces_[index];
        const auto solveExactly = [&] {
            const QuickSolver solver = solverFor(index);
            return solver.matteOf(refined(solver, piece.mask, piece.finestShrink, piece.erases, false),
                                  false);
        };
        const auto exact = shrink == 1 ? photo_.memoize(keys_[index], solveExactly) : nullptr;
        const Matte& matte = exact ? *exact : piece.draft;
        const Rect part = matte.boundsAt(photo_.size(), shrink) & total.bounds();
        if (!part.empty())
            applyPiece(total, matte.alphaIn(part, *photo_.pixels(part, shrink), shrink), piece.erases);
    }

    /// What the pieces so far select in a region of the shrunk photo, without their mattes.
    ObjectMask selectedIn(Rect region, int shrink) const {
        Image total = filledImage(region, photo_.size().shrunk(shrink), 1, 0);
        for (const auto& piece : pieces_) {
            const ObjectMask& mask = piece->mask;
            const Rect part = mask.inside.bounds().enlarged(mask.shrink).shrunk(shrink) & region;
            if (part.empty()) continue;
            applyPiece(total, enlargeImage(mask.inside, double(mask.shrink) / shrink, part, total.frame()),
                       piece->erases);
        }
        return {std::move(total), shrink};
    }

    /// The bounds of what the pieces so far select, in source pixels.
    Rect selectedBox() const {
        const Rect area = extent();
        const int shrink = area.size().shrinkToFit(kStrokeCutPixels);
        return area.empty() ? area : selectedIn(area.shrunk(shrink), shrink).box() & area;
    }

    QuickSolver solverFor(std::size_t index) const {
        return {part_, std::span(part_.strokes("strokes")).first(index), photo_};
    }

    ObjectMask cutIn(const QuickSolver& solver, Rect view) const {
        const std::int64_t pixels =
            pieces_.empty() || !part_.points("box").empty() ? kCutPixels : kStrokeCutPixels;
        const int shrink = commonShrink(view.size().shrinkToFit(pixels));
        const Rect region =
            view.shrunk(shrink * kViewGrid).enlarged(kViewGrid) & photo_.size().shrunk(shrink).rect();
        const auto photo = photo_.memoize(photo_.key().add(region.hash()).add(shrink), [&] {
            return CutPhoto(photo_.pixels(region, shrink)->copy(region), photo_.photo().primaries,
                            photo_.stop());
        });
        return {cutObject(*photo, solver.marksIn(region, shrink), part_.number("reach"), photo_.stop()),
                shrink};
    }

    /// Refines the outline of a piece. A draft keeps the photo's features for the next one.
    ObjectMask refined(const QuickSolver& solver, const ObjectMask& mask, int finest, bool erases,
                       bool isDraft) const {
        return solver.refined(mask, finest, [&](const Image& guess, int shrink) {
            const auto featuresIn = [&](Rect part) {
                return objectFeatures(photo_.pixels(part, shrink)->copy(part), photo_.photo().primaries);
            };
            const Hash key = photo_.key().add("object features").add(shrink);
            const SharedImage features =
                isDraft ? photo_.keep(key, guess.bounds(), featuresIn) : share(featuresIn(guess.bounds()));
            Image marks = solver.marksIn(guess.bounds(), shrink);
            // The inside of a piece that erases is the background.
            if (erases) asMat(marks) *= -1;
            return refineOutline(*features, marks, guess, QuickSolver::kSlack);
        });
    }

    /// Solves the piece that follows those in `pieces_`.
    Piece solveNext() const {
        const std::size_t index = pieces_.size();
        const Stroke* stroke = index > 0 ? &*part_.strokes("strokes")[index - 1] : nullptr;
        const bool erases = stroke && stroke->kind != Stroke::Kind::Paint;
        const QuickSolver solver = solverFor(index);
        // A stroke that erases must see all that it may remove.
        ObjectMask cut =
            solver.cut([&](Rect view) { return cutIn(solver, view); }, erases ? selectedBox() : Rect());
        if (!cut.inside) return {};
        const Rect aroundObject = cut.surroundings(photo_.size());
        if (stroke) reduceToPiece(cut, selectedIn(cut.inside.bounds(), cut.shrink).inside, *stroke, erases);
        ObjectMask mask = refined(solver, cut, std::max(cut.shrink / 2, 1), erases, true);
        Matte draft = solver.matteOf(mask, true);
        return {erases, std::move(mask), std::move(draft),
                (aroundObject | cut.surroundings(photo_.size())).size().shrinkToFit(kFinalPixels)};
    }

    const SelectionPart& part_;
    const StepInput& photo_;
    std::vector<Hash> keys_;
    std::vector<std::shared_ptr<const Piece>> pieces_;
};

void addQuick(Image& total, const SelectionPart& part, const StepInput& photo, int shrink) {
    if (const Image coverage = QuickPieces(part, photo).coverage(total.bounds(), shrink))
        combine(total, coverage, part);
}

}  // namespace

ShapeType quickShape() {
    return {.key = "quick",
            .version = 3,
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
