#pragma once

#include "core/document/edits.h"

/// Taking one photo's steps to another.
namespace edgewise {

/// Whether it was made for the things in one photo, and would land on the wrong things in another: it crops,
/// or it or its mask has spots, strokes, outlines or another file's pixels.
bool isPhotoSpecific(const Step& step);

/// Whether it is tied or has a mask, and is not waiting.
bool isLocal(const Step& step);

/// Whether a tool has added it, and it does nothing until its first stroke or drag.
bool isWaiting(const Step& step);

/// Whether there is nothing to keep: it is as the photo opened, but for steps that are waiting.
bool isUnedited(Document document);

/// The names of those that are tied and switched on, as "Heal, Crop"; empty if there are none.
std::string namesOfPhotoSpecific(const Steps& steps);

/// The names, in the same form, of the steps whose spots, strokes, mask or crop are no longer there `after`.
std::string namesOfDropped(const Steps& before, const Steps& after);

/// Without what belongs to one photo alone: its rating, its selection and a development that was never
/// touched.
Edits transferable(Edits edits);

/// `own` with the `incoming` steps and development. Each step takes the place of its counterpart, if it has
/// one, so that syncing twice is syncing once; the photo's other steps stay, and so do marks and masks that
/// nothing replaces.
Edits merged(Edits own, const Edits& incoming);

/// Drops a raw file's development if it is the default and there are no steps. With steps it must be saved,
/// with its version, so that the photo keeps its look when a later release develops differently.
void dropUnusedDevelopment(Edits& edits);

}  // namespace edgewise
