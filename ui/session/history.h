#pragma once

#include <QString>
#include <deque>

#include "core/document/document.h"

namespace edgewise {

/// A document's edits in order, and how many of them stand. Documents are cheap to copy, so each entry holds
/// two whole ones.
class History {
public:
    struct State {
        Document document;
        StepId current = StepId::None;
    };
    enum class Direction { Back, Forward };
    struct Entry {
        QString description;
        State before, after;
        /// Takes back, or does again, what the edit did outside the document. May be empty.
        std::function<void(Direction)> aside;
        Direction asideWent = Direction::Forward;

        /// The new value, if the edit has set just one number.
        QString detail() const;
    };

    /// In place of all that was undone.
    void push(Entry entry);
    /// There must be an entry to pass. In what it returns, `aside` is set only if it should be called.
    Entry pass(Direction direction, bool withAside);

    const std::deque<Entry>& entries() const { return entries_; }
    int index() const { return index_; }
    bool canUndo() const { return index_ > 0; }
    bool canRedo() const { return index_ < std::ssize(entries_); }
    QString undoText() const { return canUndo() ? entries_[index_ - 1].description : QString(); }
    QString redoText() const { return canRedo() ? entries_[index_].description : QString(); }
    /// Where it stands. Null if it has no entries.
    const State* present() const;

private:
    std::deque<Entry> entries_;
    int index_ = 0;
};

}  // namespace edgewise
