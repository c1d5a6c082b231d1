#pragma once

#include "core/io/picture_builder.h"

namespace edgewise {

/// libvips 8.14 garbles TIFF files that keep premultiplied alpha in a plane of its own.
bool hasPremultipliedPlanes(std::string_view tiff);

/// The samples of such a file, interleaved as `layout` describes.
Bytes interleaveTiffPlanes(std::string_view tiff, const RasterLayout& layout);

}  // namespace edgewise
