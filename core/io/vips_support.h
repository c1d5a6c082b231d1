#pragma once

#include <vips/vips.h>

#include <memory>
#include <string>

namespace edgewise {

struct GObjectRelease {
    void operator()(void* object) const { g_object_unref(object); }
};
using VipsHandle = std::unique_ptr<VipsImage, GObjectRelease>;

/// Starts libvips once, silent and without its operation cache, and clears its last error.
void prepareVips();

/// The first line of libvips's last error, without its prefix. Throws std::bad_alloc if that is what it says.
std::string takeVipsError();

}  // namespace edgewise
