#include "core/image/pixel_memory.h"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <functional>
#include <mutex>
#include <new>
#include <thread>
#include <utility>

namespace edgewise {
namespace {

constexpr std::size_t kCacheLine = 64;
constexpr std::size_t kHugePage = std::size_t(2) << 20;
/// In bytes: the largest freed block that is cached for reuse, and the most that is cached in all.
constexpr std::size_t kLargestCachedBlock = std::size_t(160) << 20, kMostCachedBytes = std::size_t(384) << 20;

/// A range of mapped addresses. One of 0 bytes is an empty slot of the free list.
struct Block {
    float* start = nullptr;
    std::size_t bytes = 0;

    float* end() const { return start + bytes / sizeof(float); }
    /// Shortens the block, and unmaps the rest.
    void cutTo(std::size_t newBytes) {
        const std::size_t rest = std::exchange(bytes, newBytes) - newBytes;
        if (rest > 0) munmap(end(), rest);
    }
};

/// A thread-safe free list of mapped address ranges, newest first. They are split and coalesced, so one size
/// of picture can use the pages of another.
class FreeList {
public:
    /// Cuts `bytes` off the end of the smallest block that is large enough. Returns null if none is.
    PixelMemory take(std::size_t bytes) {
        const std::scoped_lock lock(mutex_);
        Block* best = nullptr;
        for (Block& block : blocks_) {
            if (block.bytes >= bytes && (!best || block.bytes < best->bytes)) best = &block;
        }
        if (!best) return {};
        best->bytes -= bytes;
        return {best->end(), {bytes}};
    }

    /// Adds a block, merged with any that adjoin it. If no slot is empty, the oldest block is unmapped.
    void give(Block freed) {
        const std::scoped_lock lock(mutex_);
        for (Block& block : blocks_) {
            if (block.bytes == 0 || (block.end() != freed.start && freed.end() != block.start)) continue;
            freed = {std::min(block.start, freed.start, std::less()), block.bytes + freed.bytes};
            block = {};
        }
        auto* slot = std::find_if(blocks_.begin(), blocks_.end() - 1, [](Block b) { return b.bytes == 0; });
        slot->cutTo(0);
        *slot = freed;
        std::rotate(blocks_.begin(), slot, slot + 1);
        trimTo(kMostCachedBytes);
    }

    void release() {
        const std::scoped_lock lock(mutex_);
        trimTo(0);
    }

private:
    /// Unmaps the oldest memory until at most `budget` bytes are cached. The caller holds the lock.
    void trimTo(std::size_t budget) {
        for (Block& block : blocks_) {
            block.cutTo(std::min(block.bytes, budget));
            budget -= block.bytes;
        }
    }

    std::mutex mutex_;
    std::array<Block, 24> blocks_{};
};

constinit FreeList freeList;

std::size_t roundUp(std::size_t bytes, std::size_t unit) {
    return (bytes + unit - 1) / unit * unit;
}

/// The bytes that large blocks must leave free: for the window and small allocations, and for the stacks of
/// the threads that libraries start.
std::size_t reserveBytes() {
    static const std::size_t kBytes = std::size_t(64 + 16 * std::thread::hardware_concurrency()) << 20;
    return kBytes;
}

/// Whether `bytes` more can be mapped. It touches no page, and so tests only the limits that make an
/// allocation fail.
bool canMap(std::size_t bytes) {
    void* block =
        mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return block != MAP_FAILED && munmap(block, bytes) == 0;
}

std::size_t limitOn(int resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 ? limit.rlim_cur : RLIM_INFINITY;
}

}  // namespace

void PixelDeleter::operator()(float* block) const noexcept {
    if (bytes < kHugePage) {
        std::free(block);
    } else if (bytes <= kLargestCachedBlock) {
        freeList.give({block, bytes});
    } else {
        munmap(block, bytes);
    }
}

void releaseSparePixels() {
    freeList.release();
}

void releaseSpareMemory() {
    freeList.release();
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

void requireMemory(std::size_t bytes) {
    if (canMap(bytes + reserveBytes())) return;
    releaseSpareMemory();
    if (!canMap(bytes + reserveBytes())) throw std::bad_alloc();
}

std::size_t memoryLimit() {
    return std::min({std::size_t(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE), limitOn(RLIMIT_AS),
                     limitOn(RLIMIT_DATA)});
}

void tuneAllocator() {
#ifdef __GLIBC__
    // Each further arena would claim 64 MB of addresses.
    if (limitOn(RLIMIT_AS) != RLIM_INFINITY) mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_THRESHOLD, 16 << 20);
    mallopt(M_TRIM_THRESHOLD, 128 << 20);
#endif
}

PixelMemory allocatePixels(std::size_t count) {
    std::size_t bytes = roundUp(count * sizeof(float), kCacheLine);
    if (bytes < kHugePage) {
        void* block = std::aligned_alloc(kCacheLine, bytes);
        if (!block) throw std::bad_alloc();
        return {static_cast<float*>(block), {bytes}};
    }
    bytes = roundUp(bytes, kHugePage);
    if (PixelMemory spare = freeList.take(bytes)) return spare;
    requireMemory(bytes);
    void* block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (block == MAP_FAILED) throw std::bad_alloc();
    madvise(block, bytes, MADV_HUGEPAGE);
    return {static_cast<float*>(block), {bytes}};
}

}  // namespace edgewise
