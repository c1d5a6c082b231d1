#include "core/io/codecs/vips_support.h"

#include <mutex>

#include "core/base/error.h"
#include "core/image/pixel_memory.h"

namespace edgewise {

void prepareVips() {
    requireMemory(0);
    static std::once_flag once;
    std::call_once(once, [] {
        const auto ignore = [](const gchar*, GLogLevelFlags, const gchar*, gpointer) {};
        g_log_set_handler("VIPS", G_LOG_LEVEL_MASK, ignore, nullptr);
        if (VIPS_INIT("edgewise") != 0) throw Error("libvips does not start");
        vips_cache_set_max(0);
    });
    vips_error_clear();
}

std::string takeVipsError() {
    const std::unique_ptr<char, decltype(&g_free)> buffer(vips_error_buffer_copy(), g_free);
    std::string line = buffer.get();
    throwIfOutOfMemory(line);
    line = line.substr(0, line.find('\n'));
    const std::size_t colon = line.find(": ");
    return colon == std::string::npos ? line : line.substr(colon + 2);
}

}  // namespace edgewise
