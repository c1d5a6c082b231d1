#pragma once

#include <cstddef>
#include <memory>

/// Allocating pixel buffers, and failing cleanly when memory runs short.
namespace edgewise {

/// Frees a block from `allocatePixels`. Its size in `bytes` decides whether it is cached for reuse.
struct PixelDeleter {
    std::size_t bytes = 0;
    void operator()(float* block) const noexcept;
};
using PixelMemory = std::unique_ptr<float, PixelDeleter>;

/// Room for `count` floats, uninitialised and aligned to a cache line. Throws std::bad_alloc.
///
/// The kernel takes about as long to hand out fresh pages as the filter takes to fill them. Large
/// blocks therefore ask for huge pages, and the last few that were freed are cached for reuse.
PixelMemory allocatePixels(std::size_t count);

/// Throws std::bad_alloc unless `bytes` more can be had, with a reserve left over.
///
/// GLib, Qt and some codecs abort when an allocation fails. So large blocks are refused while there is still
/// room for those libraries' small ones, and work that makes them allocate much asks here first.
void requireMemory(std::size_t bytes);

/// Gives back to the system the freed blocks that are cached for reuse.
void releaseSparePixels();
/// The same, and also what the C library has to spare.
void releaseSpareMemory();

/// The most bytes that this process may use: the machine's memory, or a lower limit set on the process.
std::size_t memoryLimit();

/// Asks the C library to cache smaller blocks for reuse too, and to be frugal with a limited address space.
/// It affects the whole process, so a program calls it once, at the start.
void tuneAllocator();

}  // namespace edgewise
