#include "ui/dialogs/merge_dialog.h"

#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>

#include "core/io/metadata/exposure_time.h"
#include "core/io/picture_writer.h"
#include "ui/panels/widgets.h"
#include "ui/session/qt_text.h"

namespace edgewise {

MergeDialog::MergeDialog(QWidget* parent, const std::vector<SharedAsset>& photos)
    : FormDialog(parent, tr("Merge exposures"), tr("Merge")) {
    form().addRow(plainLabel(
        tr("Exposure times in seconds. Those from the camera are given as at f/8 and ISO 100."), "quiet"));
    for (const SharedAsset& photo : photos) {
        const double seconds = cameraSettings(photo->picture.metadata).seconds;
        auto* field = new QLineEdit(seconds <= 0    ? QString()
                                    : seconds < 0.3 ? "1/" + QString::number(1 / seconds)
                                                    : QString::number(seconds));
        field->setPlaceholderText(tr("such as 1/60"));
        field->setAccessibleName(toQt(photo->name));
        form().addRow(plainLabel(toQt(photo->name)), field);
        rows_.emplace_back(photo, field);
    }
}

void MergeDialog::submit() {
    std::vector<Exposure> bracket;
    bracket.reserve(rows_.size());
    for (const auto& row : rows_) {
        bracket.push_back({row.first, concerning(row.first->name, [&] {
                               return parseSeconds(
                                   row.second->text().trimmed().replace(',', '.').toStdString());
                           })});
    }
    Q_EMIT mergeRequested(bracket);
    finish();
}

SharedAsset mergedAsset(const std::vector<Exposure>& bracket, const std::stop_token& stop) {
    Picture merged = mergeBracket(bracket, stop);
    PictureWriter writer({.format = *findFormat("exr"),
                          .size = merged.size(),
                          .depth = 16,
                          .primaries = merged.primaries,
                          .profile = merged.profile});
    writer.add(*merged.colour, nullptr, merged.size().rect());
    merged = {};
    return makeAsset(Path(bracket.front().photo->name).stem().string() + "-hdr.exr", writer.encode(),
                     decodePicture, stop);
}

}  // namespace edgewise
