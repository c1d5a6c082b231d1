#include "ui/dialogs/step_choice.h"

#include <QFormLayout>
#include <QLabel>
#include <QSettings>

#include "core/document/transfer.h"
#include "ui/base/qt_text.h"
#include "ui/panels/widgets.h"
#include "ui/session/step_title.h"

namespace edgewise {

namespace {

/// The settings key of the list of what was left unticked the last time.
constexpr const char* kWithheldKey = "sync/withheld";

QString nameInSettings(const Step& step, const SyncedSetting& setting) {
    return toQt(step.type->key) + "/" + toQt(setting.name);
}

}  // namespace

StepChoiceDialog::StepChoiceDialog(QWidget* parent, const QString& title, const QString& verb,
                                   const QString& effect, Edits edits)
    : FormDialog(parent, title, verb), edits_(std::move(edits)), list_(new QTreeWidget) {
    std::erase_if(edits_.steps, isPlaceholder);
    rows_ = edits_.steps;
    if (edits_.development) rows_.insert(rows_.begin(), *edits_.development);
    const QStringList withheld = QSettings().value(kWithheldKey).toStringList();
    for (const Step& step : rows_) {
        QStringList caption{titleOf(step)};

        if (!step.enabled) caption << tr("off");
        if (isPhotoSpecific(step)) caption << tr("made for one photo");
        auto* item = new QTreeWidgetItem(list_, {caption.join("  ·  ")});
        item->setFlags(Qt::ItemIsEnabled | Qt::ItemIsUserCheckable | Qt::ItemIsAutoTristate);
        const Qt::CheckState state = isPhotoSpecific(step) ? Qt::Unchecked : Qt::Checked;
        item->setCheckState(0, state);
        item->setSizeHint(0, {0, 23});
        for (const SyncedSetting& setting : syncedSettingsOf(step)) {
            auto* child = new QTreeWidgetItem(item, {translated(setting.label)});
            child->setFlags(Qt::ItemIsEnabled | Qt::ItemIsUserCheckable);
            child->setCheckState(0, step.mask.empty() && withheld.contains(nameInSettings(step, setting))
                                        ? Qt::Unchecked
                                        : state);
        }
        const bool holdsExposure = step.mask.empty() && step.type->parameter("exposure");
        item->setExpanded(holdsExposure || item->checkState(0) == Qt::PartiallyChecked);
    }
    list_->setAccessibleName(tr("Steps to take"));
    list_->setHeaderHidden(true);
    list_->setUniformRowHeights(true);
    list_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    resize(QSize(620, 640).boundedTo(parent->size() - QSize(0, 40)));
    form().addRow(tr("&Steps"), list_);
    QString advice = effect + " " + tr("Radii follow each photo's size.");
    if (std::ranges::any_of(rows_, isPhotoSpecific))
        advice += " " + tr("Spots, strokes, painted masks and the crop would land in the same places, "
                           "whatever is there.");
    QLabel* note = plainLabel(advice, "quiet");
    note->setWordWrap(true);
    form().addRow(QString(), note);
}

void StepChoiceDialog::submit() {
    Edits ticked{.size = edits_.size};
    QStringList withheld = QSettings().value(kWithheldKey).toStringList();
    for (int row = 0; row < std::ssize(rows_); ++row) {
        const QTreeWidgetItem& item = *list_->topLevelItem(row);
        const Step& step = rows_[row];
        if (item.checkState(0) == Qt::Unchecked) continue;
        if (edits_.development && row == 0) {
            ticked.development = edits_.development;
        } else {
            ticked.steps.push_back(step);
        }
        int child = 0;
        for (const SyncedSetting& setting : syncedSettingsOf(step)) {
            const bool isTicked = item.child(child++)->checkState(0) == Qt::Checked;
            if (!isTicked) withhold(ticked, step.id, setting);
            if (!step.mask.empty()) continue;
            withheld.removeAll(nameInSettings(step, setting));
            if (!isTicked) withheld << nameInSettings(step, setting);
        }
    }
    if (ticked.steps.empty() && !ticked.development) throw Error(tr("Tick at least one step.").toStdString());
    QSettings().setValue(kWithheldKey, withheld);
    Q_EMIT chosen(ticked);
    finish();
}

}  // namespace edgewise
