#pragma once

#include "core/document/document.h"

namespace edgewise {

/// An autosave for crash recovery: a project stored unpacked in a folder, so that it can be saved after every
/// edit. Each file is written once, and after that only the recipe. A crash at any moment leaves the last
/// complete save readable.
class RecoveryFolder {
public:
    explicit RecoveryFolder(Path folder) : folder_(std::move(folder)) {}

    /// `origin` is the file that the work was opened from or last saved to.
    void save(const Document& document, const Path& origin);
    /// Deletes the folder.
    void clear();

    /// What `save` was last given.
    struct Work {
        Document document;
        Path origin;
    };
    /// Whether the folder has a complete save to load.
    bool holdsWork() const;
    /// Reads only the saved origin. It is empty if it cannot be read.
    Path origin() const;
    Work load(const std::stop_token& stop = {}) const;

private:
    Path folder_;
    /// The hash and the entry name of each file that is already in the folder.
    std::vector<std::pair<Hash, std::string>> written_;
    int nextNumber_ = 0;
};

}  // namespace edgewise
