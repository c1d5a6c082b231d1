#include "ui/panels/step_panel.h"

#include <QBoxLayout>
#include <QButtonGroup>
#include <QLabel>
#include <QPushButton>
#include <QSettings>
#include <QToolButton>

#include "ui/panels/parameter_control.h"
#include "ui/panels/preset_box.h"
#include "ui/panels/weight_plot.h"
#include "ui/panels/widgets.h"
#include "ui/session/qt_text.h"

namespace edgewise {
namespace {

constexpr int kRowGap = 7;

QToolButton* disclosureFor(QWidget* section) {
    auto* button = new QToolButton;
    button->setObjectName("advanced");
    button->setText(StepPanel::tr("Advanced"));
    button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    button->setCheckable(true);
    const auto show = [=](bool open) {
        section->setVisible(open);
        button->setIcon(themedIcon(open ? "down" : "right"));
        QSettings().setValue("advanced", open);
    };
    button->setChecked(QSettings().value("advanced").toBool());
    show(button->isChecked());
    QObject::connect(button, &QToolButton::toggled, section, show);
    return button;
}

}  // namespace

StepPanel::StepPanel(Session& session, Tasks& tasks) : session_(session), tasks_(tasks) {
    setWidgetResizable(true);
    setFrameShape(QFrame::NoFrame);
    setFocusPolicy(Qt::NoFocus);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    connect(&session, &Session::changed, this, &StepPanel::follow);
    build(nullptr);
}

void StepPanel::addExtra(std::string_view stepKey, Slot slot, std::function<QWidget*()> make) {
    extras_.emplace(std::pair(stepKey, slot), std::move(make));
}

void StepPanel::addExtras(QBoxLayout& column, Slot slot) {
    for (auto [extra, end] = extras_.equal_range({type_->key, slot}); extra != end; ++extra)
        column.addWidget(extra->second());
}

void StepPanel::follow() {
    const Step* step = session_.currentStep();
    if (const StepType* type = step ? step->type : nullptr; type != type_) build(type);
    if (!step) return;
    for (const auto& follower : followers_) follower(*step);
}

void StepPanel::build(const StepType* type) {
    type_ = type;
    followers_.clear();
    if (QWidget* old = takeWidget()) {  // One of its controls may be the caller.
        for (QObject* child : old->findChildren<QObject*>()) child->blockSignals(true);
        old->deleteLater();
    }
    auto* page = new QWidget;
    QBoxLayout* column = tightColumn(page, kRowGap);
    column->setContentsMargins(12, 8, 12, 8);
    if (!type) {
        QLabel* advice = plainLabel(tr("No steps yet. Choose Add to begin."), "quiet");
        column->addWidget(advice, 1, Qt::AlignTop);
        return setWidget(page);
    }
    column->addWidget(plainLabel(translated(type->label), "heading"));
    if (!type->presets.empty()) {
        auto* presets = new PresetBox(session_, *type);
        connect(presets, &PresetBox::failed, this, &StepPanel::failed);
        followers_.emplace_back([presets](const Step& step) { presets->follow(step); });
        column->addWidget(presets);
    }
    addExtras(*column, Slot::Top);
    for (const Attachment& attachment : type->attachments) {
        if (!attachment.label.empty()) column->addWidget(attachmentRow(attachment));
    }
    addParameters(*column, *type, Parameter::Place::Main);
    if (type->parameter("p") && type->parameter("p")->place == Parameter::Place::Main &&
        type->parameter("threshold")) {
        auto* plot = new WeightPlot;
        followers_.emplace_back(
            [plot](const Step& step) { plot->setFilter(step.number("p"), step.number("threshold")); });
        column->addWidget(plot);
    }
    if (!type->views.empty()) column->addWidget(viewRow(*type));

    addExtras(*column, Slot::Bottom);

    auto* advanced = new QWidget(page);
    QBoxLayout* more = tightColumn(advanced, kRowGap);
    addParameters(*more, *type, Parameter::Place::Advanced);
    if (type->analyse)
        more->addWidget(control(opacityParameter(), &Step::opacity,
                                [](Step& step, double value) { step.opacity = value; }));
    if (more->count() > 0) column->addWidget(disclosureFor(advanced));
    column->addWidget(advanced);
    column->addStretch();
    setWidget(page);
}

void StepPanel::addParameters(QBoxLayout& column, const StepType& type, Parameter::Place place) {
    for (const Parameter& parameter : type.parameters) {
        if (parameter.place != place) continue;
        const std::string_view key = parameter.key;
        column.addWidget(control(
            parameter, [key](const Step& step) { return step[key]; },
            [key](Step& step, double value) { step.set(key, value); }));
    }
}

QWidget* StepPanel::control(const Parameter& parameter, const std::function<double(const Step&)>& get,
                            const std::function<void(Step&, double)>& set) {
    auto* control = new ParameterControl(parameter);
    connect(control, &ParameterControl::moved, this,
            [this, set](double value) { session_.previewStep([&](Step& step) { set(step, value); }); });
    connect(control, &ParameterControl::ended, this,
            [this, &parameter] { session_.commit(translated(parameter.label)); });
    connect(&session_, &Session::abandoned, control, &ParameterControl::letGo);
    followers_.emplace_back([control, get, condition = parameter.shownWhen](const Step& step) {
        control->setValue(get(step));
        if (!condition.key.empty()) control->setVisible(step[condition.key] == condition.value);
    });
    return control;
}

QWidget* StepPanel::attachmentRow(const Attachment& attachment) {
    QWidget* row = labelledRow(translated(attachment.label));
    auto* button = new QPushButton;
    button->setAccessibleName(translated(attachment.label));
    button->setToolTip(asToolTip(translated(attachment.help)));
    button->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    static_cast<QBoxLayout*>(row->layout())->addWidget(button, 1);
    connect(button, &QPushButton::clicked, this, [this, &attachment] {
        chooseFile(this, translated(attachment.label),
                   attachment.decode == decodePicture ? pictureFilter() : QString(),
                   [this, &attachment](const QString& file) { attach(attachment.key, file); });
    });
    followers_.emplace_back([=, this, &attachment](const Step& step) {
        const SharedAsset file = step.file(attachment.key);
        button->setText(file ? asMenuText(fontMetrics().elidedText(toQt(file->name), Qt::ElideMiddle, 160))
                             : tr("Choose…"));
        if (!attachment.implies.key.empty())
            row->setVisible(step[attachment.implies.key] == attachment.implies.value);
    });
    return row;
}

void StepPanel::attach(std::string_view key, const QString& file) {
    if (!type_ || !type_->attachment(key)) return;
    const Attachment& attachment = *type_->attachment(key);
    const int index = session_.currentIndex();
    const Size size = session_.document().photo().size();
    tasks_.start(tr("Opening"), Tasks::Kind::Read,
                 [=, this, &attachment](const std::stop_token& stop, const Progress&) {
                     const SharedAsset asset = readAsset(toPath(file), attachment.decode, stop);
                     if (attachment.check) attachment.check(*asset, size);
                     return [=, this, &attachment] {
                         session_.setCurrent(index);
                         if (!type_ || type_->attachment(attachment.key) != &attachment) return;
                         session_.editStep(tr("Attach %1").arg(toQt(asset->name)),
                                           [&](Step& step) { step.attach(attachment.key, asset); });
                     };
                 });
}

QWidget* StepPanel::viewRow(const StepType& type) {
    QWidget* row = labelledRow(tr("Show"));
    auto* group = new QButtonGroup(row);
    const auto add = [&](const QString& text, const QString& help, const View* view) {
        QToolButton* button = addSegment(*row, text);
        button->setToolTip(help);
        button->setCheckable(true);
        group->addButton(button);
        connect(button, &QToolButton::clicked, this, [this, view] { session_.setView(view); });
        followers_.emplace_back([=, this](const Step&) {
            if (session_.view() == view) button->setChecked(true);
        });
    };
    add(tr("Result"), tr("The photo with all its steps."), nullptr);
    for (const View& view : type.views) add(translated(view.label), translated(view.help), &view);
    return row;
}

}  // namespace edgewise
