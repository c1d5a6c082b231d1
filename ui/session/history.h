#pragma once

#include <QString>
#include <deque>

#include "core/document/document.h"

namespace edgewise {

/// The undo stack: a document's edits in order, and how many of them are applied. Documents are cheap to
/// copy, so each entry holds two whole ones.
class History {
public:
    /// A document, and the step that was current in it.
    struct State {
        Document document;
        StepId current = StepId::None;
    };
    enum class Direction { Back, Forward };
    struct Entry {
        QString description;
        State before, after;
        /// Undoes or redoes what the edit did outside the document, such as rating other photos. It may be
        /// empty.
        std::function<void(Direction)> externalEffect;
        /// The direction in which `externalEffect` last ran, so that it never runs twice the same way.
        Direction lastEffectDirection = Direction::Forward;
        QString value;  ///< What the slider that made the edit then showed.

        /// The description with its value, after the title of the step that the edit changed.
        QString caption() const;
    };

    /// Appends an entry, and discards the entries that were undone.
    void push(Entry entry);
    /// Moves the index over one entry, which must exist, and returns a copy of that entry. The copy has its
    /// `externalEffect` only if the caller should run it.
    Entry traverse(Direction direction, bool withEffect);

    const std::deque<Entry>& entries() const { return entries_; }
    /// How many entries are applied. Those from this index on can be redone.
    int index() const { return index_; }
    bool canUndo() const { return index_ > 0; }
    bool canRedo() const { return index_ < std::ssize(entries_); }
    QString undoText() const { return canUndo() ? entries_[index_ - 1].description : QString(); }
    QString redoText() const { return canRedo() ? entries_[index_].description : QString(); }
    /// The state at the index, or null if there are no entries.
    const State* currentState() const;

private:
    std::deque<Entry> entries_;
    int index_ = 0;
};

}  // namespace edgewise
