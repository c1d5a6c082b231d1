#pragma once

#include "ui/panels/step_panel.h"
#include "ui/steps/step_editor.h"

namespace edgewise {

/// Owns the editors of all types of step. It gives the panel their custom rows, and the row for any step's
/// mask.
class StepEditors : public QObject {
    Q_OBJECT

public:
    StepEditors(const EditorContext& context, StepPanel& panel);

    /// Adds a step and activates its tool. The current selection moves into the step's first selection
    /// parameter or, if it has none, becomes its mask.
    void addStep(const StepType& type);
    /// Activates the tool that edits the current step.
    void activateToolOfStep();

private:
    StepEditor& editorOf(const StepType& type);
    void addMaskRow(StepPage& page);
    /// Fills `menu` with the masks of the other steps, and their inverses, for the step `id` to copy.
    void listMasks(QMenu& menu, StepId id);

    Session& session_;
    Toolbox& tools_;
    /// Serves the types of step that have no editor of their own.
    StepEditor defaultEditor_;
    std::map<std::string_view, std::unique_ptr<StepEditor>> editors_;
};

}  // namespace edgewise
