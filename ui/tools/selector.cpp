#include "ui/tools/selector.h"

#include "core/document/registry.h"

namespace edgewise {
namespace {

Selection& selectionOf(Document& document, const Selector::Location& location) {
    if (location.target == Selector::Target::Selection) return document.selection;
    Step& step = document.steps.at(document.indexOf(location.step));
    return location.target == Selector::Target::Mask ? step.mask : step.selection("region");
}

bool endsWith(const Selection& selection, std::string_view shape) {
    return !selection.empty() && isA(selection.parts.back(), shape);
}

}  // namespace

Selector::Selector(Session& main, const Session& second) : main_(main), focus_(&main) {
    for (const Session* session : {&std::as_const(main), &second})
        connect(session, &Session::abandoned, this, &Selector::abandoned);
    connect(&second, &Session::changed, this, &Selector::changed);
    connect(&main, &Session::changed, this, [this] {
        previewing_ = previewing_ && main_.inGesture();
        if (main_.inGesture()) showingResult_ = !previewing_ && targetIn(main_) == Target::Mask;
        Q_EMIT changed();
    });
}

void Selector::change(const std::function<void(Settings&)>& change) {
    change(settings_);
    showingResult_ = false;
    Q_EMIT changed();
}

void Selector::setFocus(Session& session) {
    focus_ = &session;
    Q_EMIT changed();
}

Selector::Target Selector::targetIn(const Session& session) const {
    const std::optional<Step> step = session.currentStep();
    const bool exists =
        step && (settings_.target == Target::Mask ? step->type->analyse && session.isListed(step->id)
                                                  : isA(*step, "paste"));
    return exists ? settings_.target : Target::Selection;
}

Selector::Location Selector::locationIn(const Session& session) const {
    const Target target = targetIn(session);
    return {session.isOpen() ? session.source()->hash : Hash(), target,
            target == Target::Selection ? StepId::None : session.currentId()};
}

Selection Selector::selectionIn(const Session& session) const {
    Document document = session.document();
    return std::move(selectionOf(document, locationIn(session)));
}

bool Selector::showsTint(const Session& session) const {
    const bool isSuppressed = &session == &main_ && !previewing_ && (showingResult_ || main_.inGesture());
    return settings_.tinted && !isSuppressed && targetIn(session) != Target::PastedRegion;
}

void Selector::preview(Session& session, const std::function<void(Selection&)>& change) {
    previewing_ = &session == &main_;
    session.preview([&](Document& document) { change(selectionOf(document, locationIn(session))); });
}

void Selector::edit(const QString& description, const std::function<void(Selection&)>& change) {
    focus_->abandon();
    preview(*focus_, change);
    focus_->commit(description);
    Q_EMIT changed();
}

void Selector::selectAll() {
    edit(tr("Select all"), [](Selection& selection) { selection = selectEverything(); });
}

void Selector::clear() {
    edit(tr("Deselect"), [](Selection& selection) { selection = {}; });
}

void Selector::invert() {
    edit(tr("Invert selection"), [](Selection& selection) { selection = inverted(selection); });
}

Selection inverted(Selection selection) {
    endsWith(selection, "invert") ? selection.parts.pop_back()
                                  : selection.parts.push_back(makePart("invert"));
    selection.grow = 0 - selection.grow;
    return selection;
}

SelectionPart* lastPart(Selection& selection, std::string_view shape) {
    const auto found = std::find_if(selection.parts.rbegin(), selection.parts.rend(),
                                    [&](const SelectionPart& part) { return isA(part, shape); });
    return found == selection.parts.rend() ? nullptr : &*found;
}

SelectionPart& finalMatte(Selection& selection) {
    return endsWith(selection, "matte") ? selection.parts.back()
                                        : selection.parts.emplace_back(makePart("matte"));
}

}  // namespace edgewise
