#pragma once

#include <QObject>

#include "core/document/change.h"
#include "ui/session/history.h"

namespace edgewise {

/// The open document and its history. Everything that changes a document goes through here, and every view
/// follows `changed`. GUI thread only.
///
/// Two rules keep the window consistent with the document. Nothing can point into the document: it is handed
/// out as values, and a step is named by its id. And views cannot edit while they update: as long as `opened`
/// or `changed` is being sent, every change is refused with a warning.
class Session : public QObject {
    Q_OBJECT

public:
    using Change = std::function<void(Document&)>;
    using StepChange = std::function<void(Step&)>;

    /// The file that the document came from: a photo or a project.
    struct Origin {
        Path file;  ///< Empty for work that has no file yet, such as a sample.
        bool isProject = false;
    };

    /// `saved` is false for work that exists nowhere else. `history` is the one that this photo had before.
    void open(Document document, Origin origin, bool saved = true, History history = {});
    void close() { open({}, {}); }
    /// Notes that `written` was saved as `project`, which becomes the origin. Does nothing if the photo is
    /// autosaved or another has opened since.
    void markSaved(const Document& written, const Path& project);
    /// Says whether edits are being saved to the sidecar automatically, in which case no work counts as
    /// unsaved. `savedHash` is the hash of the document that was last saved there.
    void setAutosaved(bool autosaved, Hash savedHash);
    bool isAutosaved() const { return isAutosaved_; }

    bool isOpen() const { return bool(state_.document.source); }
    bool hasUnsavedWork() const { return isOpen() && !isAutosaved_ && state_.document.hash() != savedHash_; }
    Document document() const { return state_.document; }
    /// The document without the gesture that is under way.
    Document committedDocument() const { return beforeGesture_.value_or(state_).document; }
    Source source() const { return state_.document.source; }
    Selection selection() const { return state_.document.selection; }
    /// Returns nothing if the step no longer exists. A raw file's development counts as a step here.
    std::optional<Step> step(StepId id) const;
    Origin origin() const { return origin_; }
    QString name() const;

    /// The size of the picture that a step works on: the photo, or the source of its object.
    Size sizeFor(StepId id) const { return state_.document.before(id).photo().size(); }

    /// The step that the panel and the tools work on. There may be none.
    StepId currentId() const { return state_.current; }
    /// The step that is likely to change next: the one that was last edited or made current.
    StepId activeId() const { return view_ ? state_.current : lastEdited_; }
    std::optional<Step> currentStep() const { return step(state_.current); }
    Homography currentPlacement() const { return state_.document.placementOf(state_.current); }
    /// Whether the step is in the document's list. A development is not, and cannot be moved, removed, masked
    /// or switched off.
    bool isListed(StepId id) const { return state_.document.indexOf(id) >= 0; }
    void setCurrent(StepId id);
    /// Makes the last step of this kind current, unless the current one is of it. False if there is none.
    bool goToStep(std::string_view key);

    /// Applies a change as part of a gesture. A gesture is any number of previews, then a `commit`, which
    /// makes them one undo step, or an `abandon`, which takes them back.
    void preview(const Change& change, std::optional<StepId> newCurrent = {});
    /// Previews a change to one step, and switches that step on. Does nothing if the step no longer exists.
    void previewStep(StepId id, const StepChange& change);
    /// Inserts a step where it works best, or where those of `group` do. Makes it current and returns its id.
    /// A new crop replaces the old one.
    StepId previewNewStep(Step step, std::optional<StepGroup> group = {});
    /// Appends steps in their order, before the crop if there is one, and makes the last current.
    StepId previewNewSteps(Steps steps);
    /// Attaches a step to another, after those that it has, and makes it current.
    void previewAttachedStep(StepId holder, const Step& step);
    void commit(const QString& description, const QString& value = {});
    void abandon();
    bool inGesture() const { return beforeGesture_.has_value(); }

    /// Previews and commits a change at once, after abandoning any gesture under way.
    void edit(const QString& description, const Change& change, std::optional<StepId> newCurrent = {});
    void editStep(StepId id, const QString& description, const StepChange& change);
    /// Calls `edit` now, or once the gesture or the notification under way has ended. It is for the results
    /// of background work, which must not cut a gesture short. The call is dropped if another document opens
    /// first.
    void whenIdle(std::function<void()> edit);

    /// During a gesture, `undo` and `redo` only abandon it.
    void undo();
    void redo();
    /// Undoes or redoes until `History::index` equals `index`. Going back reverts external effects only if
    /// `undoing` is set.
    void goToHistoryIndex(int index, bool undoing = false);
    /// Adds an undo step for an effect outside the document, such as a sync, with an optional `change` inside
    /// it. The caller brings the effect about; `externalEffect` is called only to undo and redo it.
    void recordExternalEdit(const QString& description,
                            std::function<void(History::Direction)> externalEffect,
                            const Change& change = {});
    /// The documents in the history have no pointer to the photo's file, so the history can outlive the photo
    /// without holding its pixels.
    const History& history() const { return history_; }

    /// The view of the current step that the canvas shows instead of the result, or null.
    const View* view() const { return view_; }
    void setView(const View* view);

Q_SIGNALS:
    /// The document is about to be replaced.
    void aboutToReplaceDocument();
    void opened();
    /// The document has changed, or only the current step, the view or the saved state has.
    void changed(const edgewise::DocumentChange& change);
    /// Any gesture has been abandoned, so the tool or control that was driving it must stop.
    void abandoned();
    /// An edit cannot be made, and its gesture was abandoned.
    void refused(const QString& message);

private:
    using State = History::State;
    /// Returns false, with a warning, while `opened` or `changed` is being sent.
    bool mayChange() const;
    void setState(State state);
    /// These two remove the photo's file from a state that enters the history, and put it back.
    State withoutPhoto(State state) const;
    State withPhotoRestored(State state) const;
    void emitChanged(const DocumentChange& change = {});
    void scheduleDeferredEdits();

    State state_;
    const View* view_ = nullptr;
    /// The state at the start of the gesture under way, if there is one.
    std::optional<State> beforeGesture_;
    bool isNotifying_ = false;
    /// The calls that `whenIdle` has put off.
    std::vector<std::function<void()>> deferredEdits_;
    Origin origin_;
    Hash savedHash_;
    bool isAutosaved_ = false;
    StepId lastEdited_ = StepId::None;
    SharedAsset photo_;
    History history_;
};

}  // namespace edgewise
