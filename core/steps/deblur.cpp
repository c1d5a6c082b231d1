// The Deblur step (section 4.4 of the paper). It chooses the blur kernel, which is described, read from a
// file or estimated, and the noise level that regularises the solve. The deconvolution itself is in
// core/solve/deblur.

#include "core/steps/deblur.h"

#include "core/edit/filter_parameters.h"
#include "core/edit/sampling.h"
#include "core/io/text_matrix.h"
#include "core/solve/deblur/blur_kernels.h"

namespace edgewise {
namespace {

/// No kernel is exact, and compression hides noise from the estimate; both act like more noise, and a longer
/// kernel like more still. These give that noise's standard deviation in encoded values: a constant, a part
/// for each pixel of the kernel's length, and a limit.
constexpr float kModelError = 0.006F, kErrorPerPixel = 0.0002F, kMostError = 0.016F;
/// The error is this many times larger in a draft, because a shrunk kernel is coarser.
constexpr float kDraftErrorFactor = 3;
/// The limit of `Operation::reach`, in pixels. It bounds the tiles of an export, and so its memory.
constexpr int kMostReach = 150;
/// How many times the assumed noise halves from one end of Strength to the other.
constexpr float kStrengthStops = 4;

void requireFit(const Image& kernel, Size photo) {
    if (kernel.width() <= photo.width && kernel.height() <= photo.height) return;
    throw Error("the blur's kernel, " + toText(kernel.frame()) + ", is larger than the photo, " +
                toText(photo));
}

float kernelErrorOf(int length, int shrink) {
    return std::min(kModelError + kErrorPerPixel * float(length), kMostError) *
           (shrink > 1 ? kDraftErrorFactor : 1);
}

Operation analyseDeblur(const Step& step, const StepInput& input) {
    const auto found = step.is("shape", "auto") ? estimatedBlurOf(input, step.points("part")) : nullptr;
    if (found && !found->kernel) return {.findings = {{"warning", explain(found->verdict)}}};
    const auto solverFor = [](const Image& kernel, Deconvolution::Options options) {
        return Deconvolution(kernel, options);
    };
    Operation operation = deblurOperation(
        found ? SharedImage(found, &found->kernel) : share(describedKernel(step, input.size())), step, input,
        {kernelErrorOf, solverFor});
    operation.reach = std::min(operation.reach, kMostReach);
    return operation;
}

Parameter priorRadiusParameter() {
    return {.key = "radius",
            .label = "Prior radius",
            .help =
                "How far apart pixels are drawn together. Wider ones keep more texture "
                "and grain, and take longer.",
            .kind = Parameter::Kind::Whole,
            .least = 1,
            .most = Deconvolution::kLargestRadius,
            .initial = 1,
            .unit = "px",
            .measure = Parameter::Measure::Length,
            .place = Parameter::Place::Advanced};
}

}  // namespace

Operation deblurOperation(const SharedImage& kernel, const Step& step, const StepInput& input,
                          DeblurMethod method) {
    if (!*kernel) return {};
    if (kernel->frame().area() == 1) return {.findings = {{"kernel", kernel}}};
    const int length = kernel->frame().longSide();
    const float photoNoise = step["noise"] > 0 ? step.number("noise") / 100 : measureNoise(input);
    const float noiseFactor = std::exp2(kStrengthStops * (0.5F - step.number("strength")));
    const auto render = [=, p = step.number("p"),
                         radius = step.type->parameter("radius") ? step.whole("radius") : 1](
                            const StepInput& from, Rect region, int shrink) {
        if (length < shrink + 2) return from.pixels(region, shrink)->copy(region);
        const float noise =
            noiseFactor * std::hypot(photoNoise / float(shrink), method.kernelError(length, shrink));
        const Deconvolution solver =
            method.solverFor(shrinkKernel(*kernel, shrink), {p, noise, draftRadius(radius, shrink)});
        const Rect window = solver.sourceOf(region);
        return solver.solve(*from.pixels(window, shrink), from.alpha(window, shrink).get(), region,
                            from.stop());
    };
    return {.render = render,
            .reach = 60 + 2 * length,
            .isSlow = true,
            .findings = {{"kernel", kernel}, {"noise", 100. * photoNoise}}};
}

void requireKernelFits(const Asset& file, Size photo) {
    requireFit(kernelFromPicture(file), photo);
}

Image describedKernel(const Step& step, Size photo) {
    Image kernel = step.is("shape", "motion")     ? motionKernel(step["length"], step["angle"])
                   : step.is("shape", "defocus")  ? defocusKernel(step["disc"])
                   : step.is("shape", "gaussian") ? gaussianKernel(step["sigma"])
                   : step.is("shape", "kernel") && step.file("kernel")
                       ? kernelFromPicture(*step.file("kernel").file)
                       : Image();
    requireFit(kernel, photo);
    return kernel;
}

std::shared_ptr<const FoundBlur> estimatedBlurOf(const StepInput& input, const Points& corners) {
    Rect part;
    for (const Point corner : corners) part = part | enclosing(corner, corner + Point{1, 1});
    part = corners.empty() ? input.size().rect() : part & input.size().rect();
    return input.memoize(input.key().add(part.hash()), [&] {
        return findBlur([&](Rect region, int shrink) { return input.pixels(region, shrink); }, part,
                        input.stop());
    });
}

std::string explain(FoundBlur::Verdict verdict) {
    if (verdict == FoundBlur::Verdict::Streaked) {
        return "the lights show camera shake, but are too bright to measure it by; choose A highlight in the "
               "editor, and click the faintest streak";
    }
    return verdict == FoundBlur::Verdict::Sharp
               ? "the photo is sharp already, so there is no blur to find"
               : "the blur could not be made out; try a large part with clear edges, or set it yourself";
}

StepType deblurStep() {
    using enum Parameter::Place;
    const Setting motion{"shape", "motion"}, defocus{"shape", "defocus"}, gaussian{"shape", "gaussian"},
        measured{"shape", "kernel"};
    return {.key = "deblur",
            .version = 2,
            .label = "Deblur",
            .group = StepGroup::Repair,
            .summary = "Undo camera shake, motion, defocus or a soft lens",
            .parameters = {{.key = "shape",
                            .label = "Blur",
                            .help = "What smeared the photo.",
                            .kind = Parameter::Kind::Choice,
                            .initial = "gaussian",
                            .choices = {{"auto", "Found in each photo"},
                                        {"motion", "Motion"},
                                        {"defocus", "Defocus"},
                                        {"gaussian", "Soft lens (Gaussian)"},
                                        {"kernel", "Measured kernel"}}},
                           {.key = "length",
                            .label = "Length",
                            .help = "How far each point was smeared.",
                            .least = 1,
                            .most = 250,
                            .initial = 9,
                            .unit = "px",
                            .sliderEnd = 100,
                            .logarithmic = true,
                            .measure = Parameter::Measure::Length,
                            .shownWhen = motion},
                           {.key = "angle",
                            .label = "Angle",
                            .help = "Anticlockwise from the horizontal.",
                            .least = -180,
                            .most = 180,
                            .unit = "°",
                            .shownWhen = motion},
                           {.key = "disc",
                            .label = "Radius",
                            .help = "Of the disc that a point became.",
                            .least = 0.5,
                            .most = 120,
                            .initial = 3,
                            .unit = "px",
                            .sliderEnd = 20,
                            .logarithmic = true,
                            .measure = Parameter::Measure::Length,
                            .shownWhen = defocus},
                           {.key = "sigma",
                            .label = "Width",
                            .help = "The Gaussian's standard deviation.",
                            .least = 0.3,
                            .most = 40,
                            .initial = 1,
                            .unit = "px",
                            .sliderEnd = 8,
                            .logarithmic = true,
                            .measure = Parameter::Measure::Length,
                            .shownWhen = gaussian},
                           {.key = "kernel",
                            .label = "Kernel",
                            .help = "A grey picture or a text matrix of how one point was smeared",
                            .kind = Parameter::Kind::File,
                            .shownWhen = measured,
                            .file = {decodePictureOrMatrix, measured, requireKernelFits}},
                           {.key = "part",
                            .help = "Two corners of where --shape auto looks (default: everywhere)",
                            .kind = Parameter::Kind::Outline,
                            .place = Canvas},
                           {.key = "strength",
                            .label = "Strength",
                            .help = "0.5 suits the photo's noise. Lower it if edges echo.",
                            .initial = 0.5},
                           {.key = "noise",
                            .label = "Noise",
                            .help = "Its standard deviation; 0 measures it from the photo.",
                            .most = 10,
                            .unit = "%",
                            .place = Advanced},
                           normParameter(0.5),
                           priorRadiusParameter()},
            .shorthands = {{"motion", "LENGTH,DEGREES", "A straight smear", {"length", "angle"}, motion},
                           {"defocus", "RADIUS", "A disc", {"disc"}, defocus},
                           {"gaussian", "SIGMA", "A Gaussian", {"sigma"}, gaussian}},
            .presets = {{"Diffraction", {{"sigma", 1.4}, {"strength", 0.6}}},
                        {"Missed focus", {defocus, {"disc", 4}, {"strength", 0.4}}},
                        {"Camera shake", {motion, {"length", 11}, {"strength", 0.4}}},
                        {.name = "Paper", .settings = {{"p", 0.5}, {"radius", 5}}, .isPartial = true}},
            .readings = {{.key = "noise",
                          .label = "Noise level",
                          .help = "Measured from the photo, unless you give it under Advanced.",
                          .unit = "%"}},
            .analyse = analyseDeblur};
}

}  // namespace edgewise
