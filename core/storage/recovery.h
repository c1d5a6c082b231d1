#pragma once

#include "core/document/document.h"

namespace edgewise {

/// A project kept unpacked in a folder, for saving after every edit: each file is written once, and after
/// that only the recipe. A crash at any moment leaves the last complete save readable.
class RecoveryFolder {
public:
    explicit RecoveryFolder(Path folder) : folder_(std::move(folder)) {}

    /// `origin` is the file that the work was opened from or last saved to.
    void save(const Document& document, const Path& origin);
    void clear();

    struct Work {
        Document document;
        Path origin;
    };
    bool holdsWork() const;
    Path origin() const;
    Work load(const std::stop_token& stop = {}) const;

private:
    Path folder_;
    std::vector<std::pair<Hash, std::string>> written_;
    int nextNumber_ = 0;
};

}  // namespace edgewise
