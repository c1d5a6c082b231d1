// The Dust and scratches step. It finds thin marks, and fills them by patch synthesis as Remove does. It
// works on the tiles of a fixed grid, each with a margin, so that any region gives the same pixels.

#include "core/solve/noise/scratches.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/solve/poisson/membrane.h"
#include "core/solve/removal/fill.h"
#include "core/steps/despeckle.h"

namespace edgewise {
namespace {

/// The side of the grid's tiles, in pixels at the rendered scale.
constexpr int kScratchTileSide = 512;
/// A draft is made at twice its resolution, and shrunk, while the photo then has fewer pixels than this.
constexpr std::int64_t kMostDraftPixels = 500'000;
/// A draft skips marks narrower than this many of its pixels: shrinking has hidden them.
constexpr double kThinnestDraft = 1;

/// How many pixels around a tile are read, for marks up to `width` pixels wide.
int marginFor(double width) {
    return 32 + int(5 * width);
}

/// Fills the marks from coarse to fine, starting with the photo halved `halvings` times. Channel 0 of `masks`
/// is above 0 on the marks, and channel 1 on what is transparent.
Fill fillMarks(const Image& photo, const Image& masks, double depth, int halvings,
               const std::stop_token& stop) {
    const Rect half = photo.bounds().shrunk(2);
    const Fill coarser = halvings == 0 ? Fill()
                                       : fillMarks(shrinkImage(photo, 2, half), shrinkImage(masks, 2, half),
                                                   depth, halvings - 1, stop);
    const Image roles = computeImage(masks, 1, [&](int, int x, int y) {
        return masks(0, x, y) > 0   ? Membrane::kFree
               : masks(1, x, y) > 0 ? Membrane::kAbsent
                                    : Membrane::kFixed;
    });
    const Rect box =
        fromCv(cv::boundingRect(asMat(masks) > 0)).shifted(photo.bounds().left, photo.bounds().top);
    return fillHole(photo, roles, box.grown(1) & photo.bounds(), depth, halvings == 0 ? nullptr : &coarser,
                    stop);
}

/// The part of `tile` around its marks, with those filled. Empty if it has none, or they cannot be filled.
Image repairedTile(const Image& photo, const Image* alpha, Rect tile, const ScratchOptions& options,
                   const std::stop_token& stop) {
    // The window's edges are multiples of this, so that it can be halved.
    constexpr int kWindowAlignment = 8;
    const Rect window = (tile.grown(marginFor(options.width) - kWindowAlignment) & photo.frame().rect())
                            .shrunk(kWindowAlignment)
                            .enlarged(kWindowAlignment) &
                        photo.frame().rect();
    const Image around = photo.copy(window), marks = findScratches(around, options);
    const Image masks = computeImage(marks, 2, [&](int c, int x, int y) {
        const bool isTransparent = alpha && (*alpha)(0, x, y) < 0.5F;
        return c == 0 ? marks(0, x, y) * float(!isTransparent) : float(isTransparent);
    });
    if (cv::countNonZero(asMat(masks)(placeIn(masks, tile))) == 0) return {};
    const Fill fill =
        fillMarks(around, masks, options.width, halvingsFor(options.width, window.size()), stop);
    if (!fill.colour) return {};
    return fill.colour.copy(fill.colour.bounds() & tile);
}

Image renderScratches(ScratchOptions options, const StepInput& input, Rect region, int shrink) {
    // On a small photo, a draft can afford to look where the marks are still distinct.
    if (const Size finer = input.size().shrunk(std::max(shrink / 2, 1));
        shrink % 2 == 0 && finer.area() < kMostDraftPixels)
        return shrinkImage(renderScratches(options, input, region.enlarged(2) & finer.rect(), shrink / 2), 2,
                           region);
    options.width /= shrink;
    if (options.width < kThinnestDraft) return input.pixels(region, shrink)->copy(region);
    const Rect grid = region.shrunk(kScratchTileSide), frame = input.size().shrunk(shrink).rect();
    const Rect read = grid.enlarged(kScratchTileSide).grown(marginFor(options.width));
    const SharedImage photo = input.pixels(read, shrink), alpha = input.alpha(read, shrink);
    Image result = photo->copy(region);
    const std::vector<Rect> cells = cutIntoTiles(grid, grid.width(), grid.height());
    const auto repairOne = [&](int i) {
        if (const Image repaired = repairedTile(
                *photo, alpha.get(), cells[i].enlarged(kScratchTileSide) & frame, options, input.stop()))
            result.paste(repaired);
    };
    parallelFor(int(cells.size()), repairOne, input.stop());
    return result;
}

Operation analyseScratches(const Step& step, const StepInput&) {
    const ScratchOptions options{step["width"], step.number("sensitivity"), !step.is("marks", "dark"),
                                 !step.is("marks", "bright")};
    return {
        .render = std::bind_front(renderScratches, options), .reach = kScratchTileSide / 3, .isSlow = true};
}

}  // namespace

StepType scratchesStep() {
    return {.key = "scratches",
            .label = "Dust and scratches",
            .group = StepGroup::Retouch,
            .summary = "Find the cracks, scratches and dust on a scan, and fill them",
            .parameters =
                {{.key = "marks",
                  .label = "Marks",
                  .help = "Cracks in a print and dust on a negative are bright. Dust on a slide is dark.",
                  .kind = Parameter::Kind::Choice,
                  .choices = {{"bright", "Bright"}, {"dark", "Dark"}, {"both", "Bright and dark"}}},
                 {.key = "width",
                  .label = "Width",
                  .help = "Of the widest mark.",
                  .least = 1,
                  .most = 40,
                  .initial = 5,
                  .unit = "px",
                  .logarithmic = true,
                  .measure = Parameter::Measure::Length},
                 {.key = "sensitivity",
                  .label = "Sensitivity",
                  .help = "Higher values take fainter marks, and at last hair and the lines of the picture.",
                  .initial = 0.5}},
            .views = {{"Marks", "What was found, in red.", {}, showChanges}},
            .analyse = analyseScratches};
}

}  // namespace edgewise
