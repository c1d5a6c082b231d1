#pragma once

#include <stop_token>

#include "core/image/primaries.h"

namespace edgewise {

/// Alpha for a patch of colour that is roughly where `won` is 1. Both have the same bounds.
Image patchAlpha(const Image& photo, const Primaries& primaries, const Image& won,
                 const std::stop_token& stop);

}  // namespace edgewise
