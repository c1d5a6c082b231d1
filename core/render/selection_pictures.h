#pragma once

#include "core/render/renderer.h"

/// Selections and regions as pictures at the photo's size.
namespace edgewise {

/// Grey, white where selected.
Document maskPicture(const SharedAsset& photo, const Selection& selection);

/// Grey, with the labels 0 to `count` - 1 as 8-bit levels.
Document labelPicture(const SharedAsset& photo, int count);

/// A step's strokes on transparency, `shrink` times smaller than the photo.
Document strokePicture(const SharedAsset& photo, const Step& step, int shrink = 1);

}  // namespace edgewise
