#pragma once

#include "core/render/renderer.h"

/// Selections and regions as pictures at the photo's size.
namespace edgewise {

/// Grey, white where selected.
Document maskPicture(const Source& photo, const Selection& selection);

/// Grey, with the labels 0 to `count` - 1 as 8-bit levels.
Document labelPicture(const Source& photo, int count);

/// A stroke picture, if there is one, and `strokes`, on transparency and `shrink` times smaller than the
/// photo.
Document strokePicture(const Source& photo, const Source& picture, const Strokes& strokes, int shrink = 1);

}  // namespace edgewise
