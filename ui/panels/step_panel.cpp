#include "ui/panels/step_panel.h"

#include <QApplication>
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
constexpr QMargins kPageMargins(12, 8, 12, 8);

QWidget* emptyPage() {
    QLabel* advice = plainLabel(StepPanel::tr("No steps yet. Choose Add to begin."), "quiet");
    advice->setAlignment(Qt::AlignTop);
    advice->setContentsMargins(kPageMargins);
    return advice;
}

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
    connect(&session, &Session::opened, this, [this] { shown_.reset(); });
    follow();
}

void StepPanel::addExtra(std::string_view stepKey, Slot slot, std::function<QWidget*(StepId)> make) {
    extras_.emplace(std::pair(stepKey, slot), std::move(make));
}

void StepPanel::addExtras(QBoxLayout& column, const StepType& type, Slot slot) {
    for (auto [extra, end] = extras_.equal_range({type.key, slot}); extra != end; ++extra)
        column.addWidget(extra->second(*shown_));
}

void StepPanel::whileShown(std::function<void(const Step&)> follower) {
    followers_.push_back(std::move(follower));
}

void StepPanel::follow() {
    const std::optional<Step> step = session_.currentStep();
    if (std::exchange(shown_, session_.currentId()) != session_.currentId()) {
        retirePage();
        setWidget(step ? makePage(*step) : emptyPage());
    }
    for (const auto& follower : followers_) follower(*step);
}

/// One of its controls may be the caller, so it is silenced now and deleted later.
void StepPanel::retirePage() {
    followers_.clear();
    if (!widget()) return;
    for (QObject* child : widget()->findChildren<QObject*>()) child->blockSignals(true);
    if (widget()->isAncestorOf(QApplication::focusWidget())) Q_EMIT focusGivenUp();
    takeWidget()->deleteLater();
}

QWidget* StepPanel::makePage(const Step& step) {
    const StepType* type = step.type;
    auto* page = new QWidget;
    QBoxLayout* column = tightColumn(page, kRowGap);
    column->setContentsMargins(kPageMargins);
    column->addWidget(plainLabel(translated(type->label), "heading"));
    if (!type->presets.empty()) {
        auto* presets = new PresetBox(session_, step);
        connect(presets, &PresetBox::failed, this, &StepPanel::failed);
        whileShown(std::bind_front(&PresetBox::follow, presets));
        column->addWidget(presets);
    }
    addExtras(*column, *type, Slot::Top);
    const auto addAttachments = [&](bool conditional) {
        for (const Attachment& attachment : type->attachments) {
            if (!attachment.label.empty() && attachment.implies.key.empty() != conditional)
                column->addWidget(attachmentRow(attachment));
        }
    };
    addAttachments(false);
    addParameters(*column, *type, Parameter::Place::Main);
    addAttachments(true);  // They come and go, so they stand below the choice that brings them.
    if (type->parameter("p") && type->parameter("p")->place == Parameter::Place::Main &&
        type->parameter("threshold")) {
        auto* plot = new WeightPlot;
        whileShown([plot](const Step& now) { plot->setFilter(now.number("p"), now.number("threshold")); });
        column->addWidget(plot);
    }
    if (!type->views.empty()) column->addWidget(viewRow(*type));

    addExtras(*column, *type, Slot::Bottom);

    auto* advanced = new QWidget(page);
    QBoxLayout* more = tightColumn(advanced, kRowGap);
    addParameters(*more, *type, Parameter::Place::Advanced);
    if (type->analyse)
        more->addWidget(control(opacityParameter(), &Step::opacity,
                                [](Step& edited, double value) { edited.opacity = value; }));
    if (more->count() > 0) column->addWidget(disclosureFor(advanced));
    column->addWidget(advanced);
    column->addStretch();
    return page;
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
    connect(control, &ParameterControl::moved, this, [this, set, id = *shown_](double value) {
        session_.previewStep(id, [&](Step& step) { set(step, value); });
    });
    connect(control, &ParameterControl::ended, this,
            [this, &parameter] { session_.commit(translated(parameter.label)); });
    connect(&session_, &Session::abandoned, control, &ParameterControl::letGo);
    whileShown([control, get, condition = parameter.shownWhen](const Step& step) {
        control->setValue(get(step));
        if (condition.key.empty()) return;
        // A row above the one that decides on it must stay, or that one would move from under the pointer.
        const bool isAbove =
            step.type->parameter(control->parameter().key) < step.type->parameter(condition.key);
        const bool matters = step[condition.key] == condition.value;
        isAbove ? control->setEnabled(matters) : control->setVisible(matters);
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
    connect(button, &QPushButton::clicked, this, [this, &attachment, id = *shown_] {
        chooseFile(this, translated(attachment.label),
                   attachment.decode == decodePicture ? pictureFilter() : QString(),
                   [this, &attachment, id](const QString& file) { attach(id, attachment.key, file); });
    });
    whileShown([=, this, &attachment](const Step& step) {
        const SharedAsset file = step.file(attachment.key);
        button->setText(file ? asMenuText(fontMetrics().elidedText(toQt(file->name), Qt::ElideMiddle, 160))
                             : tr("Choose…"));
        if (!attachment.implies.key.empty())
            row->setVisible(step[attachment.implies.key] == attachment.implies.value);
    });
    return row;
}

void StepPanel::attach(StepId id, std::string_view key, const QString& file) {
    const std::optional<Step> step = session_.step(id);
    if (!step) return;
    const auto work = [=, this, &attachment = *step->type->attachment(key),
                       size = session_.source()->picture.size()](const std::stop_token& stop,
                                                                 const Progress&) {
        const SharedAsset asset = readAsset(toPath(file), attachment.decode, stop);
        if (attachment.check) attachment.check(*asset, size);
        const auto edit = [=, this, &attachment] {
            session_.editStep(id, tr("Attach %1").arg(toQt(asset->name)),
                              [&](Step& target) { target.attach(attachment.key, asset); });
        };
        return [this, edit] { session_.whenAtRest(edit); };
    };
    tasks_.start(tr("Opening"), Tasks::Kind::Read, work);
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
        whileShown([=, this](const Step&) {
            if (session_.view() == view) button->setChecked(true);
        });
    };
    add(tr("Result"), tr("The photo with all its steps."), nullptr);
    for (const View& view : type.views) add(translated(view.label), translated(view.help), &view);
    return row;
}

}  // namespace edgewise
