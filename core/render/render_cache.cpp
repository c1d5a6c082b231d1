#include "core/render/render_cache.h"

#include <list>
#include <mutex>
#include <utility>

namespace edgewise {
namespace {

/// Rectangles that hold what the pieces leave uncovered. Rendering each costs a margin around it, so their
/// bounding box takes their place if they are many, or fill more than half of it.
std::vector<Rect> uncovered(Rect region, const std::vector<SharedImage>& pieces) {
    std::vector<Rect> gaps{region};
    for (const SharedImage& piece : pieces) {
        for (const Rect gap : std::exchange(gaps, {})) {
            const Rect have = piece->bounds() & gap;
            if (have.empty()) {
                gaps.push_back(gap);
                continue;
            }
            for (const Rect rest : gap.without(have)) {
                if (!rest.empty()) gaps.push_back(rest);
            }
        }
    }
    constexpr std::size_t kMostGaps = 4;
    Rect around;
    std::int64_t area = 0;
    for (const Rect gap : gaps) {
        around = around | gap;
        area += gap.area();
    }
    return gaps.size() > kMostGaps || 2 * area > around.area() ? std::vector{around} : gaps;
}

}  // namespace

/// The entries and the budget that sibling caches share.
struct RenderCache::Store {
    struct Entry {
        const RenderCache* owner;
        Hash key;
        std::shared_ptr<const void> value;
        Rect bounds;  ///< Empty unless the value is an Image.
        std::size_t bytes;
        bool pinned;

        bool isImage() const { return !bounds.empty(); }
    };

    /// Adds an entry, and evicts the least recently used until the budget is met: unpinned entries first,
    /// then pinned images.
    void add(Entry entry) {
        constexpr std::size_t kMostEntries = 2048;
        const std::scoped_lock lock(mutex);
        bytes += entry.bytes;
        entries.push_back(std::move(entry));
        while (!entries.empty() && (bytes > budget || entries.size() > kMostEntries)) {
            auto victim = std::ranges::find(entries, false, &Entry::pinned);
            // An analysis in use stays even beyond the budget: every tile of an export would have to repeat
            // it.
            if (victim == entries.end()) victim = std::ranges::find_if(entries, &Entry::isImage);
            if (victim == entries.end()) return;
            bytes -= victim->bytes;
            entries.erase(victim);
        }
    }

    /// Returns the values of the entries that pass the test, makes them the most recently used, and pins them
    /// if `pinned` is set.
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

std::vector<SharedImage> RenderCache::piecesOf(Hash key, Rect wanted, bool pinned) {
    const auto touches = [&](const Store::Entry& entry) {
        return entry.owner == this && entry.key == key && !(entry.bounds & wanted).empty();
    };
    return store_->use<Image>(touches, pinned);
}

bool RenderCache::holds(Hash key, Rect wanted) {
    return uncovered(wanted, piecesOf(key, wanted, false)).empty();
}

SharedImage RenderCache::region(Hash key, Rect wanted, Retention retention,
                                const std::function<Image(Rect)>& make) {
    const bool pinned = retention == Retention::Pinned;
    std::vector<SharedImage> pieces = piecesOf(key, wanted, pinned);
    for (const Rect missing : uncovered(wanted, pieces)) {
        const SharedImage& piece = pieces.emplace_back(share(make(missing)));
        if (retention != Retention::None)
            store_->add({this, key, piece, piece->bounds(), piece->bytes(), pinned});
    }
    for (const SharedImage& piece : pieces) {
        if (piece->bounds().contains(wanted)) return piece;
    }
    Image joined = pieces.front()->blank(wanted, pieces.front()->channels());
    for (const SharedImage& piece : pieces) joined.paste(*piece);
    return share(std::move(joined));
}

std::shared_ptr<const void> RenderCache::findOrMake(Hash key,
                                                    const std::function<StepInput::Cached()>& make) {
    const auto matches = [&](const Store::Entry& entry) { return entry.owner == this && entry.key == key; };
    if (const auto found = store_->use<void>(matches, true); !found.empty()) return found.front();
    const StepInput::Cached made = make();
    store_->add({this, key, made.value, {}, made.bytes, true});
    return made.value;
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
