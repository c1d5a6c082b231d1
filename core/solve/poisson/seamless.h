#pragma once

#include "core/solve/poisson/membrane.h"

namespace edgewise {

/// Poisson blending. Returns what must be added to `patch`, at the free pixels of `roles`, for it to meet
/// `photo` at the fixed ones. Elsewhere the result is 0. With `mixed`, the photo's gradients replace the
/// patch's wherever they are the stronger.
Image seamlessOffset(const Image& patch, const Image& roles, const Image& photo, bool mixed,
                     const std::stop_token& stop);

/// Equation 10. At each free pixel the offset is its own mean over a window, and at the fixed ones it is
/// `photo` minus `patch`. Unlike the Poisson solution, it does not quite meet the photo at the seam.
Image nonLocalOffset(const Image& patch, const Image& roles, const Image& photo, int radius,
                     const std::stop_token& stop);

}  // namespace edgewise
