#pragma once

#include "core/document/edits.h"

/// Changing the saved edits of photos that are not open. A sync copies one photo's edits to others. Errors
/// name the file, which then stays as it was.
namespace edgewise {

/// What a sync did to one photo, so that it can be undone and redone.
struct SyncRecord {
    Path photo;
    /// The photo's edits before and after the sync. Its own steps that use files are stored without their
    /// values and masks, so that no pasted photo stays in memory.
    Edits before, after;

    std::string dropped;   ///< The names of the steps whose retouching the sync removed, as "Heal, Crop".
    Path backup;           ///< A copy of the earlier edits. Empty unless something was dropped.
    bool isBeside = true;  ///< False if the edits had to go to the user's data folder.
};

/// Whether a sync merges the incoming steps with the photo's own, or replaces those.
enum class OwnSteps { Merge, Replace };

/// Gives the photo the steps and the development of `incoming`, by the rules of `merged`.
SyncRecord syncTo(const Path& photo, const Edits& incoming, OwnSteps own = OwnSteps::Merge,
                  const std::stop_token& stop = {});

/// Undo and redo leave alone the steps that the sync did not touch. They throw FileError if one that it did
/// touch has been edited since.
void undoSync(const SyncRecord& sync);
void redoSync(const SyncRecord& sync);

/// Saves a rating without decoding the photo, and returns the previous one. If `onlyFrom` is given, the
/// rating is changed only if it is now that number.
int ratePhoto(const Path& photo, int stars, std::optional<int> onlyFrom = {});

}  // namespace edgewise
