#pragma once

#include <span>

/// Vectorised linear interpolation between two rows of pixels.
namespace edgewise {

/// Sets out[x] = before[x] + amount * mask[x] * (after[x] - before[x]). A null `mask` counts as 1, and `out`
/// may be `before` or `after`. It reads past the end of its inputs, as an Image allows.
void mixRows(const float* before, const float* after, float amount, const float* mask, std::span<float> out);

}  // namespace edgewise
