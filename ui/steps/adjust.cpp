#include "core/steps/adjust.h"

#include <QToolButton>

#include "core/steps/auto_tones.h"
#include "ui/base/qt_text.h"
#include "ui/steps/step_editor.h"

namespace edgewise {
namespace {

/// Adds automatic tones and a white balance picker to the Adjust step's page.
class AdjustEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(AdjustEditor)

public:
    using StepEditor::StepEditor;

    void addTopRows(StepPage& page) override {
        addButton(page.addRow(tr("Tones")), tr("Auto"), [this, id = page.id()] {
            measureInput(id, tr("Auto tones"), [id, &session = session_](const StepInput& input) {
                return deferredEdit(session, id, tr("Auto tones"),
                                    [tones = automaticTones(input)](Step& step) { step.set(tones); });
            });
        })->setToolTip(asToolTip(tr("Sets the sliders from exposure to vibrance for this photo.")));
    }

    void addBottomRows(StepPage& page) override { addGreyPicker(page, tr("White balance"), neutralise); }
};

}  // namespace

StepEditorType adjustEditor() {
    return editorFor<AdjustEditor>("adjust");
}

}  // namespace edgewise
