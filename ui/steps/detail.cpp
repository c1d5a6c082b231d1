#include "ui/dialogs/variations_dialog.h"
#include "ui/panels/weight_plot.h"
#include "ui/steps/step_editor.h"

namespace edgewise {
namespace {

/// Adds the plot of the filter's weights and the Variations button to the Detail step's page.
class DetailEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(DetailEditor)

public:
    using StepEditor::StepEditor;

    void addBottomRows(StepPage& page) override {
        auto* plot = new WeightPlot;
        page.add(plot);
        page.onStepChanged(
            [plot](const Step& step) { plot->setFilter(step.number("p"), step.number("threshold")); });
        addButton(page.addRow(tr("Compare")), tr("Variations…"), [this, id = page.id()] {
            (new VariationsDialog(&workspace_.window, session_, *session_.step(id), tools_.canvas()))->open();
        });
    }
};

}  // namespace

StepEditorType detailEditor() {
    return editorFor<DetailEditor>("detail");
}

}  // namespace edgewise
