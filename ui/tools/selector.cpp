#include "ui/tools/selector.h"

#include <QBoxLayout>
#include <QToolButton>

#include "core/document/registry.h"
#include "ui/session/qt_text.h"
#include "ui/tools/options_bar.h"

namespace edgewise {
namespace {

Selection& selectionOf(Document& document, const Selector::Place& place) {
    if (place.target == Selector::Target::Selection) return document.selection;
    Step& step = document.steps.at(document.indexOf(place.step));
    return place.target == Selector::Target::Mask ? step.mask : step.selection("region");
}

bool endsWith(const Selection& selection, std::string_view shape) {
    return !selection.empty() && isA(selection.parts.back(), shape);
}

}  // namespace

Selector::Selector(Session& main, const Session& second) : main_(main), second_(second), focus_(&main) {
    connect(&second, &Session::changed, this, &Selector::changed);
    connect(&main, &Session::changed, this, [this] {
        previewing_ = previewing_ && main_.inGesture();
        if (main_.inGesture()) judging_ = !previewing_ && targetIn(main_) == Target::Mask;
        Q_EMIT changed();
    });
}

void Selector::change(const std::function<void(Settings&)>& change) {
    change(settings_);
    judging_ = false;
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

Selector::Place Selector::placeIn(const Session& session) const {
    const Target target = targetIn(session);
    return {session.isOpen() ? session.source()->hash : Hash(), target,
            target == Target::Selection ? StepId::None : session.currentId()};
}

Selection Selector::selectionIn(const Session& session) const {
    Document document = session.document();
    return std::move(selectionOf(document, placeIn(session)));
}

bool Selector::showsTint(const Session& session) const {
    const bool makesWay = &session == &main_ && !previewing_ && (judging_ || main_.inGesture());
    return settings_.tinted && !makesWay;
}

void Selector::preview(Session& session, const std::function<void(Selection&)>& change) {
    previewing_ = &session == &main_;
    session.preview([&](Document& document) { change(selectionOf(document, placeIn(session))); });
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
    edit(tr("Invert selection"), [](Selection& selection) {
        endsWith(selection, "invert") ? selection.parts.pop_back()
                                      : selection.parts.push_back(makePart("invert"));
        selection.grow = 0 - selection.grow;
    });
}

QWidget* Selector::makeBar() {
    using Kind = Parameter::Kind;
    auto* top = new OptionsBar;
    const auto showShape = top->addChoice(
        {{"wand", tr("Quick")},
         {"regions", tr("Regions")},
         {"select", tr("Lasso")},
         {"rectangle", tr("Rectangle")},
         {"ellipse", tr("Ellipse")},
         {"brush", tr("Soft brush")}},
        [this](int index) { change([=](Settings& s) { s.shape = Shape(index); }); }, true);
    const auto showMode = top->addChoice(
        {{{}, tr("New")}, {{}, tr("Add")}, {{}, tr("Subtract")}},
        [this](int index) { change([=](Settings& s) { s.mode = Mode(index); }); }, true);
    top->addButton({{}, tr("Invert")}, [this] { invert(); });
    top->addButton({{}, tr("Clear")}, [this] { clear(); });
    QToolButton* tinted = top->addToggle("eye", tr("Tint the selection"),
                                         [this](bool on) { change([=](Settings& s) { s.tinted = on; }); });

    auto* bottom = new OptionsBar;
    ParameterControl* size =
        bottom->addBrushSize([this](double value) { change([=](Settings& s) { s.size = value; }); });
    Parameter brushSoftness = makePart("brush").parameter("softness");
    brushSoftness.initial = settings_.softness;
    ParameterControl* softness =
        bottom->addControl(brushSoftness, [this](double value) { settings_.softness = value; });
    ParameterControl* regions =
        bottom->addControl({.key = "regions",
                            .label = "Regions",
                            .help = "From a few large regions to many small ones.",
                            .kind = Kind::Whole,
                            .least = 2,
                            .most = 200,
                            .initial = 12,
                            .logarithmic = true},
                           [this](double value) { change([=](Settings& s) { s.regions = int(value); }); });
    const auto addEditor = [&](const Parameter& parameter,
                               const std::function<void(Selection&, double)>& set) {
        ParameterControl* control = bottom->addControl(parameter, [=, this](double value) {
            preview(*focus_, [&](Selection& selection) { set(selection, value); });
        });
        connect(control, &ParameterControl::ended, this,
                [=, this] { focus_->commit(translated(control->parameter().label)); });
        for (const Session* session : {&std::as_const(main_), &second_})
            connect(session, &Session::abandoned, control, &ParameterControl::letGo);
        return control;
    };
    ParameterControl* reach =
        addEditor(makePart("quick").parameter("reach"), [this](Selection& selection, double value) {
            settings_.reach = value;
            if (endsWith(selection, "quick")) selection.parts.back().set("reach", value);
        });
    ParameterControl* grow =
        addEditor(growParameter(), [](Selection& selection, double value) { selection.grow = value; });
    ParameterControl* feather =
        addEditor(featherParameter(), [](Selection& selection, double value) { selection.feather = value; });

    auto* bar = new QWidget;
    auto* column = new QVBoxLayout(bar);
    column->setContentsMargins(0, 0, 0, 0);
    column->setSpacing(0);
    column->addWidget(top);
    column->addWidget(bottom);
    const auto follow = [=, this] {
        const Shape shape = settings_.shape;
        showShape(int(shape));
        showMode(int(settings_.mode));
        tinted->setChecked(showsTint(*focus_));
        size->setValue(settings_.size);
        size->setVisible(shape == Shape::Quick || shape == Shape::Brush);
        reach->setVisible(shape == Shape::Quick);
        softness->setVisible(shape == Shape::Brush);
        regions->setVisible(shape == Shape::Regions);
        const Selection selection = selectionIn(*focus_);
        if (endsWith(selection, "quick")) settings_.reach = selection.parts.back()["reach"];
        reach->setValue(settings_.reach);
        grow->setValue(selection.grow);
        feather->setValue(selection.feather);
        for (QWidget* control : {grow, feather}) control->setEnabled(!selection.empty());
    };
    connect(this, &Selector::changed, bar, follow);
    follow();
    return bar;
}

}  // namespace edgewise
