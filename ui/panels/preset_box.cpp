#include "ui/panels/preset_box.h"

#include <QComboBox>
#include <QHBoxLayout>
#include <QInputDialog>
#include <QMenu>
#include <QToolButton>
#include <QUrl>

#include "core/document/update.h"
#include "core/storage/project.h"
#include "core/storage/recipe.h"
#include "ui/base/preferences.h"
#include "ui/base/qt_text.h"
#include "ui/panels/widgets.h"

namespace edgewise {
namespace {

QDir presetFolder(const StepType& type) {
    return dataFolder("presets/" + toQt(type.key));
}

/// Copies the parameters that make up a preset. Files, strokes and whatever else is placed on the canvas
/// belong to one photo, and are left out.
void copyLook(const Step& from, Step& to) {
    for (const Parameter& parameter : from.type->parameters) {
        if (parameter.isText() && parameter.place != Parameter::Place::Canvas)
            to.set(parameter.key, from.value(parameter.key));
    }
}

}  // namespace

PresetBox::PresetBox(Session& session, const Step& step)
    : session_(session), step_(step.id), type_(*step.type), list_(new QComboBox) {
    list_->setObjectName("preset");
    list_->setAccessibleName(tr("Preset"));
    list_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    connect(list_, &QComboBox::activated, this, [this](int index) {
        if (index >= 0)
            session_.editStep(step_, tr("Preset %1").arg(entries_[index].name), entries_[index].apply);
    });

    QToolButton* more = iconButton("more", tr("Your presets"));
    auto* menu = new QMenu(more);
    menu->addAction(tr("Save as preset…"), this, &PresetBox::askForName);
    remove_ = menu->addAction(tr("Delete this preset…"), this, [this] {
        const Entry entry = entries_.at(list_->currentIndex());
        const auto remove = [this, entry] {
            QFile::remove(entry.file);
            load();
        };
        ask(this, tr("Delete the preset “%1”?").arg(entry.name), tr("This cannot be undone."),
            {{tr("Delete"), remove, true}});
    });
    more->setMenu(menu);
    more->setPopupMode(QToolButton::InstantPopup);

    QWidget* row = labelledRow(tr("Preset"));
    list_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    row->layout()->addWidget(list_);
    row->layout()->addWidget(more);
    tightColumn(this)->addWidget(row);
    load();
}

void PresetBox::load() {
    const Size photo = session_.sizeFor(step_);
    entries_ = {{tr("Default"), [=](Step& step) { copyLook(Step(*step.type).start(photo), step); }}};
    for (const Preset& preset : type_.presets) {
        if (preset.isListed)
            entries_.push_back(
                {translated(preset.name), [&preset, photo](Step& step) { step.apply(preset, photo); }});
    }
    for (const QFileInfo& file : presetFolder(type_).entryInfoList({"*.json"}, QDir::Files | QDir::Hidden)) {
        try {
            const Steps steps = readRecipe(toPath(file.filePath())).steps;
            if (steps.size() != 1 || steps[0].type->key != type_.key) {
                throw FileError(toPath(file.filePath()), "must hold one " + std::string(type_.key) + " step");
            }
            // A preset must look as it did when saved, so it switches the step to its own version.
            const auto apply = [look = steps[0]](Step& step) {
                if (step.type != look.type) step = asVersion(step, *look.type);
                copyLook(look, step);
            };
            entries_.push_back(
                {QUrl::fromPercentEncoding(file.completeBaseName().toUtf8()), apply, file.filePath()});
        } catch (const Error& failure) {
            QMetaObject::invokeMethod(
                this, [this, message = toQt(failure.what())] { Q_EMIT failed(message); },
                Qt::QueuedConnection);
        }
    }
    list_->clear();
    for (const Entry& entry : entries_) list_->addItem(entry.name);
    if (const std::optional<Step> step = session_.step(step_)) follow(*step);
}

void PresetBox::follow(const Step& step) {
    Step defaults = step;
    copyLook(Step(type_), defaults);
    const auto lastThatGives = [&](const Step& start) {
        int index = int(entries_.size()) - 1;
        for (; index >= 0; --index) {
            Step trial = start;
            entries_[index].apply(trial);
            if (trial.type == step.type && trial.values() == step.values()) break;
        }
        return index;
    };
    // `matching` gives exactly the step's values when applied to the defaults. `contained` changes nothing
    // when applied to the step, which may differ in parameters that the preset does not set.
    const int matching = lastThatGives(defaults), contained = lastThatGives(step);
    if (matching >= 0) lastPresetName_ = matching > 0 ? entries_[matching].name : QString();
    const QString name = contained < 0 ? lastPresetName_ : entries_[contained].name;
    list_->setPlaceholderText(name.isEmpty() ? tr("Custom") : tr("%1, changed").arg(name));
    list_->setCurrentIndex(matching);
    remove_->setEnabled(matching >= 0 && !entries_[matching].file.isEmpty());
}

void PresetBox::askForName() {
    auto* dialog = new QInputDialog(this);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(tr("Save as preset"));
    dialog->setLabelText(tr("Name"));
    connect(dialog, &QInputDialog::textValueSelected, this, [this](const QString& typed) {
        const QString name = typed.trimmed();
        if (name.isEmpty()) return;
        if (list_->findText(name) <= std::ranges::count(type_.presets, true, &Preset::isListed))
            return saveAs(name);
        ask(this, tr("Replace the preset “%1”?").arg(name), tr("This cannot be undone."),
            {{tr("Replace"), [=, this] { saveAs(name); }, true}});
    });
    dialog->open();
}

void PresetBox::saveAs(const QString& name) {
    const std::optional<Step> step = session_.step(step_);
    if (!step) return;
    Step look(type_);
    copyLook(*step, look);
    try {
        const QString file = QString::fromUtf8(QUrl::toPercentEncoding(name, " ")) + ".json";
        writeFile(toPath(presetFolder(type_).filePath(file)), encodeRecipe({look}), Existing::Replace);
    } catch (const Error& failure) {
        Q_EMIT failed(toQt(failure.what()));
    }
    load();
}

}  // namespace edgewise
