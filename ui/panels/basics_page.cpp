#include "ui/panels/basics_page.h"

#include <QBoxLayout>
#include <QLabel>
#include <QToolButton>

#include "core/document/registry.h"
#include "core/document/step_order.h"
#include "core/render/renderer.h"
#include "core/steps/auto_tones.h"
#include "ui/base/qt_text.h"
#include "ui/panels/parameter_control.h"
#include "ui/panels/white_balance_controls.h"
#include "ui/panels/widgets.h"

namespace edgewise {
namespace {

/// The first step of type `kind` that has no mask.
std::optional<Step> basicStep(const Session& session, std::string_view kind) {
    const Steps steps = session.document().steps;
    const auto found = std::ranges::find_if(steps, [type = &registry().steps[kind]](const Step& step) {
        return step.type == type && step.mask.empty();
    });
    return found == steps.end() ? std::nullopt : std::optional(*found);
}

/// A raw file's development, unless it is an earlier version, whose edits had their basics in Adjust.
const Step* drivenDevelopment(const Source& source) {
    const Step* development = source.development.get();
    return development && development->type == &registry().developments["raw"] ? development : nullptr;
}

Hash drivenFile(const Source& source) {
    return drivenDevelopment(source) ? source->hash : Hash();
}

Step startingStep(const Session& session, std::string_view kind) {
    return makeStep(kind).start(session.source()->picture.size());
}

/// What the controls show while there is no step: the values at which it would change nothing.
Step neutralStep(const Session& session, std::string_view kind) {
    Step step = startingStep(session, kind);
    return kind == "detail" ? step.set("amount", 1) : step;
}

/// Previews `change` on the step that `basicStep` finds, or on a new step if there is none.
void previewBasic(Session& session, std::string_view kind, const Session::StepChange& change) {
    if (const std::optional<Step> step = basicStep(session, kind))
        return session.previewStep(step->id, change);
    Step added = startingStep(session, kind);
    change(added);
    session.preview([&](Document& document) { insertStep(document.steps, added); });
}

QToolButton* headingButton(const QString& text, const QString& help) {
    auto* button = new QToolButton;
    button->setText(text);
    button->setToolTip(asToolTip(help));
    button->setProperty("role", "segment");
    return button;
}

}  // namespace

BasicsPage::BasicsPage(Session& session, Tasks& tasks)
    : session_(session),
      tasks_(tasks),
      rawFile_(drivenFile(session.source())),
      column_(tightColumn(this, 5)) {
    column_->setContentsMargins(kPageMargins);
    QToolButton* automatic = headingButton(tr("Auto"), tr("Sets the tones for this photo."));
    connect(automatic, &QToolButton::clicked, this, &BasicsPage::setTonesAutomatically);
    addHeading("adjust", tr("Light and colour"))->insertWidget(1, automatic);
    const Source source = session.source();
    const Step* development = drivenDevelopment(source);
    for (const std::string_view key : {"exposure", "contrast", "highlights"}) {
        if (!development) {
            addControl("adjust", key);
            continue;
        }
        addDevelopmentControl({development->parameter(key),
                               [key](const Step& step) { return step.value(key); },
                               [key](Step& step, const Value& value) { step.set(key, value); }});
    }
    addControl("adjust", "shadows");
    if (development) {
        for (const StepControl& control : whiteBalanceControls(*development->type, source->picture)) {
            if (control.parameter.isNumeric()) addDevelopmentControl(control);
        }
    } else {
        addControl("adjust", "warmth");
    }
    addControl("adjust", "vibrance");
    column_->addSpacing(6);
    addHeading("detail", tr("Detail"));
    for (const std::string_view key : {"amount", "radius", "p"}) addControl("detail", key);
    column_->addStretch();
}

bool BasicsPage::matches(const Source& source) const {
    return drivenFile(source) == rawFile_;
}

void BasicsPage::follow() const {
    for (const auto& updater : updaters_) updater();
}

QBoxLayout* BasicsPage::addHeading(std::string_view kind, const QString& title) {
    const bool opensRaw = kind == "adjust" && drivenDevelopment(session_.source());
    const QString label =
        translated(opensRaw ? registry().developments["raw"].label : registry().steps[kind].label);
    QToolButton* more =
        headingButton(tr("More"), tr("All the controls and presets of the %1 step.").arg(label));
    more->setAccessibleName(tr("More of %1").arg(label));
    connect(more, &QToolButton::clicked, this, [=, this] {
        if (opensRaw) return session_.setCurrent(session_.source().development->id);
        if (const std::optional<Step> step = basicStep(session_, kind)) return session_.setCurrent(step->id);
        session_.abandon();
        session_.previewNewStep(startingStep(session_, kind));
        session_.commit(tr("Add %1").arg(label));
    });
    auto* row = new QHBoxLayout;
    column_->addLayout(row);
    row->addWidget(plainLabel(title, "heading"), 1);
    row->addWidget(more);
    return row;
}

void BasicsPage::addControl(std::string_view kind, std::string_view key) {
    const Step neutral = neutralStep(session_, kind);
    Parameter parameter = neutral.parameter(key);
    parameter.initial = neutral.value(key);
    auto* control = new ParameterControl(parameter);
    connect(control, &ParameterControl::moved, this, [=, this](const Value& value) {
        previewBasic(session_, kind, [&](Step& step) { step.set(key, value); });
    });
    control->commitTo(session_);
    updaters_.emplace_back(
        [=, this] { control->setValue(basicStep(session_, kind).value_or(neutral).value(key)); });
    column_->addWidget(control);
}

void BasicsPage::addDevelopmentControl(const StepControl& declared) {
    auto* control = new ParameterControl(declared.parameter);
    connect(control, &ParameterControl::moved, this, [this, set = declared.set](const Value& value) {
        session_.previewStep(session_.source().development->id, [&](Step& step) { set(step, value); });
    });
    control->commitTo(session_);
    updaters_.emplace_back([=, this] {
        const Step development = *session_.source().development;
        control->setValue(declared.get(development));
        control->setEnabled(development.uses(declared.parameter));
    });
    column_->addWidget(control);
}

void BasicsPage::setTonesAutomatically() {
    const std::optional<Step> adjust = basicStep(session_, "adjust");
    const Document given = session_.document().before(adjust ? adjust->id : StepId::None);
    const auto work = [given, &session = session_](const std::stop_token& stop, const Progress&) {
        RenderCache cache(0);
        Document before = given;
        const Step* development = drivenDevelopment(given.source);
        std::vector<Setting> developing;
        if (development) {
            Document scene{given.source};
            scene.replace(Step(*development).set({{"exposure", 0}, {"highlights", 0}, {"curve", "linear"}}));
            developing = automaticDevelopment(Renderer(scene, cache, {stop}).input());
            before.replace(Step(*development).set(developing));
        }
        const auto edit =
            [&session, developing, id = development ? development->id : StepId::None,
             tones = automaticTones(Renderer(before, cache, {stop}).input(), development != nullptr)] {
                session.previewStep(id, [&](Step& step) { step.set(developing); });
                previewBasic(session, "adjust", [&](Step& step) { step.set(tones); });
                session.commit(tr("Auto tones"));
            };
        return [&session, edit] { session.whenIdle(edit); };
    };
    tasks_.start(tr("Auto tones"), Tasks::Kind::Read, work);
}

}  // namespace edgewise
