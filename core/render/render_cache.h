#pragma once

#include <vector>

#include "core/edit/operation.h"

namespace edgewise {

/// Pieces of pictures and results of analyses, under hashes of all that made them, within a budget of bytes.
/// Any thread may use it.
class RenderCache {
public:
    explicit RenderCache(std::size_t budget);
    RenderCache(const RenderCache&) = delete;
    RenderCache& operator=(const RenderCache&) = delete;
    ~RenderCache();

    /// An empty cache that draws on the same budget: what was used longest ago in either goes first.
    std::unique_ptr<RenderCache> sibling() const;

    /// The pieces that touch `region`.
    std::vector<SharedImage> pieces(Hash key, Rect region, bool pinned);
    /// Favoured entries outlast all others.
    void addPiece(Hash key, SharedImage piece, bool pinned);

    std::shared_ptr<const void> recall(Hash key, const std::function<StepInput::Kept()>& make);

    /// Told what the edited step renders, and what it makes of that by mixing. Whether the mix has changed
    /// since the rendering last did, as when an amount or opacity slider is dragged.
    bool isBeingRemixed(Hash rendered, Hash mixed);

    /// Ends all favours; entries regain theirs when they are next used as favoured.
    void unpinAll();
    void clear();
    /// With those of its siblings.
    std::size_t bytes() const;

private:
    struct Store;

    std::shared_ptr<Store> store_;
    Hash lastRendered_, lastMixed_;
    bool remixed_ = false;
};

}  // namespace edgewise
