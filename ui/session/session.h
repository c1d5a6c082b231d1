#pragma once

#include <QObject>

#include "core/document/change.h"
#include "ui/session/history.h"

namespace edgewise {

/// The open document and its history. Everything that changes a document goes through here, and every view
/// follows `changed`. GUI thread only.
///
/// Two rules keep the window honest. Nothing can point into the document: it is handed out as values, and a
/// step is named by its id. And showing cannot edit: while `opened` or `changed` is being sent, every change
/// is refused with a warning.
class Session : public QObject {
    Q_OBJECT

public:
    using Change = std::function<void(Document&)>;
    using StepChange = std::function<void(Step&)>;

    struct Origin {
        Path file;  ///< Empty for work that has no file yet, such as a sample.
        bool isProject = false;
    };

    /// `saved` is false for work that exists nowhere else. `history` is the one that this photo had before.
    void open(Document document, Origin origin, bool saved = true, History history = {});
    void close() { open({}, {}); }
    void markSaved(const Document& written, const Path& project);
    /// While edits are kept by themselves, no work counts as unsaved. `latest` is of the last that were.
    void setAutosaved(bool kept, Hash latest);
    bool isAutosaved() const { return kept_; }

    bool isOpen() const { return bool(now_.document.source); }
    bool hasUnsavedWork() const { return isOpen() && !kept_ && now_.document.hash() != savedHash_; }
    Document document() const { return now_.document; }
    /// The document without the gesture that is under way.
    Document committedDocument() const { return before_.value_or(now_).document; }
    Source source() const { return now_.document.source; }
    Selection selection() const { return now_.document.selection; }
    /// Nothing if it has gone. A raw file's development counts as a step here.
    std::optional<Step> step(StepId id) const;
    Origin origin() const { return origin_; }
    QString name() const;

    /// The step that the panel and the tools work on. With none, the panel shows the basics.
    StepId currentId() const { return now_.current; }
    /// The step that is likely to change next.
    StepId activeId() const { return now_.current != StepId::None ? now_.current : touched_; }
    std::optional<Step> currentStep() const { return step(now_.current); }
    /// False for a development, which cannot be moved, removed, masked or switched off.
    bool isListed(StepId id) const { return now_.document.indexOf(id) >= 0; }
    void setCurrent(StepId id);
    /// Makes the last step of this kind current, unless the current one is of it. False if there is none.
    bool goToStep(std::string_view key);

    /// A gesture is any number of previews, then a commit or an abandon. It makes one undo step.
    void preview(const Change& change, std::optional<StepId> newCurrent = {});
    /// Switches the step on, too. Does nothing if it has gone.
    void previewStep(StepId id, const StepChange& change);
    /// Puts a step last but for the crop, and makes it current. A crop replaces the old one.
    StepId previewNewStep(Step step) { return previewNewSteps({std::move(step)}); }
    StepId previewNewSteps(Steps steps, std::optional<StepId> newCurrent = {});
    void commit(const QString& description);
    void abandon();
    bool inGesture() const { return before_.has_value(); }

    /// A whole gesture at once. It ends any other.
    void edit(const QString& description, const Change& change, std::optional<StepId> newCurrent = {});
    void editStep(StepId id, const QString& description, const StepChange& change);
    /// For the result of background work, which must not cut a gesture short: calls `edit` now, or after the
    /// gesture or the showing under way. It is dropped if another document opens first.
    void whenAtRest(std::function<void()> edit);

    /// During a gesture, both just abandon it.
    void undo();
    void redo();
    /// To where `History::index` is this. What happened outside the document is taken back only if `undoing`.
    void goBackOrForthTo(int index, bool undoing = false);
    /// An undo step for something that has happened outside the document, and perhaps a `change` inside it.
    void record(const QString& description, std::function<void(History::Direction)> aside,
                const Change& change = {});
    /// Its documents lack the photo's file, so that it can outlast it.
    const History& history() const { return history_; }

    /// A look inside the current step; null for the result.
    const View* view() const { return view_; }
    void setView(const View* view);

Q_SIGNALS:
    /// The document is about to be replaced.
    void leaving();
    void opened();
    /// Also when only the current step, the view or the saved state has changed.
    void changed(const edgewise::DocumentChange& change);
    /// Whatever was driving the gesture must let go.
    void abandoned();
    /// An edit cannot be made, and its gesture was abandoned.
    void refused(const QString& message);

private:
    using State = History::State;
    bool mayChange() const;
    void show(State state);
    State stored(State state) const;
    State restored(State state) const;
    void announce(const DocumentChange& change = {});
    void runWaitingEdits();

    State now_;
    const View* view_ = nullptr;
    std::optional<State> before_;
    bool showing_ = false;
    std::vector<std::function<void()>> waiting_;
    Origin origin_;
    Hash savedHash_;
    bool kept_ = false;
    StepId touched_ = StepId::None;
    SharedAsset photo_;
    History history_;
};

}  // namespace edgewise
