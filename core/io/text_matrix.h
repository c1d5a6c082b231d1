#pragma once

#include "core/io/picture.h"

namespace edgewise {

/// Decodes a kernel for Deblur: a picture file, or else a text matrix, which becomes a grey picture in linear
/// light. A matrix has rows of non-negative numbers, separated by spaces, commas or semicolons. Commas may be
/// decimal instead: "1,5 2,5" is two numbers, and "1,5,2" is three. Brackets are ignored. A "#" starts a
/// comment, which runs to the end of its line.
Picture decodePictureOrMatrix(std::string_view bytes, const std::stop_token& stop = {});

}  // namespace edgewise
