#pragma once

#include <list>

#include "ui/session/history.h"

namespace edgewise {

/// The undo histories of photos that are not open. A history holds every photo that was pasted in it,
/// decoded, so such histories share a budget, and the one that was parked longest ago is dropped first. The
/// edits themselves are safe in the sidecar.
class ParkedHistories {
public:
    /// The photo's path, and a string that distinguishes its pixels from others that have had that path.
    using Key = std::pair<Path, std::string>;

    void park(Key key, History history);
    /// Removes and returns the photo's history, or returns an empty one if none is parked.
    History take(const Key& key);

private:
    struct Parked {
        Key key;
        History history;
        /// The memory of the files that the history holds, encoded and decoded.
        std::size_t bytes;
    };
    std::list<Parked> parked_;  ///< The latest first.
};

}  // namespace edgewise
