#include "ui/session/session.h"

#include <QScopedValueRollback>

#include "core/document/registry.h"
#include "ui/base/qt_text.h"

namespace edgewise {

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
    if (state.current != StepId::None && !state.document.find(state.current)) {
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

Session::State Session::stored(State state) const {
    if (state.document.source.file == photo_) state.document.source.file = nullptr;
    return state;
}

Session::State Session::restored(State state) const {
    if (!state.document.source) state.document.source.file = photo_;
    return state;
}

void Session::open(Document document, Origin origin, bool saved, History history) {
    if (!mayChange()) return;
    abandon();
    Q_EMIT leaving();
    waiting_.clear();
    tellStepsApart(document.steps);
    document.source = withDevelopment(document.source);
    photo_ = document.source.file;
    const bool isPlainPhoto = !origin.file.empty() && !origin.isProject && !document.photo().highDynamicRange;
    const StepId shown = isPlainPhoto || document.steps.empty() ? StepId::None : document.steps.back().id;
    now_ = {std::move(document), shown};
    history_ = std::move(history);
    if (const State* last = history_.present()) {
        if (const Document left = restored(*last).document; left.hash() == now_.document.hash()) {
            now_.document = left;  // Its steps have the ids that the history knows.
            if (!left.find(shown)) now_.current = StepId::None;
        } else {
            history_.push({tr("Synced or changed elsewhere"), *last, stored(now_)});
        }
    }
    kept_ = false;
    view_ = nullptr;
    origin_ = std::move(origin);
    savedHash_ = saved ? now_.document.hash() : Hash();
    const QScopedValueRollback showing(showing_, true);
    Q_EMIT opened();
    Q_EMIT changed(changeBetween({}, now_.document));
}

void Session::markSaved(const Document& written, const Path& project) {
    if (kept_ || written.source.file != source().file) return;  // A kept photo's project is a copy.
    savedHash_ = written.hash();
    origin_ = {project, true};
    announce();
}

void Session::setAutosaved(bool kept, Hash latest) {
    savedHash_ = latest;
    if (std::exchange(kept_, kept) != kept) announce();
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
    touched_ = id;
    preview([&](Document& document) {
        edited->enabled = true;
        change(*edited);
        edited->id = id;
        document.replace(*edited);
    });
}

StepId Session::previewNewSteps(Steps steps, std::optional<StepId> newCurrent) {
    Steps all = now_.document.steps;
    StepId last = now_.current;
    for (Step& step : steps) {
        const auto replaced = step.crops() ? std::ranges::find_if(all, &Step::crops) : all.end();
        last = step.id = replaced == all.end() ? newStepId() : replaced->id;
        if (step.crops()) std::erase_if(all, std::mem_fn(&Step::crops));
        all.insert(all.end() - (!all.empty() && all.back().crops() ? 1 : 0), std::move(step));
    }
    touched_ = last;
    preview([&](Document& document) { document.steps = std::move(all); }, newCurrent.value_or(last));
    return last;
}

void Session::commit(const QString& description) {
    if (!before_ || !mayChange()) return;
    State before = *std::exchange(before_, std::nullopt);
    if (before.document.hash() != now_.document.hash())
        history_.push({description, stored(std::move(before)), stored(now_)});
    announce();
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
    inGesture() ? abandon() : goBackOrForthTo(history_.index() - 1, true);
}

void Session::redo() {
    inGesture() ? abandon() : goBackOrForthTo(history_.index() + 1);
}

void Session::goBackOrForthTo(int index, bool undoing) {
    if (!mayChange()) return;
    abandon();
    index = std::clamp(index, 0, int(history_.entries().size()));
    std::optional<State> reached;
    while (history_.index() != index) {
        const bool back = index < history_.index();
        const auto direction = back ? History::Direction::Back : History::Direction::Forward;
        const History::Entry entry = history_.pass(direction, undoing || !back);
        if (entry.aside) entry.aside(direction);
        reached = back ? entry.before : entry.after;
    }
    if (reached) show(restored(*std::move(reached)));
}

void Session::record(const QString& description, std::function<void(History::Direction)> aside,
                     const Change& change) {
    if (!mayChange()) return;
    abandon();
    State next = now_;
    if (change) change(next.document);
    history_.push({description, stored(now_), stored(next), std::move(aside)});
    show(std::move(next));
}

}  // namespace edgewise
