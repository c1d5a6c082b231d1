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

/// The same document, transparent but for the selection. A matte gets its own colours. It is for rendering
/// only, and cannot be saved.
Document cutOut(Document document, const Selection& selection);

/// Around what is selected and not transparent, a little generously; in source pixels.
Rect boxOfSelection(const Document& document, const std::stop_token& stop);

/// The cut-out of the document's selection, without the empty part of its frame. Throws Error if that is all.
Document trimmedCutOut(const Document& document, const std::stop_token& stop);

}  // namespace edgewise
