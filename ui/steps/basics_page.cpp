#include "ui/steps/basics_page.h"

#include <QBoxLayout>
#include <QToolButton>

#include "core/development/raw.h"
#include "core/document/registry.h"
#include "core/document/step_order.h"
#include "core/steps/adjust.h"
#include "core/steps/auto_tones.h"
#include "core/steps/detail.h"
#include "ui/base/qt_text.h"
#include "ui/panels/parameter_control.h"
#include "ui/panels/white_balance_controls.h"
#include "ui/steps/picking.h"

namespace edgewise {
namespace {

using Role = BasicsPage::Role;

/// The names of Basics' two Detail steps. They keep the two apart wherever their radii are dragged.
constexpr std::string_view kClarityName = "Clarity", kSharpenName = "Sharpen";

const Step* drivenDevelopment(const Source& source) {
    return holdsBasics(source.development.get()) ? source.development.get() : nullptr;
}

Hash drivenFile(const Source& source) {
    return drivenDevelopment(source) ? source->hash : Hash();
}

std::optional<Role> roleOf(const Step& step) {
    if (!step.mask.empty() || step.type != registry().steps.newest(step.type->key)) return std::nullopt;
    if (isA(step, "adjust")) return Role::Adjust;
    if (isA(step, "denoise")) return Role::Noise;
    if (!isA(step, "detail")) return std::nullopt;
    const bool sharpens = step.name != kClarityName && step["amount"] >= 1 &&
                          (step.name == kSharpenName || step["radius"] <= kWidestSharpening);
    return sharpens ? Role::Sharpen : Role::Clarity;
}

/// A new step for the role, which changes nothing yet.
Step neutralStep(Role role, Size photo) {
    if (role == Role::Adjust) return makeStep("adjust");
    if (role == Role::Noise) return makeStep("denoise").set({{"luminance", 0}, {"colour", 0}});
    Step detail = makeStep("detail");
    const std::string_view preset = role == Role::Clarity ? "Clarity" : "Fine sharpen";
    return detail.apply(*std::ranges::find(detail.type->presets, preset, &Preset::name), photo)
        .set("amount", 1);
}

/// The first step of the document that has the role, or else a neutral one that is not in it.
Step stepFor(Role role, const Document& document) {
    if (role == Role::Development) return *document.source.development;
    const auto found = std::ranges::find(document.steps, role, roleOf);
    return found == document.steps.end() ? neutralStep(role, document.photo().size()) : *found;
}

/// The document whose result is the input of the role's step, whether that exists yet or not.
Document inputFor(Role role, Document document) {
    const Step step = stepFor(role, document);
    if (!document.find(step.id)) insertStep(document.steps, step);
    return document.before(step.id);
}

void previewBasic(Session& session, Role role, const Session::StepChange& change) {
    Step step = stepFor(role, session.document());
    if (step.name.empty() && isA(step, "detail"))
        step.name = role == Role::Sharpen ? kSharpenName : kClarityName;
    change(step);
    step.enabled = true;
    if (!session.step(step.id))
        session.preview([&](Document& document) { insertStep(document.steps, step); });
    session.previewStep(step.id, [&](Step& old) { old = step; });
}

}  // namespace

BasicsPage::BasicsPage(const EditorContext& context)
    : workspace_(context.workspace), session_(context.workspace.session), tools_(context.tools) {
    tightColumn(this)->setContentsMargins(kPageMargins);
    connect(&session_, &Session::changed, this, &BasicsPage::follow);
}

std::vector<QWidget*> BasicsPage::makeButtons() {
    QToolButton* picker = iconButton("eyedropper", tr("Pick a grey"));
    picker->setToolTip(tr("White balance: click something that should be grey or white"));
    makePicker(*picker, tools_, [this] { pickGrey(); });
    connect(&session_, &Session::changed, picker, [=, this] {
        picker->setEnabled(session_.isOpen() &&
                           !(drivenDevelopment(session_.source()) && session_.source()->picture.grey));
    });
    auto* automatic = new QToolButton;
    automatic->setText(tr("Auto"));
    automatic->setToolTip(tr("Sets the tones for this photo."));
    connect(automatic, &QToolButton::clicked, this, &BasicsPage::setTonesAutomatically);
    return {picker, automatic};
}

void BasicsPage::follow() {
    if (!session_.isOpen()) return;
    const Document document = session_.document();
    const Hash needed = drivenFile(document.source).add(document.photo().size().area());
    if (std::exchange(madeFor_, needed) != needed) makeControls();
    for (const auto& [role, updaters] : updaters_) {
        const Step step = stepFor(role, document);
        for (const auto& updater : updaters) updater(step);
    }
}

void BasicsPage::makeControls() {
    updaters_.clear();
    if (controls_) retire(controls_);
    tightColumn(controls_ = new QWidget);
    const Step* development = drivenDevelopment(session_.source());
    for (const std::string_view key : {"exposure", "contrast", "highlights", "shadows", "whites", "blacks"}) {
        const bool develops = development && development->type->parameter(key);
        addControl(
            develops ? Role::Development : Role::Adjust,
            plainControl(*(develops ? *development->type : registry().steps["adjust"]).parameter(key)));
    }
    addColourControls();
    addDetailControls();
    layout()->addWidget(controls_);
    controls_->show();
}

void BasicsPage::addColourControls() {
    static_cast<QBoxLayout*>(controls_->layout())->addSpacing(5);
    const Source source = session_.source();
    const StepType& adjust = registry().steps["adjust"];
    if (const Step* development = drivenDevelopment(source)) {
        for (const StepControl& control : whiteBalanceControls(*development->type, source->picture)) {
            if (control.parameter.isNumeric()) addControl(Role::Development, control);
        }
    } else {
        for (const std::string_view key : {"warmth", "tint"})
            addControl(Role::Adjust, plainControl(*adjust.parameter(key)));
    }
    for (const std::string_view key : {"vibrance", "saturation"})
        addControl(Role::Adjust, plainControl(*adjust.parameter(key)));
}

void BasicsPage::addDetailControls() {
    static_cast<QBoxLayout*>(controls_->layout())->addSpacing(5);
    const auto controlOf = [photo = session_.source()->picture.size()](Role role, std::string_view key) {
        const Step neutral = neutralStep(role, photo);
        StepControl control = plainControl(neutral.parameter(key));
        control.parameter.initial = neutral.value(key);
        return control;
    };
    const auto named = [](StepControl control, std::string_view key, std::string_view label,
                          std::string_view help) {
        std::tie(control.parameter.key, control.parameter.label, control.parameter.help) =
            std::tuple(key, label, help);
        return control;
    };
    addControl(Role::Clarity,
               named(controlOf(Role::Clarity, "amount"), "clarity", kClarityName,
                     "Strengthens or smooths texture up to the radius below, and spares edges."));
    for (const std::string_view key : {"radius", "p"})
        addControl(Role::Clarity, controlOf(Role::Clarity, key),
                   [](const Step& step) { return step["amount"] != 1; });
    StepControl sharpen = named(controlOf(Role::Sharpen, "amount"), "sharpen", kSharpenName,
                                "Strengthens the finest detail, but not noise. Judge it at 100%.");
    sharpen.parameter.least = sharpen.parameter.neutral;
    addControl(Role::Sharpen, sharpen);
    StepControl noise = named(controlOf(Role::Noise, "luminance"), "denoise", "Noise reduction",
                              "1 removes the grain and blotches that were measured. Judge it at 100%.");
    noise.set = [](Step& step, const Value& value) {
        // Colour noise goes along, unless it has been set apart on the step's own page.
        if (step["colour"] == step["luminance"]) step.set("colour", value);
        step.set("luminance", value);
    };
    addControl(Role::Noise, noise);
}

void BasicsPage::addControl(Role role, const StepControl& declared,
                            const std::function<bool(const Step&)>& matters) {
    auto* control = new ParameterControl(declared.parameter);
    connect(control, &ParameterControl::moved, this, [=, this, set = declared.set](const Value& value) {
        previewBasic(session_, role, [&](Step& step) { set(step, value); });
    });
    control->commitTo(session_);
    updaters_[role].emplace_back([=](const Step& step) {
        control->setValue(declared.get(step));
        control->setEnabled(step.enabled && step.uses(declared.parameter) && (!matters || matters(step)));
    });
    controls_->layout()->addWidget(control);
}

void BasicsPage::pickGrey() {
    session_.setCurrent(StepId::None);  // A pick shows the photo without the current step.
    const Role role = drivenDevelopment(session_.source()) ? Role::Development : Role::Adjust;
    const auto input = [=, this] {
        return PickedInput{inputFor(role, session_.document()), role == Role::Development};
    };
    edgewise::pickGrey(workspace_, tools_, input, [role, &session = session_](Rgb colour) {
        previewBasic(session, role, [&](Step& step) {
            role == Role::Adjust
                ? neutralise(step, colour)
                : balanceOnGrey(step, asKnownTo(*step.type, session.source()->picture.raw.value()), colour);
        });
        session.commit(tr("White balance"));
    });
}

void BasicsPage::setTonesAutomatically() {
    const auto work = [given = inputFor(Role::Adjust, session_.document()), &session = session_](
                          const std::stop_token& stop, const Progress&) {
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
                previewBasic(session, Role::Adjust, [&](Step& step) { step.set(tones); });
                session.commit(tr("Auto tones"));
            };
        return [&session, edit] { session.whenIdle(edit); };
    };
    workspace_.tasks.start(tr("Auto tones"), Tasks::Kind::Read, work);
}

}  // namespace edgewise
