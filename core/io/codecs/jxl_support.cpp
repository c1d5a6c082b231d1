#include "core/io/codecs/jxl_support.h"

#include <unistd.h>

#include <atomic>
#include <cstdio>
#include <mutex>
#include <string_view>
#include <utility>

#include "core/base/parallel.h"

namespace edgewise {
namespace {

std::mutex stderrFilterMutex;
int stderrFilterCount = 0;  ///< How many JxlStderrFilter objects are alive.

/// Swaps `stderr` with a stream that drops libjxl's lines, or swaps it back. That stream is never closed,
/// because another thread may be writing to it.
void swapStderr() {
#ifdef __GLIBC__
    static std::FILE* other = [] {
        const auto pass = [](void*, const char* data, std::size_t size) {
            // libjxl's messages begin with the name of their source file.
            const std::string_view line(data, size);
            const bool isJxl = line.substr(0, line.find(':')).find("lib/jxl/") != std::string_view::npos;
            return isJxl ? ssize_t(size) : write(STDERR_FILENO, data, size);
        };
        std::FILE* filter = fopencookie(nullptr, "w", {.write = pass});
        if (filter) std::setvbuf(filter, nullptr, _IOLBF, 0);
        return filter;
    }();
    if (other) std::swap(stderr, other);
#endif
}

}  // namespace

JxlPixelFormat jxlFormat(int bands, int sampleBytes) {
    return {std::uint32_t(bands),
            sampleBytes == 1   ? JXL_TYPE_UINT8
            : sampleBytes == 2 ? JXL_TYPE_UINT16
                               : JXL_TYPE_FLOAT,
            JXL_NATIVE_ENDIAN, 0};
}

JxlParallelRetCode jxlParallelRunner(void*, void* work, JxlParallelRunInit begin, JxlParallelRunFunction task,
                                     std::uint32_t first, std::uint32_t end) {
    const int threads = threadCount();
    if (const JxlParallelRetCode code = begin(work, threads); code != 0) return code;
    std::atomic<std::uint32_t> next = first;
    parallelFor(threads, [&](int thread) {
        for (std::uint32_t index = 0; (index = next++) < end;) task(work, index, thread);
    });
    return 0;
}

JxlStderrFilter::JxlStderrFilter() {
    const std::scoped_lock lock(stderrFilterMutex);
    if (stderrFilterCount++ == 0) swapStderr();
}

JxlStderrFilter::~JxlStderrFilter() {
    const std::scoped_lock lock(stderrFilterMutex);
    if (--stderrFilterCount == 0) swapStderr();
}

}  // namespace edgewise
