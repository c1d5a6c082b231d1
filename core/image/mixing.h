#pragma once

#include <span>

namespace edgewise {

/// Sets `out`, which may be `after`, to `share` of the way from `before` to `after`, times `shares` if there
/// are any. It reads past the end of its inputs, as an Image allows.
void mixRows(const float* before, const float* after, float share, const float* shares, std::span<float> out);

}  // namespace edgewise
