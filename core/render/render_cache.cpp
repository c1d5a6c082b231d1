#include "core/render/render_cache.h"

namespace edgewise {

std::vector<SharedImage> RenderCache::pieces(Hash key, Rect region, bool favoured) {
    std::vector<SharedImage> found;
    std::list<Entry> used;
    for (auto next = entries_.begin(); next != entries_.end();) {
        const auto entry = next++;
        if (entry->key != key || (entry->bounds & region).empty()) continue;
        entry->favoured |= favoured;
        found.push_back(std::static_pointer_cast<const Image>(entry->value));
        used.splice(used.end(), entries_, entry);
    }
    entries_.splice(entries_.end(), used);
    return found;
}

void RenderCache::addPiece(Hash key, SharedImage piece, bool favoured) {
    const Rect bounds = piece->bounds();
    const std::size_t bytes = piece->bytes();
    add({key, std::move(piece), bounds, bytes, favoured});
}

std::shared_ptr<const void> RenderCache::recall(Hash key, const std::function<StepInput::Kept()>& make) {
    if (const auto found = std::ranges::find(entries_, key, &Entry::key); found != entries_.end()) {
        found->favoured = true;
        entries_.splice(entries_.end(), entries_, found);
        return found->value;
    }
    const StepInput::Kept made = make();
    add({key, made.value, {}, made.bytes, true});
    return made.value;
}

void RenderCache::levelOut() {
    for (Entry& entry : entries_) entry.favoured = false;
}

void RenderCache::clear() {
    entries_.clear();
    bytes_ = 0;
}

void RenderCache::add(Entry entry) {
    constexpr std::size_t kMostEntries = 1024;
    bytes_ += entry.bytes;
    entries_.push_back(std::move(entry));
    while (!entries_.empty() && (bytes_ > budget_ || entries_.size() > kMostEntries)) {
        auto victim = std::ranges::find(entries_, false, &Entry::favoured);
        // An analysis in use stays even beyond the budget: every band would have to repeat it.
        if (victim == entries_.end())
            victim = std::ranges::find_if(entries_, [](const Entry& e) { return !e.bounds.empty(); });
        if (victim == entries_.end()) return;
        bytes_ -= victim->bytes;
        entries_.erase(victim);
    }
}

}  // namespace edgewise
