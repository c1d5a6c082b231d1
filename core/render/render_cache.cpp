#include "core/render/render_cache.h"

#include <list>
#include <mutex>

namespace edgewise {

struct RenderCache::Store {
    struct Entry {
        const RenderCache* owner;
        Hash key;
        std::shared_ptr<const void> value;
        Rect bounds;  ///< Empty unless the value is an Image.
        std::size_t bytes;
        bool pinned;
    };

    void add(Entry entry) {
        constexpr std::size_t kMostEntries = 2048;
        const std::scoped_lock lock(mutex);
        bytes += entry.bytes;
        entries.push_back(std::move(entry));
        while (!entries.empty() && (bytes > budget || entries.size() > kMostEntries)) {
            auto victim = std::ranges::find(entries, false, &Entry::pinned);
            // An analysis in use stays even beyond the budget: every band would have to repeat it.
            if (victim == entries.end())
                victim = std::ranges::find_if(entries, [](const Entry& e) { return !e.bounds.empty(); });
            if (victim == entries.end()) return;
            bytes -= victim->bytes;
            entries.erase(victim);
        }
    }

    /// The values of the entries that pass the test, which become the most recently used.
    template <class Value, class Test>
    std::vector<std::shared_ptr<const Value>> use(const Test& test, bool pinned) {
        const std::scoped_lock lock(mutex);
        std::vector<std::shared_ptr<const Value>> found;
        std::list<Entry> used;
        for (auto next = entries.begin(); next != entries.end();) {
            const auto entry = next++;
            if (!test(*entry)) continue;
            entry->pinned |= pinned;
            found.push_back(std::static_pointer_cast<const Value>(entry->value));
            used.splice(used.end(), entries, entry);
        }
        entries.splice(entries.end(), used);
        return found;
    }

    std::mutex mutex;
    std::size_t budget = 0, bytes = 0;
    std::list<Entry> entries;  ///< The most recently used is last.
};

RenderCache::RenderCache(std::size_t budget) : store_(std::make_shared<Store>()) {
    store_->budget = budget;
}

RenderCache::~RenderCache() {
    clear();
}

std::unique_ptr<RenderCache> RenderCache::sibling() const {
    auto other = std::make_unique<RenderCache>(0);
    other->store_ = store_;
    return other;
}

std::vector<SharedImage> RenderCache::pieces(Hash key, Rect region, bool pinned) {
    const auto touches = [&](const Store::Entry& entry) {
        return entry.owner == this && entry.key == key && !(entry.bounds & region).empty();
    };
    return store_->use<Image>(touches, pinned);
}

void RenderCache::addPiece(Hash key, SharedImage piece, bool pinned) {
    const Rect bounds = piece->bounds();
    const std::size_t bytes = piece->bytes();
    store_->add({this, key, std::move(piece), bounds, bytes, pinned});
}

std::shared_ptr<const void> RenderCache::recall(Hash key, const std::function<StepInput::Kept()>& make) {
    const auto matches = [&](const Store::Entry& entry) { return entry.owner == this && entry.key == key; };
    if (const auto found = store_->use<void>(matches, true); !found.empty()) return found.front();
    const StepInput::Kept made = make();
    store_->add({this, key, made.value, {}, made.bytes, true});
    return made.value;
}

bool RenderCache::isBeingRemixed(Hash rendered, Hash mixed) {
    const std::scoped_lock lock(store_->mutex);
    remixed_ = rendered == lastRendered_ && (remixed_ || mixed != lastMixed_);
    lastRendered_ = rendered;
    lastMixed_ = mixed;
    return remixed_;
}

void RenderCache::unpinAll() {
    const std::scoped_lock lock(store_->mutex);
    for (Store::Entry& entry : store_->entries) entry.pinned &= entry.owner != this;
}

void RenderCache::clear() {
    const std::scoped_lock lock(store_->mutex);
    std::erase_if(store_->entries, [&](const Store::Entry& entry) {
        if (entry.owner == this) store_->bytes -= entry.bytes;
        return entry.owner == this;
    });
}

std::size_t RenderCache::bytes() const {
    const std::scoped_lock lock(store_->mutex);
    return store_->bytes;
}

}  // namespace edgewise
