#pragma once

#include "core/document/edits.h"

/// Changing the kept edits of photos that are not open. Errors name the file, which then stays as it was.
namespace edgewise {

/// What a sync did to one photo, so that it can be taken back.
struct Synced {
    Path photo;
    /// So that no pasted photo stays in memory, the photo's own steps that have files are here without them.
    Edits before, after;

    std::string dropped;   ///< The names of the steps whose retouching the sync took away, as "Heal, Crop".
    Path backup;           ///< The edits as they were. Empty unless something was dropped.
    bool isBeside = true;  ///< False if the edits had to go to the user's data folder.
};

enum class OwnSteps { Stay, Go };

/// Gives the photo these steps and this development, merged with its own.
Synced syncTo(const Path& photo, const Edits& incoming, OwnSteps own = OwnSteps::Stay,
              const std::stop_token& stop = {});

/// Both leave the photo's other steps alone, and throw rather than take away one that was edited since.
void undoSync(const Synced& sync);
void redoSync(const Synced& sync);

/// Decodes nothing. Returns the stars that it had. With `onlyFrom`, a photo that has any other number keeps
/// it.
int ratePhoto(const Path& photo, int stars, std::optional<int> onlyFrom = {});

}  // namespace edgewise
