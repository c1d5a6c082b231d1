#pragma once

#include "core/io/picture.h"

namespace edgewise {

/// A picture, or else rows of numbers with spaces, commas or semicolons between them, taken as linear grey.
/// Where commas do not part the numbers, they are decimal. Lines that start with "#" are comments.
Picture decodePictureOrMatrix(std::string_view bytes, const std::stop_token& stop = {});

}  // namespace edgewise
