#include "ui/session/history.h"

#include <QLocale>

#include "ui/base/qt_text.h"

namespace edgewise {

QString History::Entry::detail() const {
    Steps steps;
    forEachStep(after.document.steps, [&](const Step& step) { steps.push_back(step); });
    if (after.document.source.development) steps.push_back(*after.document.source.development);
    for (const Step& step : steps) {
        const Step* old = before.document.find(step.id);
        if (old && *old == step) continue;
        for (const Parameter& parameter : step.declared()) {
            if (!parameter.isNumeric() || translated(parameter.label) != description) continue;
            if (old && old->type == step.type && (*old)[parameter.key] == step[parameter.key]) continue;
            return (QLocale().toString(step[parameter.key], 'g', 4) + " " + translated(parameter.unit))
                .trimmed();
        }
    }
    return {};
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
