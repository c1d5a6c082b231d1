#include "core/io/codecs/quiet_jxl.h"

#include <unistd.h>

#include <cstdio>
#include <mutex>
#include <string_view>
#include <utility>

namespace edgewise {
namespace {

std::mutex quietMutex;
int quietCalls = 0;

/// Exchanges `stderr` with a stream that filters. That one is never closed, because another thread may be
/// writing to it.
void exchangeStreams() {
#ifdef __GLIBC__
    static std::FILE* other = [] {
        const auto pass = [](void*, const char* data, std::size_t size) {
            const std::string_view line(data, size);  // libjxl's begin with the name of their source file.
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

QuietJxl::QuietJxl() {
    const std::scoped_lock lock(quietMutex);
    if (quietCalls++ == 0) exchangeStreams();
}

QuietJxl::~QuietJxl() {
    const std::scoped_lock lock(quietMutex);
    if (--quietCalls == 0) exchangeStreams();
}

}  // namespace edgewise
