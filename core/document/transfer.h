#pragma once

#include "core/document/edits.h"

/// Copying one photo's edits to another, as a sync or a recipe does.
namespace edgewise {

/// Whether the step was made for the things in one photo, and would land on the wrong things in another: it
/// crops, or it or its mask has spots, strokes, outlines or another file's pixels.
bool isPhotoSpecific(const Step& step);

/// Whether the step is photo-specific or has a mask, and is not a placeholder.
bool isLocal(const Step& step);

/// Whether the step was added by a tool but does nothing yet, because it has had no stroke or drag.
bool isPlaceholder(const Step& step);

/// Whether there is nothing to save: apart from placeholder steps, the document is as the photo opened.
bool isUnedited(Document document);

/// The names of the enabled photo-specific steps, as "Heal, Crop"; empty if there are none.
std::string namesOfPhotoSpecific(const Steps& steps);

/// The names, in the same form, of the steps in `before` whose spots, strokes, mask or crop are not in
/// `after`.
std::string namesOfDropped(const Steps& before, const Steps& after);

/// The edits without what belongs to one photo alone: its rating, selection, checksum and orientation, and a
/// development that is still at its defaults. Any other development is updated to the newest version.
Edits transferable(Edits edits);

/// Parameters that go to another photo together, or not at all.
struct SyncedSetting {
    std::string_view name, label;
    std::vector<std::string_view> keys;
};
/// A step's settings in the order of its page. There are none for a step that can only go whole.
std::vector<SyncedSetting> syncedSettingsOf(const Step& step);

/// Puts a setting of the step or the development back to its default, and adds it to `Edits::withheld`.
void withhold(Edits& edits, StepId id, const SyncedSetting& setting);

/// The `incoming` edits with each withheld setting as it is in the counterpart among the photo's `own`.
Edits withOwnSettings(Edits incoming, const Edits& own);

/// Exposure, contrast and highlights belong to the development of a raw file, and to an Adjust step on any
/// other photo. If the `incoming` edits say that they are of the other kind, this moves them over. White
/// balance is then withheld, because its numbers differ in meaning.
Edits forKindOfPhoto(Edits incoming, const Edits& own, bool isRaw);

/// Merges the `incoming` steps and development into `own`. Each step replaces its counterpart, if it has one,
/// so that syncing is idempotent. The photo's other steps stay, and so do marks and masks that nothing
/// replaces. Throws Error if the result has too many steps.
Edits merged(Edits own, Edits incoming);

/// Drops a raw file's development if it is the default and there are no steps. With steps it must be saved,
/// with its version, so that the photo keeps its look when a later release develops differently.
void dropUnusedDevelopment(Edits& edits);

}  // namespace edgewise
