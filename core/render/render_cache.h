#pragma once

#include <vector>

#include "core/edit/operation.h"
#include "core/render/cache_policy.h"

namespace edgewise {

/// A least-recently-used cache of pieces of pictures and results of analyses, within a budget of bytes and
/// at most 2,048 entries. Only pinned analyses may exceed the budget. Each key is a hash of all that its
/// value was made from. Any thread may use it.
class RenderCache {
public:
    explicit RenderCache(std::size_t budget);
    RenderCache(const RenderCache&) = delete;
    RenderCache& operator=(const RenderCache&) = delete;
    ~RenderCache();

    /// Makes an empty cache that shares this one's budget: the least recently used entry of either is evicted
    /// first.
    std::unique_ptr<RenderCache> sibling() const;

    /// Returns at least the part `wanted` of the picture under `key`. It is put together from cached pieces,
    /// and `make` is called only for what they lack, as after a pan.
    SharedImage region(Hash key, Rect wanted, Retention retention, const std::function<Image(Rect)>& make);

    /// Whether `region` would find all of `wanted`.
    bool holds(Hash key, Rect wanted);

    /// The result of an analysis, which `make` computes unless it is cached. It is pinned.
    std::shared_ptr<const void> findOrMake(Hash key, const std::function<StepInput::Cached()>& make);

    /// Makes this cache's entries evictable, but not its siblings'. Each is pinned again when it is next
    /// asked for as pinned, so what the latest render did not need goes first.
    void unpinAll();
    /// Removes this cache's entries, but not its siblings'.
    void clear();
    /// The size of all entries, those of sibling caches included.
    std::size_t bytes() const;

private:
    struct Store;

    std::vector<SharedImage> piecesOf(Hash key, Rect wanted, bool pinned);
    std::shared_ptr<Store> store_;
};

}  // namespace edgewise
