#pragma once

#include <vector>

namespace edgewise {

/// What is added before each pixel of a row is rounded down, so that smooth tones do not band at 8 bits. It
/// is spread evenly, so means are kept, and stops short of 0 and 1, so a value that 8 bits hold stays as it
/// is. Roberts's R2 sequence leaves no coarse pattern.
std::vector<float> ditherRow(int left, int y, std::size_t width);

}  // namespace edgewise
