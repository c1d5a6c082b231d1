#pragma once

#include <QImage>

#include "core/solve/merge/bracket.h"
#include "ui/dialogs/form_dialog.h"

class QButtonGroup;
class QCheckBox;

namespace edgewise {

/// Shows a bracket's photos side by side with their camera's settings, for the user to choose the reference.
class MergeDialog : public FormDialog {
    Q_OBJECT

public:
    struct Photo {
        SharedAsset file;
        QImage thumbnail;
    };
    /// Renders the thumbnails, and sorts the photos darkest first. Do not call it on the GUI thread.
    static std::vector<Photo> prepare(const std::vector<SharedAsset>& files, const std::stop_token& stop);

    MergeDialog(QWidget* parent, const std::vector<Photo>& photos);

Q_SIGNALS:
    void mergeRequested(const edgewise::Bracket& bracket);

private:
    QWidget* cardFor(const Photo& photo);
    void submit() override;

    /// Each photo, with the field for its exposure time.
    std::vector<std::pair<SharedAsset, QLineEdit*>> times_;
    QButtonGroup* reference_;
    QCheckBox* removesGhosts_;
};

}  // namespace edgewise
