#include "ui/session/session.h"

#include <QScopedValueRollback>

#include "core/document/registry.h"
#include "ui/session/qt_text.h"

namespace edgewise {

/// Documents are cheap to copy, so one kind of command serves every edit.
class Session::Command : public QUndoCommand {
public:
    Command(const QString& description, Session& session, State before)
        : QUndoCommand(description), session_(session), before_(std::move(before)), after_(session.now_) {}

    void undo() override { session_.show(before_); }
    void redo() override { session_.show(after_); }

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

bool Session::mayChange() const {
    if (showing_) qWarning("A change to the document was refused, because the document was being shown.");
    return !showing_;
}

void Session::announce(const DocumentChange& change) {
    const QScopedValueRollback showing(showing_, true);
    Q_EMIT changed(change);
}

/// If the current step has gone, the one that has taken its place becomes current.
void Session::show(State state) {
    const Steps& steps = state.document.steps;
    if (!state.document.find(state.current)) {
        const int place = std::min(std::max(now_.document.indexOf(now_.current), 0), int(steps.size()) - 1);
        state.current = place < 0 ? StepId::None : steps[place].id;
    }
    // A view belongs to one version of one step.
    const Step *shown = now_.document.find(now_.current), *next = state.document.find(state.current);
    if (state.current != now_.current || (shown && shown->type != next->type)) view_ = nullptr;
    const DocumentChange change = changeBetween(now_.document, state.document);
    now_ = std::move(state);
    announce(change);
}

void Session::open(Document document, Origin origin, bool saved) {
    if (!mayChange()) return;
    abandon();
    history_.clear();
    waiting_.clear();
    tellStepsApart(document.steps);
    document.source = withDevelopment(document.source);
    StepId shown = document.steps.empty() ? StepId::None : document.steps.back().id;
    if (document.source.development && std::ranges::none_of(document.steps, &Step::enabled))
        shown = document.source.development->id;  // Work on a raw file starts there.
    now_ = {std::move(document), shown};
    view_ = nullptr;
    origin_ = std::move(origin);
    savedHash_ = saved ? now_.document.hash() : Hash();
    const QScopedValueRollback showing(showing_, true);
    Q_EMIT opened();
    Q_EMIT changed(changeBetween({}, now_.document));
}

void Session::markSaved(const Document& written, const Path& project) {
    if (written.source.file != source().file) return;
    savedHash_ = written.hash();
    origin_ = {project, true};
    announce();
}

std::optional<Step> Session::step(StepId id) const {
    const Step* found = now_.document.find(id);
    return found ? std::optional(*found) : std::nullopt;
}

QString Session::name() const {
    if (!isOpen()) return {};
    return origin_.file.empty() ? toQt(source()->name) : fromPath(origin_.file.filename());
}

void Session::setCurrent(StepId id) {
    if (id == now_.current || !mayChange()) return;
    abandon();
    show({now_.document, id});
}

bool Session::goToStep(std::string_view key) {
    const auto isOfKind = [&](const Step& each) { return isA(each, key); };
    if (const std::optional<Step> current = currentStep(); current && isOfKind(*current)) return true;
    const Steps& steps = now_.document.steps;
    const auto last = std::find_if(steps.rbegin(), steps.rend(), isOfKind);
    if (last == steps.rend()) return false;
    setCurrent(last->id);
    return true;
}

void Session::setView(const View* view) {
    if (!mayChange()) return;
    view_ = view;
    announce();
}

void Session::preview(const Change& change, std::optional<StepId> newCurrent) {
    if (!isOpen() || !mayChange()) return;
    State next{now_.document, newCurrent.value_or(now_.current)};
    change(next.document);
    if (std::ssize(next.document.steps) > kMostSteps) {
        abandon();
        Q_EMIT refused(tr("A photo can have at most %1 steps.").arg(kMostSteps));
        return;
    }
    tellStepsApart(next.document.steps);
    if (!before_) before_ = now_;
    show(std::move(next));
}

void Session::previewStep(StepId id, const StepChange& change) {
    std::optional<Step> edited = step(id);
    if (!edited) return;
    preview([&](Document& document) {
        edited->enabled = true;
        change(*edited);
        edited->id = id;
        document.replace(*edited);
    });
}

StepId Session::previewNewSteps(Steps steps) {
    const auto crops = [](const Step& each) { return each.type->frame != nullptr; };
    Steps all = now_.document.steps;
    StepId last = now_.current;
    for (Step& step : steps) {
        const auto replaced = crops(step) ? std::ranges::find_if(all, crops) : all.end();
        last = step.id = replaced == all.end() ? newStepId() : replaced->id;
        if (crops(step)) std::erase_if(all, crops);
        all.insert(all.end() - (!all.empty() && crops(all.back()) ? 1 : 0), std::move(step));
    }
    preview([&](Document& document) { document.steps = std::move(all); }, last);
    return last;
}

void Session::commit(const QString& description) {
    if (!before_ || !mayChange()) return;
    State before = *std::exchange(before_, std::nullopt);
    if (before.document.hash() == now_.document.hash()) {
        announce();
    } else {
        history_.push(new Command(description, *this, std::move(before)));
    }
    runWaitingEdits();
}

void Session::abandon() {
    if (before_ && !mayChange()) return;
    std::optional<State> before = std::exchange(before_, std::nullopt);
    Q_EMIT abandoned();
    if (before) show(*std::move(before));
    runWaitingEdits();
}

void Session::edit(const QString& description, const Change& change, std::optional<StepId> newCurrent) {
    abandon();
    preview(change, newCurrent);
    commit(description);
}

void Session::editStep(StepId id, const QString& description, const StepChange& change) {
    abandon();
    previewStep(id, change);
    commit(description);
}

void Session::whenAtRest(std::function<void()> edit) {
    if (!inGesture() && !showing_) return edit();
    waiting_.push_back(std::move(edit));
    if (!inGesture()) runWaitingEdits();
}

/// Later, because whoever ended the gesture may be about to begin another.
void Session::runWaitingEdits() {
    const auto run = [this] {
        for (auto& edit : std::exchange(waiting_, {})) whenAtRest(std::move(edit));
    };
    if (!waiting_.empty()) QMetaObject::invokeMethod(this, run, Qt::QueuedConnection);
}

void Session::undo() {
    if (!mayChange()) return;
    const bool wasInGesture = inGesture();
    abandon();
    if (!wasInGesture) history_.undo();
}

void Session::redo() {
    if (!mayChange()) return;
    const bool wasInGesture = inGesture();
    abandon();
    if (!wasInGesture) history_.redo();
}

}  // namespace edgewise
