#include "ui/session/session.h"

#include "ui/session/qt_text.h"

namespace edgewise {

/// Documents are cheap to copy, so one kind of command serves every edit.
class Session::Command : public QUndoCommand {
public:
    Command(const QString& description, Session& session, State before)
        : QUndoCommand(description),
          session_(session),
          before_(std::move(before)),
          after_{session.document_, session.current_} {}

    void undo() override { session_.restore(before_); }
    void redo() override { session_.restore(after_); }

private:
    Session& session_;
    State before_, after_;
};

Session::Session() {
    history_.setUndoLimit(1000);
}

Session::~Session() {
    history_.disconnect();
}

void Session::open(Document document, Origin origin, bool saved) {
    abandon();
    history_.clear();
    document_ = std::move(document);
    current_ = int(document_.steps.size()) - 1;
    view_ = nullptr;
    origin_ = std::move(origin);
    savedHash_ = saved ? document_.hash() : Hash();
    Q_EMIT opened();
    Q_EMIT changed();
}

void Session::markSaved(const Document& written, const Path& project) {
    if (written.source != document_.source) return;
    savedHash_ = written.hash();
    origin_ = {project, true};
    Q_EMIT changed();
}

QString Session::name() const {
    if (!isOpen()) return {};
    return origin_.file.empty() ? toQt(document_.source->name) : fromPath(origin_.file.filename());
}

void Session::restore(State state) {
    const StepType* typeBefore = currentStep() ? currentStep()->type : nullptr;
    document_ = std::move(state.document);
    const int last = int(document_.steps.size()) - 1;
    current_ = std::min(std::max(state.current, 0), last);
    if (!currentStep() || currentStep()->type != typeBefore) view_ = nullptr;
    Q_EMIT changed();
}

void Session::setCurrent(int index) {
    if (index == current_) return;
    abandon();
    view_ = nullptr;
    restore({document_, index});
}

bool Session::goToStep(std::string_view key) {
    if (currentStep() && currentStep()->type->key == key) return true;
    for (int i = int(document_.steps.size()) - 1; i >= 0; --i) {
        if (document_.steps[i].type->key != key) continue;
        setCurrent(i);
        return true;
    }
    return false;
}

void Session::setView(const View* view) {
    view_ = view;
    Q_EMIT changed();
}

void Session::preview(const Change& change, std::optional<int> newCurrent) {
    if (!isOpen()) return;
    State next{document_, newCurrent.value_or(current_)};
    change(next.document);
    if (!before_) before_ = State{document_, current_};
    restore(std::move(next));
}

void Session::previewStep(const StepChange& change) {
    if (!currentStep()) return;
    preview([&](Document& document) {
        document.steps[current_].enabled = true;
        change(document.steps[current_]);
    });
}

void Session::commit(const QString& description) {
    std::optional<State> before = std::exchange(before_, std::nullopt);
    if (!before) return;
    if (before->document.hash() == document_.hash()) {
        Q_EMIT changed();
    } else {
        history_.push(new Command(description, *this, *std::move(before)));
    }
}

void Session::abandon() {
    std::optional<State> before = std::exchange(before_, std::nullopt);
    Q_EMIT abandoned();
    if (before) restore(*std::move(before));
}

void Session::edit(const QString& description, const Change& change, std::optional<int> newCurrent) {
    abandon();
    preview(change, newCurrent);
    commit(description);
}

void Session::editStep(const QString& description, const StepChange& change) {
    abandon();
    previewStep(change);
    commit(description);
}

void Session::previewNewStep(Step step) {
    Steps steps = document_.steps;
    if (step.type->frame) std::erase_if(steps, [](const Step& old) { return old.type->frame != nullptr; });
    const int place = int(steps.size()) - (!steps.empty() && steps.back().type->frame ? 1 : 0);
    steps.insert(steps.begin() + place, std::move(step));
    preview([&](Document& document) { document.steps = steps; }, place);
}

void Session::undo() {
    const bool wasInGesture = inGesture();
    abandon();
    if (!wasInGesture) history_.undo();
}

void Session::redo() {
    const bool wasInGesture = inGesture();
    abandon();
    if (!wasInGesture) history_.redo();
}

}  // namespace edgewise
