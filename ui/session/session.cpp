#include "ui/session/session.h"

#include <QScopedValueRollback>

#include "core/document/registry.h"
#include "core/document/step_order.h"
#include "ui/base/qt_text.h"

namespace edgewise {

bool Session::mayChange() const {
    if (isNotifying_) qWarning("A change to the document was refused, because the document was being shown.");
    return !isNotifying_;
}

void Session::emitChanged(const DocumentChange& change) {
    const QScopedValueRollback notifying(isNotifying_, true);
    Q_EMIT changed(change);
}

/// Replaces the state and sends `changed`. If the current step was removed, the one that has taken its place
/// becomes current.
void Session::setState(State state) {
    const Steps& steps = state.document.steps;
    if (state.current != StepId::None && !state.document.find(state.current)) {
        const int place =
            std::min(std::max(state_.document.indexOf(state_.current), 0), int(steps.size()) - 1);
        state.current = place < 0 ? StepId::None : steps[place].id;
    }
    if (state.current != state_.current && state.current != StepId::None) lastEdited_ = state.current;
    // A view belongs to one version of one step.
    const Step *shown = state_.document.find(state_.current), *next = state.document.find(state.current);
    if (state.current != state_.current || (shown && shown->type != next->type)) view_ = nullptr;
    const DocumentChange change = changeBetween(state_.document, state.document);
    state_ = std::move(state);
    emitChanged(change);
}

Session::State Session::withoutPhoto(State state) const {
    if (state.document.source.file == photo_) state.document.source.file = nullptr;
    return state;
}

Session::State Session::withPhotoRestored(State state) const {
    if (!state.document.source) state.document.source.file = photo_;
    return state;
}

void Session::open(Document document, Origin origin, bool saved, History history) {
    if (!mayChange()) return;
    abandon();
    Q_EMIT aboutToReplaceDocument();
    deferredEdits_.clear();
    makeStepIdsUnique(document.steps);
    document.source = withDevelopment(document.source);
    photo_ = document.source.file;
    const bool isPlainPhoto = !origin.file.empty() && !origin.isProject && !document.photo().highDynamicRange;
    const StepId shown = isPlainPhoto || document.steps.empty() ? StepId::None : document.steps.back().id;
    state_ = {std::move(document), shown};
    history_ = std::move(history);
    if (const State* last = history_.currentState()) {
        if (const Document lastDocument = withPhotoRestored(*last).document;
            lastDocument.hash() == state_.document.hash()) {
            state_.document = lastDocument;  // Its steps have the ids that the history knows.
            if (!lastDocument.find(shown)) state_.current = StepId::None;
        } else {
            history_.push({tr("Synced or changed elsewhere"), *last, withoutPhoto(state_)});
        }
    }
    lastEdited_ = state_.current;
    isAutosaved_ = false;
    view_ = nullptr;
    origin_ = std::move(origin);
    savedHash_ = saved ? state_.document.hash() : Hash();
    const QScopedValueRollback notifying(isNotifying_, true);
    Q_EMIT opened();
    Q_EMIT changed(changeBetween({}, state_.document));
}

void Session::markSaved(const Document& written, const Path& project) {
    // A project that is saved from an autosaved photo is only a copy: the work goes on in the sidecar.
    if (isAutosaved_ || written.source.file != source().file) return;
    savedHash_ = written.hash();
    origin_ = {project, true};
    emitChanged();
}

void Session::setAutosaved(bool autosaved, Hash savedHash) {
    savedHash_ = savedHash;
    if (std::exchange(isAutosaved_, autosaved) != autosaved) emitChanged();
}

std::optional<Step> Session::step(StepId id) const {
    const Step* found = state_.document.find(id);
    return found ? std::optional(*found) : std::nullopt;
}

QString Session::name() const {
    if (!isOpen()) return {};
    return origin_.file.empty() ? toQt(source()->name) : fromPath(origin_.file.filename());
}

void Session::setCurrent(StepId id) {
    if (id == state_.current || !mayChange()) return;
    abandon();
    setState({state_.document, id});
}

bool Session::goToStep(std::string_view key) {
    const auto isOfKind = [&](const Step& each) { return isA(each, key); };
    if (const std::optional<Step> current = currentStep(); current && isOfKind(*current)) return true;
    const Steps& steps = state_.document.steps;
    const auto last = std::find_if(steps.rbegin(), steps.rend(), isOfKind);
    if (last == steps.rend()) return false;
    setCurrent(last->id);
    return true;
}

void Session::setView(const View* view) {
    if (!mayChange()) return;
    view_ = view;
    emitChanged();
}

void Session::preview(const Change& change, std::optional<StepId> newCurrent) {
    if (!isOpen() || !mayChange()) return;
    State next{state_.document, newCurrent.value_or(state_.current)};
    change(next.document);
    const auto isOverfull = [](const Step& step) { return std::ssize(step.attached()) > kMostAttached; };
    const bool hasTooMany = std::ssize(next.document.steps) > kMostSteps;
    if (hasTooMany || std::ranges::any_of(next.document.steps, isOverfull)) {
        abandon();
        Q_EMIT refused(hasTooMany ? tr("A photo can have at most %1 steps.").arg(kMostSteps)
                                  : tr("An object can have at most %1 steps.").arg(kMostAttached));
        return;
    }
    makeStepIdsUnique(next.document.steps);
    if (!beforeGesture_) beforeGesture_ = state_;
    setState(std::move(next));
}

void Session::previewStep(StepId id, const StepChange& change) {
    std::optional<Step> edited = step(id);
    if (!edited) return;
    lastEdited_ = id;
    preview([&](Document& document) {
        edited->enabled = true;
        change(*edited);
        edited->id = id;
        document.replace(*edited);
    });
}

StepId Session::previewNewStep(Step step, std::optional<StepGroup> group) {
    if (step.crops()) return previewNewSteps({std::move(step)});
    lastEdited_ = step.id = newStepId();
    preview([&](Document& document) { insertStep(document.steps, step, group); }, step.id);
    return step.id;
}

StepId Session::previewNewSteps(Steps steps) {
    Steps all = state_.document.steps;
    StepId last = state_.current;
    for (Step& step : steps) {
        const auto replaced = step.crops() ? std::ranges::find_if(all, &Step::crops) : all.end();
        last = step.id = replaced == all.end() ? newStepId() : replaced->id;
        if (step.crops()) std::erase_if(all, std::mem_fn(&Step::crops));
        all.insert(all.end() - (!all.empty() && all.back().crops() ? 1 : 0), std::move(step));
    }
    lastEdited_ = last;
    preview([&](Document& document) { document.steps = std::move(all); }, last);
    return last;
}

void Session::previewAttachedStep(StepId holder, const Step& step) {
    std::optional<Step> edited = this->step(holder);
    if (!edited) return;
    Steps attached = edited->attached();
    attached.push_back(step);
    lastEdited_ = step.id;
    preview([&](Document& document) { document.replace(edited->setAttached(std::move(attached))); }, step.id);
}

void Session::commit(const QString& description, const QString& value) {
    if (!beforeGesture_ || !mayChange()) return;
    State before = *std::exchange(beforeGesture_, std::nullopt);
    if (before.document.hash() != state_.document.hash())
        history_.push({.description = description,
                       .before = withoutPhoto(std::move(before)),
                       .after = withoutPhoto(state_),
                       .value = value});
    emitChanged();
    scheduleDeferredEdits();
}

void Session::abandon() {
    if (beforeGesture_ && !mayChange()) return;
    std::optional<State> before = std::exchange(beforeGesture_, std::nullopt);
    Q_EMIT abandoned();
    if (before) setState(*std::move(before));
    scheduleDeferredEdits();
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

void Session::whenIdle(std::function<void()> edit) {
    if (!inGesture() && !isNotifying_) return edit();
    deferredEdits_.push_back(std::move(edit));
    if (!inGesture()) scheduleDeferredEdits();
}

/// The edits run from the event loop, because whoever ended the gesture may be about to begin another.
void Session::scheduleDeferredEdits() {
    const auto run = [this] {
        for (auto& edit : std::exchange(deferredEdits_, {})) whenIdle(std::move(edit));
    };
    if (!deferredEdits_.empty()) QMetaObject::invokeMethod(this, run, Qt::QueuedConnection);
}

void Session::undo() {
    inGesture() ? abandon() : goToHistoryIndex(history_.index() - 1, true);
}

void Session::redo() {
    inGesture() ? abandon() : goToHistoryIndex(history_.index() + 1);
}

void Session::goToHistoryIndex(int index, bool undoing) {
    if (!mayChange()) return;
    abandon();
    index = std::clamp(index, 0, int(history_.entries().size()));
    std::optional<State> reached;
    while (history_.index() != index) {
        const bool back = index < history_.index();
        const auto direction = back ? History::Direction::Back : History::Direction::Forward;
        const History::Entry entry = history_.traverse(direction, undoing || !back);
        if (entry.externalEffect) entry.externalEffect(direction);
        reached = back ? entry.before : entry.after;
    }
    if (reached) setState(withPhotoRestored(*std::move(reached)));
}

void Session::recordExternalEdit(const QString& description,
                                 std::function<void(History::Direction)> externalEffect,
                                 const Change& change) {
    if (!mayChange()) return;
    abandon();
    State next = state_;
    if (change) change(next.document);
    history_.push({description, withoutPhoto(state_), withoutPhoto(next), std::move(externalEffect)});
    setState(std::move(next));
}

}  // namespace edgewise
