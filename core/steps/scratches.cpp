// Finds thin marks and fills them as Remove does. It works on the squares of a fixed grid, each with a
// margin, so that any region gives the same pixels.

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

constexpr int kSquare = 512;
constexpr std::int64_t kMostDraftPixels = 500'000;
constexpr double kThinnestDraft = 1;  // Pixels. Shrinking has hidden what is thinner.

int marginFor(double width) {
    return 32 + int(5 * width);
}

/// The two channels of `states` are above 0 on the marks, and on what is transparent. Wide marks are filled
/// at half the size first.
Fill fillMarks(const Image& photo, const Image& states, double depth, int halvings,
               const std::stop_token& stop) {
    const Rect half = photo.bounds().shrunk(2);
    const Fill coarser = halvings == 0 ? Fill()
                                       : fillMarks(shrinkImage(photo, 2, half), shrinkImage(states, 2, half),
                                                   depth, halvings - 1, stop);
    const Image roles = computeImage(states, 1, [&](int, int x, int y) {
        return states(0, x, y) > 0   ? Membrane::kFree
               : states(1, x, y) > 0 ? Membrane::kAbsent
                                     : Membrane::kFixed;
    });
    const Rect box =
        fromCv(cv::boundingRect(asMat(states) > 0)).shifted(photo.bounds().left, photo.bounds().top);
    return fillHole(photo, roles, box.grown(1) & photo.bounds(), depth, halvings == 0 ? nullptr : &coarser,
                    stop);
}

/// Empty if there is nothing to mend.
Image mendedSquare(const Image& photo, const Image* alpha, Rect square, const ScratchOptions& options,
                   const std::stop_token& stop) {
    constexpr int kEvenly = 8;  // So that the window can be halved.
    const Rect window = (square.grown(marginFor(options.width) - kEvenly) & photo.frame().rect())
                            .shrunk(kEvenly)
                            .enlarged(kEvenly) &
                        photo.frame().rect();
    const Image around = photo.copy(window), marks = findScratches(around, options);
    const Image states = computeImage(marks, 2, [&](int c, int x, int y) {
        const bool isHidden = alpha && (*alpha)(0, x, y) < 0.5F;
        return c == 0 ? marks(0, x, y) * float(!isHidden) : float(isHidden);
    });
    if (cv::countNonZero(asMat(states)(placeIn(states, square))) == 0) return {};
    const Fill fill =
        fillMarks(around, states, options.width, halvingsFor(options.width, window.size()), stop);
    if (!fill.colour) return {};
    return fill.colour.copy(fill.colour.bounds() & square);
}

Image renderScratches(ScratchOptions options, const StepInput& input, Rect region, int shrink) {
    // On a small photo, a draft can afford to look where the marks are still distinct.
    if (const Size finer = input.size().shrunk(std::max(shrink / 2, 1));
        shrink % 2 == 0 && finer.area() < kMostDraftPixels)
        return shrinkImage(renderScratches(options, input, region.enlarged(2) & finer.rect(), shrink / 2), 2,
                           region);
    options.width /= shrink;
    if (options.width < kThinnestDraft) return input.pixels(region, shrink)->copy(region);
    const Rect grid = region.shrunk(kSquare), frame = input.size().shrunk(shrink).rect();
    const Rect read = grid.enlarged(kSquare).grown(marginFor(options.width));
    const SharedImage photo = input.pixels(read, shrink), alpha = input.alpha(read, shrink);
    Image result = photo->copy(region);
    const std::vector<Rect> places = cutIntoTiles(grid, grid.width(), grid.height());
    const auto mend = [&](int i) {
        if (const Image mended =
                mendedSquare(*photo, alpha.get(), places[i].enlarged(kSquare) & frame, options, input.stop()))
            result.paste(mended);
    };
    parallelFor(int(places.size()), mend, input.stop());
    return result;
}

Operation analyseScratches(const Step& step, const StepInput&) {
    const ScratchOptions options{step["width"], step.number("sensitivity"), !step.is("marks", "dark"),
                                 !step.is("marks", "bright")};
    return {.render = std::bind_front(renderScratches, options), .reach = kSquare / 3, .isSlow = true};
}

}  // namespace

StepType scratchesStep() {
    return {.key = "scratches",
            .label = "Dust and scratches",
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
