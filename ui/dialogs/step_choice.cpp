#include "ui/dialogs/step_choice.h"

#include <QFormLayout>
#include <QLabel>

#include "core/document/transfer.h"
#include "ui/base/qt_text.h"
#include "ui/panels/widgets.h"
#include "ui/session/step_title.h"

namespace edgewise {

StepChoiceDialog::StepChoiceDialog(QWidget* parent, const QString& title, const QString& verb,
                                   const QString& effect, Edits edits)
    : FormDialog(parent, title, verb), edits_(std::move(edits)), list_(new QListWidget) {
    constexpr int kStepRowHeight = 26;
    std::erase_if(edits_.steps, isPlaceholder);
    Steps rows = edits_.steps;
    if (edits_.development) rows.insert(rows.begin(), *edits_.development);
    for (const Step& step : rows) {
        QStringList caption{titleOf(step)};
        if (edits_.development && step.id == edits_.development->id)
            caption << tr("exposure, white balance and lens; to raw files only");
        if (!step.mask.empty()) caption << tr("masked");
        if (!step.enabled) caption << tr("off");
        if (isPhotoSpecific(step)) caption << tr("made for one photo");
        auto* item = new QListWidgetItem(caption.join("  ·  "), list_);
        item->setSizeHint({0, kStepRowHeight});
        item->setFlags(Qt::ItemIsEnabled | Qt::ItemIsUserCheckable);
        item->setCheckState(isPhotoSpecific(step) ? Qt::Unchecked : Qt::Checked);
    }
    list_->setAccessibleName(tr("Steps to take"));
    list_->setFixedHeight(std::clamp(list_->count(), 3, 10) * kStepRowHeight + 6);
    form().addRow(tr("&Steps"), list_);
    QString advice = effect + " " + tr("Radii follow each photo's size.");
    if (std::ranges::any_of(rows, isPhotoSpecific))
        advice += " " + tr("Spots, strokes, painted masks and the crop would land in the same places, "
                           "whatever is there.");
    QLabel* note = plainLabel(advice, "quiet");
    note->setWordWrap(true);
    form().addRow(QString(), note);
}

void StepChoiceDialog::submit() {
    Edits ticked{.size = edits_.size};
    int row = 0;
    const auto isNextTicked = [&] { return list_->item(row++)->checkState() == Qt::Checked; };
    if (edits_.development && isNextTicked()) ticked.development = edits_.development;
    for (const Step& step : edits_.steps) {
        if (isNextTicked()) ticked.steps.push_back(step);
    }
    if (ticked.steps.empty() && !ticked.development) throw Error(tr("Tick at least one step.").toStdString());
    Q_EMIT chosen(ticked);
    finish();
}

}  // namespace edgewise
