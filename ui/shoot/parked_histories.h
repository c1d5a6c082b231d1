#pragma once

#include <list>

#include "ui/session/history.h"

namespace edgewise {

/// The undo histories of photos that are not open. A history holds every photo that was pasted in it,
/// decoded, so such histories share a budget, and the one that was parked longest ago is dropped first. The
/// edits themselves are safe in the sidecar.
class ParkedHistories {
public:
    /// The photo's path, and what tells its pixels from others under that path.
    using Key = std::pair<Path, std::string>;

    void park(Key key, History history);
    /// An empty one if there is none.
    History take(const Key& key);

private:
    struct Parked {
        Key key;
        History history;
        std::size_t bytes;  ///< Of the files that it holds.
    };
    std::list<Parked> parked_;  ///< The latest first.
};

}  // namespace edgewise
