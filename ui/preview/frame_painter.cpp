// Incremental repainting with dirty rectangles. `changeBetween` bounds where the new document differs from
// the last one painted. A draft renders that rectangle from a shrunk photo and scales it into the frame; the
// exact pass then renders all that drafts have touched. Within the rectangle, pixels whose draft equals the
// draft of the last exact document get their exact values back.

#include "ui/preview/frame_painter.h"

#include "core/document/change.h"
#include "ui/preview/draft_scaling.h"

namespace edgewise {
namespace {

using Job = FramePainter::Job;
using Kind = PreviewFrame::Kind;

/// Where a frame lies. `grid` is the size of the whole result at the frame's scale, and `region` is the part
/// of the grid that the frame holds.
struct Layout {
    Size result, grid;
    Rect region;

    Affine toGrid() const {
        return Affine::scale(double(grid.width) / result.width, double(grid.height) / result.height);
    }
};

/// The grid is never finer than the result: when zoomed in, the canvas enlarges the result's own pixels.
Layout layoutOf(const Job& job) {
    const Size result = job.renderer.size();
    Layout layout{result, job.request.shown.area() < result.area() ? job.request.shown : result};
    const QRectF& visible = job.request.visible;
    const Rect region = enclosing(layout.toGrid()(Point{visible.left(), visible.top()}),
                                  layout.toGrid()(Point{visible.right(), visible.bottom()}));
    layout.region =
        (region & layout.grid.rect()).empty() ? Rect{0, 0, 1, 1} : region.grown(1) & layout.grid.rect();
    return layout;
}

/// Hashes what decides a frame's pixels, apart from the document and the monitor's profile.
Hash viewHashOf(const Job& job) {
    const auto [result, grid, region] = layoutOf(job);
    Hash hash = Hash().add(job.request.markClipping).add(job.renderer.hasAlpha());
    for (const int side : {result.width, result.height, grid.width, grid.height, region.left, region.top,
                           region.right, region.bottom})
        hash.add(side);
    return hash;
}

/// The shrink factor for a draft: the largest that is no coarser than the screen. If that would render over
/// half as many pixels again as the screen shows, the next coarser factor is taken instead.
int screenShrink(const Layout& layout) {
    // The tolerance for a ratio just below a whole number, and the most draft pixels to one of the screen's
    // along a side.
    constexpr double kRounding = 0.01, kMostOversampling = 1.25;
    const double ratio = double(layout.result.longSide()) / layout.grid.longSide();
    const int finer = int(ratio + kRounding);
    return ratio > kMostOversampling * finer ? finer + 1 : finer;
}

PreviewFrame emptyFrame(const Job& job, Rect region, const Affine& toResult) {
    const bool transparent = job.renderer.hasAlpha();
    const Point corner = toResult(Point{double(region.left), double(region.top)}),
                size = toResult(Point{double(region.width()), double(region.height())});
    return {.serial = job.request.serial,
            .image = screenImage(region, transparent),
            .marked = job.request.markClipping ? screenImage(region, transparent) : QImage(),
            .area = QRectF(corner.x, corner.y, size.x, size.y),
            .toSource = job.document.framing().toSource};
}

/// Returns a function that paints pixels into a part of `frame`, whose images cover `region`.
auto painterOf(PreviewFrame& frame, Rect region, const Job& job) {
    return [&frame, region,
            toMonitor = ColourTransform::writing(job.document.photo().primaries, job.request.monitor)](
               const PixelStream& pixels, Rect part) {
        paintPixels(pixels, part, {toMonitor, frame.marked.isNull() ? nullptr : &frame.marked}, frame.image,
                    region);
    };
}

/// The pixels of a draft that cover `part` of the grid, and that interpolating them reads.
Rect draftRegionOf(Rect part, const Layout& layout, int shrink) {
    return Affine::scale(shrink, shrink).then(layout.toGrid()).inverse()(part).grown(1) &
           layout.result.shrunk(shrink).rect();
}

}  // namespace

Rect FramePainter::changeFor(const Job& job, int shrink, bool isUnsolved) const {
    const Layout layout = layoutOf(job);
    if (viewHash_ != viewHashOf(job) || monitor_ != job.request.monitor ||
        document_.framing() != job.document.framing())
        return layout.region;
    const Rect area = changeBetween(document_, job.document, isUnsolved).area;
    // Straightening and reducing each read three pixels around, and a draft's steps round to its pixels.
    constexpr int kResamplingReach = 4;
    if (area.empty()) return {};
    const Rect inResult = frame_.toSource.inverse(area.grown(kResamplingReach * shrink));
    return layout.toGrid()(inResult).grown(kResamplingReach) & layout.region;
}

std::pair<PreviewFrame, Rect> FramePainter::begin(const Job& job, int shrink) const {
    const Layout layout = layoutOf(job);
    const Fidelity fidelity = job.renderer.fidelity();
    const bool hasSameSolve = solvedHash_ == job.renderer.solvedHash();
    // Then both frames are that solve, with at most what `follow` has laid on top.
    const bool onlyFollows = hasSameSolve && fidelity == Fidelity::Unsolved &&
                             (fidelity_ == Fidelity::Real || fidelity_ == Fidelity::Unsolved);
    Rect changed = changeFor(job, shrink, onlyFollows);
    if (fidelity == Fidelity::Real || !hasSameSolve) changed = (changed | unreal_) & layout.region;
    PreviewFrame frame =
        changed == layout.region ? emptyFrame(job, changed, layout.toGrid().inverse()) : frame_;
    frame.serial = job.request.serial;
    frame.isWhole = layout.region == layout.grid.rect();
    frame.resolution = 1;
    return {frame, changed};
}

PreviewFrame FramePainter::finish(const Job& job, PreviewFrame frame, Rect painted, Rect inexact) {
    const Rect region = layoutOf(job).region;
    fidelity_ = job.renderer.fidelity();
    unreal_ = fidelity_ == Fidelity::Real ? Rect() : (unreal_ | painted | changeFor(job, 1, false)) & region;
    inexact = inexact | unreal_;
    frame.kind = inexact.empty() ? Kind::Exact : Kind::Draft;
    frame.repainted =
        QRect(painted.left - region.left, painted.top - region.top, painted.width(), painted.height());
    document_ = job.document;
    viewHash_ = viewHashOf(job);
    solvedHash_ = job.renderer.solvedHash();
    monitor_ = job.request.monitor;
    inexact_ = inexact;
    if (inexact.empty())
        lastExact_ = ExactFrame{frame.image, job.document};
    else if (painted == region)
        lastExact_.reset();
    return frame_ = frame;
}

const QImage& FramePainter::draftOfLastExact(const Job& job, Rect region, int shrink) {
    if (lastExact_->shrink == shrink) return lastExact_->draft;
    PreviewFrame small{.image = screenImage(region, false)};
    painterOf(small, region, job)(job.renderer.forOther(lastExact_->document).render(region, shrink), region);
    lastExact_->shrink = shrink;
    return lastExact_->draft = small.image;
}

PreviewFrame FramePainter::draft(const Job& job, int coarseness) {
    const Layout layout = layoutOf(job);
    const int shrink = screenShrink(layout) * coarseness;
    auto [frame, changed] = begin(job, shrink);
    histogram_.reset();
    if (changed.empty()) return finish(job, frame, changed, inexact_);

    const bool isFullSize = shrink == 1 && layout.grid == layout.result;
    const Affine toGrid = Affine::scale(shrink, shrink).then(layout.toGrid());
    const Rect all = layout.result.shrunk(shrink).rect();
    const Rect part = isFullSize ? changed : draftRegionOf(changed, layout, shrink);
    const PixelStream pixels = job.renderer.stream(part, shrink);
    if (part == all) histogram_ = histogramOf(pixels, part);
    if (isFullSize) {
        painterOf(frame, layout.region, job)(pixels, part);
        return finish(job, frame, changed, changed.contains(inexact_ & layout.region) ? Rect() : inexact_);
    }
    PreviewFrame small = emptyFrame(job, part, toGrid);
    painterOf(small, part, job)(pixels, part);
    const QRectF place = small.area.translated(-layout.region.left, -layout.region.top);
    const Rect clip = changed.shifted(-layout.region.left, -layout.region.top);
    // Restoring exact pixels where nothing differs means that a drag leaves no trail of soft pixels, and that
    // the repainted rectangle does not show.
    const bool reusesExact = lastExact_ && changed != layout.region && !job.renderer.hasAlpha();
    if (reusesExact) {
        const Rect drafted = draftRegionOf(layout.region, layout, shrink);
        clearWhereSame(small.image, draftOfLastExact(job, drafted, shrink),
                       {part.left - drafted.left, part.top - drafted.top});
    }
    drawScaled(small.image, place, frame.image, clip, reusesExact ? lastExact_->image : QImage());
    if (job.request.markClipping) drawScaled(small.marked, place, frame.marked, clip);
    frame.resolution = 1 / toGrid.xAxis.x;
    return finish(job, frame, changed, (changed | inexact_) & layout.region);
}

PreviewFrame FramePainter::exact(const Job& job) {
    const Layout layout = layoutOf(job);
    auto [frame, changed] = begin(job, screenShrink(layout));
    const Rect wanted = (changed | inexact_) & layout.region;
    const auto paint = painterOf(frame, layout.region, job);
    if (!wanted.empty()) {
        layout.grid == layout.result ? paint(job.renderer.stream(wanted), wanted)
                                     : job.renderer.renderTiles(layout.grid, wanted, paint);
    }
    return finish(job, frame, wanted, {});
}

std::pair<PreviewFrame, Histogram> backdropOf(const Job& job) {
    const int shrink = job.renderer.size().shrinkToFit(250'000);
    const Rect all = job.renderer.size().shrunk(shrink).rect();
    const Pixels pixels = job.renderer.render(all, shrink);
    PreviewFrame frame = emptyFrame(job, all, Affine::scale(shrink, shrink));
    painterOf(frame, all, job)(pixels, all);
    frame.kind = Kind::Backdrop;
    frame.isWhole = true;
    return {frame, histogramOf(pixels, all)};
}

}  // namespace edgewise
