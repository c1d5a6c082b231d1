#include "ui/tools/selector.h"

#include "core/document/registry.h"
#include "core/document/transfer.h"

namespace edgewise {
namespace {

void changeSelection(Document& document, const Selector::Location& location,
                     const std::function<void(Selection&)>& change) {
    if (location.target == Selector::Target::Selection) return change(document.selection);
    Step step = *document.find(location.step);
    change(location.target == Selector::Target::Mask ? step.mask : step.selection("region"));
    document.replace(step);
}

bool endsWith(const Selection& selection, std::string_view shape) {
    return !selection.empty() && isA(selection.parts.back(), shape);
}

/// Whether there is anything to see where the step acts, as far as its values tell.
bool hasEffect(Step step) {
    step.mask = {};

    return step.isRendered() && !isPlaceholder(step) &&
           !(step.type->startsNeutral && step.values() == Values(step.declared())) &&
           !(isA(step, "detail") && step["amount"] == 1);
}

}  // namespace

Selector::Selector(Session& main, const Session& second, ObjectPicker& objects)
    : objects_(objects), main_(main), focus_(&main) {
    for (const Session* session : {&std::as_const(main), &second})
        connect(session, &Session::abandoned, this, &Selector::abandoned);
    connect(&objects, &ObjectPicker::refreshed, this, &Selector::changed);
    connect(&objects, &ObjectPicker::modelUnusable, this, &Selector::changed);
    connect(&second, &Session::changed, this, &Selector::changed);
    connect(&main, &Session::changed, this, [this] {
        previewing_ = previewing_ && main_.inGesture();
        if (main_.inGesture()) showingResult_ = !previewing_ && targetIn(main_) == Target::Mask;
        Q_EMIT changed();
    });
}

void Selector::change(const std::function<void(Settings&)>& change) {
    showingResult_ = false;
    changeBrush(change);
}

void Selector::changeBrush(const std::function<void(Settings&)>& change) {
    change(settings_);
    Q_EMIT changed();
}

QString Selector::nameOf(Shape shape) {
    return std::array{tr("Object"),  tr("Quick"),     tr("Hair"),    tr("Regions"),    tr("Lasso"),
                      tr("Polygon"), tr("Rectangle"), tr("Ellipse"), tr("Soft brush"), tr("Linear"),
                      tr("Radial"),  tr("Lightness"), tr("Colour")}
        .at(int(shape));
}

QString Selector::nameOf(Region region) {
    return std::array{tr("Subject"), tr("Background"), tr("Sky")}.at(int(region));
}

void Selector::setFocus(Session& session) {
    if (std::exchange(focus_, &session) != &session) Q_EMIT changed();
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
    const Target target = targetIn(session);
    if (target == Target::Selection) return session.selection();
    return target == Target::Mask ? session.currentStep()->mask : session.currentStep()->selection("region");
}

Document Selector::sceneIn(const Session& session) const {
    const Location location = locationIn(session);
    const Source pasted =
        location.target == Target::PastedRegion ? session.currentStep()->file("source") : Source();
    return pasted ? Document{pasted} : session.document().scene(location.step);
}

std::pair<Selection, SelectionPart::Join> Selector::startOf(const Session& session, Selection selection,
                                                            Mode mode) const {
    using enum SelectionPart::Join;
    if (mode == Mode::New) selection.parts.clear();
    // No mask means all of the photo, so that is what there is to subtract from.
    if (mode == Mode::Subtract && selection.empty() && targetIn(session) == Target::Mask)
        selection = selectEverything();
    const SelectionPart::Join join = mode == Mode::Subtract                          ? Subtract
                                     : mode == Mode::Intersect && !selection.empty() ? Intersect
                                                                                     : Add;
    return {std::move(selection), join};
}

ObjectPicker::Request Selector::requestFor(const Session& session, ObjectHint hint, Mode mode) const {
    Selection selection;
    std::tie(selection, hint.join) = startOf(session, selectionIn(session), mode);
    hint.opensGaps = settings_.opensGaps;
    return {sceneIn(session), std::move(selection), std::move(hint)};
}

void Selector::pick(Session& session, const QString& way, const std::function<ObjectPicker::Request()>& ask,
                    const std::function<Selection(Selection)>& finish) {
    objects_.pick(
        session,
        [=, this, &session, location = locationIn(session)] {
            return session.isOpen() && location == locationIn(session) ? std::optional(ask()) : std::nullopt;
        },
        [=, this, &session](const Selection& result) {
            const Selection finished = finish(result);
            preview(session, [&](Selection& selection) { selection = finished; });
            session.commit(historyNameOf(way));
        });
}

void Selector::selectObject(Session& session, const ObjectHint& hint, Mode mode) {
    pick(session, nameOf(Shape::Object), [=, this, &session] { return requestFor(session, hint, mode); });
}

// The background is all but the subject. So subtracting it is intersecting with the subject, intersecting
// with it is subtracting the subject, and adding it is the inverse of what is unselected in the subject.
void Selector::selectRegion(Region region) {
    const ObjectHint hint{.kind = region == Region::Sky ? ObjectHint::Kind::Sky : ObjectHint::Kind::Subject};
    Session& session = *focus_;
    const auto isFresh = [this, &session, mode = settings_.mode] {
        const Selection now = selectionIn(session);
        return mode == Mode::New || (mode != Mode::Subtract && now.empty()) ||
               (mode == Mode::Add && now.hash() == lastRegion_);
    };
    const bool isBackground = region == Region::Background, adds = settings_.mode == Mode::Add;
    const auto ask = [=, this, &session, mode = settings_.mode] {
        ObjectPicker::Request request = requestFor(session, hint, isFresh() ? Mode::New : mode);
        if (!isBackground || isFresh()) return request;
        request.hint.join =
            mode == Mode::Intersect ? SelectionPart::Join::Subtract : SelectionPart::Join::Intersect;
        if (adds) request.selection = inverted(request.selection);
        return request;
    };
    pick(session, nameOf(region), ask, [=, this, &session](Selection result) {
        if (isBackground && (isFresh() || adds)) result = inverted(result);
        result.grow = selectionIn(session).grow;
        result.smooth = selectionIn(session).smooth;
        if (isFresh()) lastRegion_ = result.hash();
        return result;
    });
}

bool Selector::showsTint(const Session& session) const {
    const bool isSuppressed = &session == &main_ && !previewing_ && (showingResult_ || main_.inGesture());
    // What is pasted, and what it goes behind, show in the result.
    const bool showsItself = targetIn(session) == Target::PastedRegion ||
                             (targetIn(session) == Target::Mask && isA(*session.currentStep(), "paste") &&
                              settings_.display.style == MaskDisplay::Style::Tint);
    return settings_.tinted && !isSuppressed && !showsItself;
}

void Selector::preview(Session& session, const std::function<void(Selection&)>& change, bool paints) {
    const bool showsEffect = paints && settings_.display.style == MaskDisplay::Style::Tint &&
                             targetIn(session) == Target::Mask && hasEffect(*session.currentStep());
    previewing_ = &session == &main_ && !showsEffect;
    session.preview([&](Document& document) { changeSelection(document, locationIn(session), change); });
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
