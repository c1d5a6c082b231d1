#pragma once

#include <QUndoStack>

#include "core/document/document.h"

namespace edgewise {

/// The open document and its history. Everything that changes a document goes through here, and every view
/// follows `changed`. GUI thread only.
class Session : public QObject {
    Q_OBJECT

public:
    using Change = std::function<void(Document&)>;
    using StepChange = std::function<void(Step&)>;

    struct Origin {
        Path file;  ///< Empty for work that has no file yet, such as a sample.
        bool isProject = false;
    };

    Session();
    ~Session() override;

    /// `saved` is false for work that exists nowhere else.
    void open(Document document, Origin origin, bool saved = true);
    void close() { open({}, {}); }
    void markSaved(const Document& written, const Path& project);

    bool isOpen() const { return document_.source != nullptr; }
    bool hasUnsavedWork() const { return isOpen() && document_.hash() != savedHash_; }
    const Document& document() const { return document_; }
    const Origin& origin() const { return origin_; }
    QString name() const;

    /// The step that the panel and the tools work on: -1 and null if there are none.
    int currentIndex() const { return current_; }
    const Step* currentStep() const { return current_ < 0 ? nullptr : &document_.steps[current_]; }
    void setCurrent(int index);
    /// Makes the last step of this kind current, unless the current one is of it. False if there is none.
    bool goToStep(std::string_view key);

    /// A gesture is any number of previews, then a commit or an abandon. It makes one undo step.
    /// Changing a step switches it on.
    void preview(const Change& change, std::optional<int> newCurrent = {});
    void previewStep(const StepChange& change);
    void commit(const QString& description);
    void abandon();
    bool inGesture() const { return before_.has_value(); }

    /// A whole gesture at once.
    void edit(const QString& description, const Change& change, std::optional<int> newCurrent = {});
    void editStep(const QString& description, const StepChange& change);

    /// Puts a step last but for the crop, and makes it current, as part of a gesture. A crop replaces the old
    /// one.
    void previewNewStep(Step step);

    /// During a gesture, both just abandon it.
    void undo();
    void redo();
    const QUndoStack& history() const { return history_; }

    /// A look inside the current step; null for the result.
    const View* view() const { return view_; }
    void setView(const View* view);

Q_SIGNALS:
    void opened();
    void changed();
    /// Whatever was driving the gesture must let go.
    void abandoned();

private:
    struct State {
        Document document;
        int current;
    };
    class Command;
    void restore(State state);

    Document document_;
    int current_ = -1;
    const View* view_ = nullptr;
    std::optional<State> before_;
    Origin origin_;
    Hash savedHash_;
    QUndoStack history_;
};

}  // namespace edgewise
