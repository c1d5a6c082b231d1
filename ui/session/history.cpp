#include "ui/session/history.h"

#include "ui/base/qt_text.h"
#include "ui/session/step_title.h"

namespace edgewise {

QString History::Entry::caption() const {
    Steps changed;
    const auto noteIfChanged = [&](const Step& step) {
        const Step* old = before.document.find(step.id);
        if (!old || *old != step) changed.push_back(step);
    };
    forEachStep(after.document.steps, noteIfChanged);
    if (after.document.source.development) noteIfChanged(*after.document.source.development);
    // A step changes with any that is attached to it.
    if (changed.size() == 2 && after.document.holderOf(changed[1].id)) changed.erase(changed.begin());
    if (changed.size() != 1) return description;
    const Step& step = changed.front();
    const QString title = titleOf(step), label = translated(step.type->label);
    if (!before.document.find(step.id) && value.isEmpty() && description.endsWith(label))
        return description.chopped(label.size()) + title;
    const QString text = description.contains(title) ? description : title + ": " + description;
    return value.isEmpty() ? text : text + " " + value;
}

void History::push(Entry entry) {
    constexpr std::size_t kMostEntries = 1000;
    entries_.erase(entries_.begin() + index_, entries_.end());
    entries_.push_back(std::move(entry));
    if (entries_.size() > kMostEntries) entries_.pop_front();
    index_ = int(entries_.size());
}

History::Entry History::traverse(Direction direction, bool withEffect) {
    Entry& entry = direction == Direction::Back ? entries_.at(--index_) : entries_.at(index_++);
    Entry passed = entry;
    if (!withEffect || std::exchange(entry.lastEffectDirection, direction) == direction)
        passed.externalEffect = nullptr;
    return passed;
}

const History::State* History::currentState() const {
    return canUndo() ? &entries_[index_ - 1].after : canRedo() ? &entries_.front().before : nullptr;
}

}  // namespace edgewise
