#include "ui/panels/step_page.h"

#include <QBoxLayout>
#include <QButtonGroup>
#include <QLabel>
#include <QPushButton>
#include <QSettings>
#include <QToolButton>

#include "core/document/update.h"
#include "ui/base/qt_text.h"
#include "ui/panels/parameter_control.h"
#include "ui/panels/preset_box.h"

namespace edgewise {
namespace {

constexpr int kRowGap = 4;

/// The Advanced button, which shows or hides `section`. Its state is saved for each kind of step.
QToolButton* disclosureFor(QWidget* section, const StepType& type) {
    const QString setting = "unfolded/" + toQt(type.key);
    auto* button = new QToolButton;
    button->setObjectName("advanced");
    button->setText(StepPage::tr("Advanced"));
    button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    button->setCheckable(true);
    const auto show = [=](bool open) {
        section->setVisible(open);
        button->setIcon(themedIcon(open ? "down" : "right"));
        QSettings().setValue(setting, open);
    };
    button->setChecked(QSettings().value(setting).toBool());
    show(button->isChecked());
    QObject::connect(button, &QToolButton::toggled, section, show);
    return button;
}

}  // namespace

StepPage::StepPage(Session& session, Tasks& tasks, const Step& step, const CustomRows& customRows)
    : session_(session), tasks_(tasks), id_(step.id), type_(*step.type), column_(tightColumn(this, kRowGap)) {
    const bool isMaskable = !step.changesGeometry() && session.isListed(id_);
    column_->setContentsMargins(kPageMargins);
    addUpdateOffer();
    if (!type_.presets.empty()) {
        auto* presets = new PresetBox(session_, step);
        connect(presets, &PresetBox::failed, this, &StepPage::failed);
        onStepChanged(std::bind_front(&PresetBox::follow, presets));
        add(presets);
    }
    customRows(*this, type_, Slot::Top);
    addParameters(*column_, Parameter::Place::Main);
    customRows(*this, type_, Slot::Bottom);
    for (const Parameter& reading : type_.readings) addReading(reading);
    if (!type_.views.empty()) addViews();
    if (isMaskable) customRows(*this, type_, Slot::Mask);

    auto* advanced = new QWidget(this);
    QBoxLayout* more = tightColumn(advanced, kRowGap);
    addParameters(*more, Parameter::Place::Advanced);
    if (isMaskable) {
        more->addWidget(control({opacityParameter(), &Step::opacity,
                                 [](Step& edited, const Value& value) { edited.opacity = value.number(); }}));
    }
    if (more->count() > 0) add(disclosureFor(advanced, type_));
    add(advanced);
}

void StepPage::follow(const Step& step) const {
    for (const auto& updater : updaters_) updater(step);
}

void StepPage::showFindings(const Findings& findings) const {
    for (const auto& [key, updater] : findingUpdaters_)
        updater(findings.contains(key) ? &findings.at(key) : nullptr);
}

void StepPage::onStepChanged(std::function<void(const Step&)> updater) {
    updaters_.push_back(std::move(updater));
}

void StepPage::onFinding(std::string_view key, std::function<void(const Finding*)> updater) {
    findingUpdaters_.emplace_back(key, std::move(updater));
}

void StepPage::add(QWidget* widget) {
    column_->addWidget(widget);
}

QWidget& StepPage::addRow(const QString& label) {
    QWidget* row = labelledRow(label);
    if (label.isEmpty()) delete row->findChild<QLabel*>();
    add(row);
    return *row;
}

void StepPage::addControl(std::string_view key) {
    add(control(plainControl(*type_.parameter(key))));
}

void StepPage::addAdvice(const QString& text, const std::function<bool(const Step&)>& needed) {
    QLabel* label = plainLabel(text, "advice");
    label->setWordWrap(true);
    add(label);
    onStepChanged([=](const Step& step) { label->setEnabled(needed(step)); });
}

void StepPage::addUpdateOffer() {
    QWidget& row = addRow(tr("Earlier version"));
    addButton(row, tr("Update"),
              [this] {
                  session_.editStep(id_, tr("Update %1").arg(translated(type_.label)),
                                    [](Step& step) { step = updated(step); });
              })
        ->setToolTip(
            asToolTip(tr("This edit looks as it did when it was saved. Update takes the newest method, "
                         "which may look different. You can undo it.")));
    onStepChanged([&row](const Step& step) { row.setVisible(isOutdated(step)); });
}

/// Adds rows for the scalar and file parameters. Other kinds are left to the step's custom rows and tools.
void StepPage::addParameters(QBoxLayout& column, Parameter::Place place) {
    for (const Parameter& parameter : type_.parameters) {
        if (parameter.place != place || !(parameter.isScalar() || parameter.kind == Parameter::Kind::File))
            continue;
        // A custom row may have placed this control already.
        if (findChild<ParameterControl*>(toQt(parameter.key))) continue;
        QWidget* row = parameter.isScalar() ? control(plainControl(parameter)) : fileRow(parameter);
        column.addWidget(row);
        if (parameter.shownWhen.key.empty()) continue;
        // A row above the control that it depends on is disabled and not hidden, or that control would move
        // from under the pointer.
        onStepChanged([row, &parameter,
                       isAbove = &parameter < type_.parameter(parameter.shownWhen.key)](const Step& step) {
            const bool isUsed = step.uses(parameter);
            isAbove ? row->setEnabled(isUsed) : row->setVisible(isUsed);
        });
    }
}

ParameterControl* StepPage::control(const StepControl& declared) {
    auto* control = new ParameterControl(declared.parameter);
    connect(control, &ParameterControl::moved, this, [this, set = declared.set](const Value& value) {
        session_.previewStep(id_, [&](Step& step) { set(step, value); });
    });
    control->commitTo(session_);
    onStepChanged([control, get = declared.get](const Step& step) { control->setValue(get(step)); });
    return control;
}

QWidget* StepPage::fileRow(const Parameter& parameter) {
    QWidget* row = labelledRow(translated(parameter.label));
    auto* button = new QPushButton;
    button->setAccessibleName(translated(parameter.label));
    button->setToolTip(asToolTip(translated(parameter.help)));
    button->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    static_cast<QBoxLayout*>(row->layout())->addWidget(button, 1);
    connect(button, &QPushButton::clicked, this, [this, &parameter] {
        chooseFile(window(), translated(parameter.label),
                   parameter.file.decode == decodePicture ? pictureFilter() : QString(),
                   std::bind_front(attachFile, std::ref(session_), std::ref(tasks_), id_, parameter.key));
    });
    onStepChanged([this, button, key = parameter.key](const Step& step) {
        const Source& file = step.file(key);
        button->setText(file ? asMenuText(fontMetrics().elidedText(toQt(file->name), Qt::ElideMiddle, 160))
                             : tr("Choose…"));
    });
    return row;
}

void StepPage::addReading(const Parameter& reading) {
    QWidget& row = addRow(translated(reading.label));
    QLabel* shown = plainLabel({}, "quiet");
    shown->setObjectName(toQt(reading.key) + "Reading");
    row.setToolTip(asToolTip(translated(reading.help)));
    static_cast<QBoxLayout*>(row.layout())->addWidget(shown, 1);
    onFinding(reading.key, [shown, &reading](const Finding* found) {
        shown->setText(
            found ? QString("%L1 %2").arg(std::get<double>(*found), 0, 'f', 2).arg(translated(reading.unit))
                  : "–");
    });
}

void StepPage::addViews() {
    QWidget& row = addRow(tr("Show"));
    auto* group = new QButtonGroup(&row);
    const auto addView = [&](const QString& text, const QString& help, const View* view) {
        QToolButton* button = addButton(row, text, [this, view] { session_.setView(view); });
        button->setToolTip(help);
        button->setCheckable(true);
        group->addButton(button);
        onStepChanged([=, this](const Step&) {
            if ((session_.currentId() == id_ ? session_.view() : nullptr) == view) button->setChecked(true);
        });
    };
    addView(tr("Result"), tr("The photo with all its steps."), nullptr);
    for (const View& view : type_.views) addView(translated(view.label), translated(view.help), &view);
}

void attachFile(Session& session, Tasks& tasks, StepId id, std::string_view key, const QString& file) {
    const std::optional<Step> step = session.step(id);
    if (!step || !step->type->parameter(key)) return;
    const auto work = [=, &session, &rules = step->parameter(key).file, size = session.sizeFor(id)](
                          const std::stop_token& stop, const Progress&) {
        const Source read = withDevelopment(readAsset(toPath(file), rules.decode, stop));
        if (rules.check) rules.check(*read.file, size);
        const auto edit = [=, &session] {
            session.editStep(id, StepPage::tr("Attach %1").arg(toQt(read->name)),
                             [&](Step& target) { target.attach(key, read); });
        };
        return [&session, edit] { session.whenIdle(edit); };
    };
    tasks.start(StepPage::tr("Opening"), Tasks::Kind::Read, work);
}

}  // namespace edgewise
