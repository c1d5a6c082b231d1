#pragma once

#include "core/edit/step.h"
#include "core/solve/deblur/blur_search.h"
#include "core/solve/deblur/deconvolution.h"

/// The parts of the Deblur step that its retired version and its panel share.
namespace edgewise {

/// What differs between the versions of Deblur.
struct DeblurMethod {
    /// How inexact a kernel of this length is taken to be, as the standard deviation of a noise that is added
    /// to the photo's.
    float (*kernelError)(int length, int shrink);
    /// Makes this version's solver for a kernel.
    Deconvolution (*solverFor)(const Image& kernel, Deconvolution::Options options);
};

/// Deconvolves by `kernel` with the step's strength, noise and p. It does nothing if `kernel` is empty.
Operation deblurOperation(const SharedImage& kernel, const Step& step, const StepInput& input,
                          DeblurMethod method);

/// Throws Error if the kernel in the file is larger than the photo.
void requireKernelFits(const Asset& file, Size photo);

/// The kernel that a Deblur step's values describe. It is empty if the kernel's file is not yet chosen, or
/// the blur is to be estimated from the photo. Throws Error if it is larger than the photo.
Image describedKernel(const Step& step, Size photo);

/// Estimates the blur (blind deconvolution) from the part of the input within the bounds of `corners`, or
/// from all of it if there are none. The result is cached.
std::shared_ptr<const FoundBlur> estimatedBlurOf(const StepInput& input, const Points& corners);

/// Tells the user why no kernel was found, as a sentence without its full stop.
std::string explain(FoundBlur::Verdict verdict);

}  // namespace edgewise
