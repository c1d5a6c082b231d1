#include "ui/steps/step_editor.h"

namespace edgewise {
namespace {

/// Adds a prompt for the flash photo to the Flash step's page.
class FlashEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(FlashEditor)

public:
    using StepEditor::StepEditor;

    void addTopRows(StepPage& page) override {
        page.addAdvice(tr("Choose a photo of the same scene taken with flash."),
                       [](const Step& step) { return !step.file("guide"); });
    }
};

}  // namespace

StepEditorType flashEditor() {
    return editorFor<FlashEditor>("flash");
}

}  // namespace edgewise
