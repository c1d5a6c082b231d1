#pragma once

#include <stop_token>

#include "core/image/primaries.h"

namespace edgewise {

/// The matte of an object to be recoloured, which lies roughly where `rough` is 1. `photo` and `rough` have
/// the same bounds.
Image objectAlpha(const Image& photo, const Primaries& primaries, const Image& rough,
                  const std::stop_token& stop);

}  // namespace edgewise
