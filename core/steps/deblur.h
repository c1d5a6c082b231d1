#pragma once

#include "core/edit/step.h"
#include "core/solve/deblur/blur_search.h"
#include "core/solve/deblur/deconvolution.h"

namespace edgewise {

/// What differs between the versions of Deblur.
struct DeblurMethod {
    /// How inexact a kernel of this length is taken to be, as the standard deviation of a noise that is added
    /// to the photo's.
    float (*kernelError)(int length, int shrink);
    Deconvolution (*solverFor)(const Image& kernel, Deconvolution::Options options);
};

/// Deconvolves by `kernel` with the step's strength, noise and p. It does nothing if that is no image.
Operation deblurOperation(const SharedImage& kernel, const Step& step, const StepInput& input,
                          DeblurMethod method);

/// Throws Error if the kernel in the file is larger than the photo.
void requireKernelFits(const Asset& file, Size photo);

/// The kernel that a Deblur step's values describe; no image while it waits for a file, or is to find one.
/// Throws Error if it is larger than the photo.
Image describedKernel(const Step& step, Size photo);

/// Searches the part of the input within the bounds of `corners`, or all of it if there are none. It is
/// remembered.
std::shared_ptr<const FoundBlur> blurOf(const StepInput& input, const Points& corners);

/// Why nothing is done, as a sentence without its full stop.
std::string explain(FoundBlur::Verdict verdict);

}  // namespace edgewise
