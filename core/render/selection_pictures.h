#pragma once

#include "core/render/renderer.h"
#include "core/solve/regions/region_options.h"

/// Turns selections, regions and strokes into documents that can be rendered and exported like a photo.
namespace edgewise {

/// The selection's coverage as a grey picture, white where it is selected.
Document maskPicture(const Source& photo, const Selection& selection);

/// Segments the photo into `count` regions, and returns a grey picture with their labels, 0 to `count` - 1,
/// as 8-bit levels.
Document labelPicture(const Source& photo, int count, RegionOptions options = {});

/// Paints `strokes` over the stroke picture `picture`, if there is one, on a transparent background that is
/// `shrink` times smaller than the photo.
Document strokePicture(const Source& photo, const Source& picture, const Strokes& strokes, int shrink = 1);

/// The document with a last step that makes all but the selection transparent. Under a matte, pixels get
/// their foreground colours. The result is for rendering only, and cannot be saved.
Document cutOut(Document document, const Selection& selection);

/// A slightly generous bounding box of what is selected and not transparent, in source pixels.
Rect boxOfSelection(const Document& document, const std::stop_token& stop);

/// The `cutOut` of the document's selection, cropped to the selection's box. Throws Error if nothing in the
/// frame is selected.
Document trimmedCutOut(const Document& document, const std::stop_token& stop);

}  // namespace edgewise
