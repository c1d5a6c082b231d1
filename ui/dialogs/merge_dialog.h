#pragma once

#include "core/solve/merge/bracket.h"
#include "ui/dialogs/form_dialog.h"

namespace edgewise {

/// Shows the times of a bracket's photos as EXIF gives them, and lets the user type those that it lacks.
class MergeDialog : public FormDialog {
    Q_OBJECT

public:
    MergeDialog(QWidget* parent, const std::vector<SharedAsset>& photos);

Q_SIGNALS:
    void mergeRequested(const std::vector<edgewise::Exposure>& bracket);

private:
    void submit() override;

    std::vector<std::pair<SharedAsset, QLineEdit*>> rows_;
};

/// The merged picture as an OpenEXR file, which a project can hold.
SharedAsset mergedAsset(const std::vector<Exposure>& bracket, const std::stop_token& stop);

}  // namespace edgewise
