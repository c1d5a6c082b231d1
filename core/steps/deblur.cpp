// Section 4.4.

#include "core/edit/filter_parameters.h"
#include "core/edit/sampling.h"
#include "core/edit/step.h"
#include "core/io/text_matrix.h"
#include "core/solve/deblur/blur_kernels.h"
#include "core/solve/deblur/deconvolution.h"

namespace edgewise {
namespace {

/// No kernel is exact, and compression hides noise from the estimate; both act like this much more noise.
constexpr float kModelError = 0.006F;
constexpr float kStrengthStops = 4;  // How often the assumed noise halves along Strength.

void requireFit(const Image& kernel, Size photo) {
    if (kernel.width() <= photo.width && kernel.height() <= photo.height) return;
    throw Error("the blur's kernel, " + toText(kernel.frame()) + ", is larger than the photo, " +
                toText(photo));
}

void requireFileFits(const Asset& file, Size photo) {
    requireFit(kernelFromPicture(file), photo);
}

/// No image while the step waits for a file.
Image kernelOf(const Step& step) {
    if (step.is("shape", "motion")) return motionKernel(step["length"], step["angle"]);
    if (step.is("shape", "defocus")) return defocusKernel(step["disc"]);
    if (step.is("shape", "gaussian")) return gaussianKernel(step["sigma"]);
    return step.file("kernel") ? kernelFromPicture(*step.file("kernel").file) : Image();
}

Operation analyseDeblur(const Step& step, const StepInput& input) {
    const SharedImage kernel = share(kernelOf(step));
    if (!*kernel) return {};
    if (kernel->frame().area() == 1) return {.findings = {{"kernel", kernel}}};
    requireFit(*kernel, input.size());
    const float measured = step["noise"] > 0 ? step.number("noise") / 100 : measureNoise(input);
    const float caution = std::exp2(kStrengthStops * (0.5F - step.number("strength")));
    const auto optionsAt = [=, p = step.number("p")](int shrink) {
        return Deconvolution::Options{p, caution * std::hypot(measured / float(shrink), kModelError)};
    };

    const auto render = [=](const StepInput& from, Rect region, int shrink) {
        if (kernel->frame().longSide() < shrink + 2) return from.pixels(region, shrink)->copy(region);
        const Deconvolution solver(shrinkKernel(*kernel, shrink), optionsAt(shrink));
        const Rect window = solver.sourceOf(region);
        return solver.solve(*from.pixels(window, shrink), from.alpha(window, shrink).get(), region,
                            from.stop());
    };
    return {.render = render,
            .reach = 60 + 2 * kernel->frame().longSide(),
            .isSlow = true,
            .findings = {{"kernel", kernel}, {"noise", 100. * measured}}};
}

}  // namespace

StepType deblurStep() {
    using enum Parameter::Place;
    const Setting motion{"shape", "motion"}, defocus{"shape", "defocus"}, gaussian{"shape", "gaussian"},
        measured{"shape", "kernel"};
    return {.key = "deblur",
            .label = "Deblur",
            .summary = "Undo a known motion, defocus or lens blur",
            .parameters = {{.key = "shape",
                            .label = "Blur",
                            .help = "What smeared the photo.",
                            .kind = Parameter::Kind::Choice,
                            .initial = "gaussian",
                            .choices = {{"motion", "Motion"},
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
                            .shownWhen = gaussian},
                           {.key = "kernel",
                            .label = "Kernel",
                            .help = "A grey picture or a text matrix of how one point was smeared",
                            .kind = Parameter::Kind::File,
                            .shownWhen = measured,
                            .file = {decodePictureOrMatrix, measured, requireFileFits}},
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
                           normParameter(0.5)},
            .shorthands = {{"motion", "LENGTH,DEGREES", "A straight smear", {"length", "angle"}, motion},
                           {"defocus", "RADIUS", "A disc", {"disc"}, defocus},
                           {"gaussian", "SIGMA", "A Gaussian", {"sigma"}, gaussian}},
            .presets = {{"Diffraction", {{"sigma", 1.4}, {"strength", 0.6}}},
                        {"Missed focus", {defocus, {"disc", 4}, {"strength", 0.4}}},
                        {"Camera shake", {motion, {"length", 11}, {"strength", 0.4}}}},
            .readings = {{.key = "noise",
                          .label = "Noise level",
                          .help = "Measured from the photo, unless you give it under Advanced.",
                          .unit = "%"}},
            .analyse = analyseDeblur};
}

}  // namespace edgewise
