#pragma once

#include "ui/panels/step_panel.h"
#include "ui/steps/step_editor.h"

namespace edgewise {

/// The editors of all kinds of step. It gives the panel their rows, and the row for any step's mask.
class StepEditors : public QObject {
    Q_OBJECT

public:
    StepEditors(const EditorContext& context, StepPanel& panel);

    /// A selection goes to the new step: to the first that it declares, or else as its mask.
    void addStep(const StepType& type);
    /// Takes up the tool that the current step is worked with.
    void useToolOfStep();

private:
    StepEditor& editorOf(const StepType& type);
    void addMaskRow(StepPage& page);
    /// Those of the other steps, for this one to take.
    void listMasks(QMenu& menu, StepId id);

    Session& session_;
    Toolbox& tools_;
    StepEditor plain_;
    std::map<std::string_view, std::unique_ptr<StepEditor>> editors_;
};

}  // namespace edgewise
