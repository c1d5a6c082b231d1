#include "core/steps/adjust.h"

#include "ui/steps/step_editor.h"

namespace edgewise {
namespace {

Rgb meanColour(const Image& pixels) {
    Rgb mean{};
    for (int c = 0; c < 3; ++c) {
        for (int y = pixels.bounds().top; y < pixels.bounds().bottom; ++y) {
            for (const float value : pixels.row(c, y)) mean[c] += value / float(pixels.bounds().area());
        }
    }
    return mean;
}

class AdjustEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(AdjustEditor)

public:
    using StepEditor::StepEditor;

    void addBottomRows(StepPage& page) override {
        addButton(page.addRow(tr("White balance")), tr("Pick a neutral grey"), [this, id = page.id()] {
            constexpr int kReach = 3;  // Enough pixels to average their noise away.
            pickFromInput(id, tr("Click something that should be grey or white."), kReach,
                          [](const Image& pixels, Point) -> Session::StepChange {
                              return [colour = meanColour(pixels)](Step& step) { neutralise(step, colour); };
                          });
        });
    }
};

}  // namespace

StepEditorType adjustEditor() {
    return editorFor<AdjustEditor>("adjust");
}

}  // namespace edgewise
