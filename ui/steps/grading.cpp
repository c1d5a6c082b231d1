#include "core/steps/grading.h"

#include <QLayout>

#include "ui/base/qt_text.h"
#include "ui/panels/colour_wheel.h"
#include "ui/steps/step_editor.h"

namespace edgewise {
namespace {

/// Adds a colour wheel for each range of tones to the Colour grading step's page.
class GradingEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(GradingEditor)

public:
    using StepEditor::StepEditor;

    void addTopRows(StepPage& page) override {
        QWidget& row = page.addRow({});
        for (const GradingRange& range : kGradingRanges) {
            auto* wheel = new ColourWheel(translated(range.label));
            row.layout()->addWidget(wheel);
            connect(wheel, &ColourWheel::moved, this,
                    [this, range, id = page.id()](double hue, double strength) {
                        session_.previewStep(
                            id, [&](Step& step) { step.set(range.hue, hue).set(range.strength, strength); });
                    });
            connect(wheel, &ColourWheel::ended, this,
                    [this, range] { session_.commit(translated(range.hueLabel)); });
            connect(&session_, &Session::abandoned, wheel, &ColourWheel::cancelGesture);
            page.onStepChanged(
                [=](const Step& step) { wheel->setValue(step[range.hue], step[range.strength]); });
        }
        page.add(plainLabel(tr("Lightness"), "quiet"));
    }
};

}  // namespace

StepEditorType gradingEditor() {
    return editorFor<GradingEditor>("grading");
}

}  // namespace edgewise
