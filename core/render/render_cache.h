#pragma once

#include <list>
#include <vector>

#include "core/edit/operation.h"

namespace edgewise {

/// Pieces of pictures and results of analyses, under hashes of all that made them, within a budget of bytes.
class RenderCache {
public:
    explicit RenderCache(std::size_t budget) : budget_(budget) {}

    /// The pieces that touch `region`.
    std::vector<SharedImage> pieces(Hash key, Rect region, bool favoured);
    /// Favoured entries outlast all others.
    void addPiece(Hash key, SharedImage piece, bool favoured);

    std::shared_ptr<const void> recall(Hash key, const std::function<StepInput::Kept()>& make);

    /// Ends all favours; entries regain theirs when they are next used as favoured.
    void levelOut();
    void clear();
    std::size_t bytes() const { return bytes_; }

private:
    struct Entry {
        Hash key;
        std::shared_ptr<const void> value;
        Rect bounds;  ///< Empty unless the value is an Image.
        std::size_t bytes;
        bool favoured;
    };
    void add(Entry entry);

    std::size_t budget_, bytes_ = 0;
    std::list<Entry> entries_;  ///< The most recently used is last.
};

}  // namespace edgewise
