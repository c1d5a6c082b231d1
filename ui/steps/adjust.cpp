#include "core/steps/adjust.h"

#include "ui/steps/step_editor.h"

namespace edgewise {
namespace {

class AdjustEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(AdjustEditor)

public:
    using StepEditor::StepEditor;

    void addBottomRows(StepPage& page) override { addGreyPicker(page, tr("White balance"), neutralise); }
};

}  // namespace

StepEditorType adjustEditor() {
    return editorFor<AdjustEditor>("adjust");
}

}  // namespace edgewise
