#pragma once

#include "core/prompting/encoded_view.h"

/// Finds things without a hint. The model knows no classes, so it is clicked on a grid, and its answers are
/// judged by their place, size and colour.
namespace edgewise {

/// The largest well-defined thing near the middle that stands clear of the top and the sides.
Reading readSubject(const EncodedView& view, const std::stop_token& stop);

/// Whether the reading hangs from the top of the view, is smooth, and is either blue or bright.
bool looksLikeSky(const Reading& reading, const EncodedView& view);

/// All that looks like sky. Throws Error if nothing does.
Reading readSky(const EncodedView& view, const std::stop_token& stop);

}  // namespace edgewise
