#pragma once

#include <vips/vips.h>

#include <memory>
#include <mutex>
#include <string>

namespace edgewise {

struct GObjectRelease {
    void operator()(void* object) const { g_object_unref(object); }
};
using VipsHandle = std::unique_ptr<VipsImage, GObjectRelease>;

/// Orders the callbacks that libvips makes from its own threads, after this is made and before it ends.
/// GLib's locks do so too, but ThreadSanitizer cannot see them.
class CallbackOrder {
public:
    CallbackOrder() { const auto first = lock(); }
    ~CallbackOrder() { const auto last = lock(); }
    std::unique_lock<std::mutex> lock() { return std::unique_lock(mutex_); }

private:
    std::mutex mutex_;
};

/// Starts libvips once, silent and without its operation cache, and clears its last error.
void prepareVips();

/// The first line of libvips's last error, without its prefix. Throws std::bad_alloc if that is what it says.
std::string takeVipsError();

}  // namespace edgewise
