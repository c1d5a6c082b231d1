#pragma once

#include <cstddef>
#include <memory>

namespace edgewise {

struct PixelDeleter {
    std::size_t bytes = 0;
    void operator()(float* block) const noexcept;
};
using PixelMemory = std::unique_ptr<float, PixelDeleter>;

/// Room for `count` floats, uninitialised and aligned to a cache line. Throws std::bad_alloc.
///
/// The kernel takes about as long to hand out fresh pages as the filter takes to fill them. Large
/// blocks therefore ask for huge pages, and the last few that were freed are kept for reuse.
PixelMemory allocatePixels(std::size_t count);

/// Asks the C library to do the same for smaller blocks. It affects the whole process, so a program calls
/// it once, at the start.
void keepFreedMemory();

}  // namespace edgewise
