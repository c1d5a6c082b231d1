#pragma once

#include "ui/panels/step_panel.h"
#include "ui/steps/step_editor.h"

namespace edgewise {

/// Owns the editors of all types of step. It gives the panel the basics, their custom rows, and the row for
/// any step's mask.
class StepEditors : public QObject {
    Q_OBJECT

public:
    StepEditors(const EditorContext& context, StepPanel& panel);

    /// Adds a step and activates its tool. The current selection moves into the step's first selection
    /// parameter or, if it has none, becomes its mask.
    void addStep(const StepType& type);

private:
    /// Activates the tool that edits the current step.
    void activateToolOfStep();
    StepEditor& editorOf(const StepType& type);
    /// For a step that can hold others, or is attached to one.
    void addAttachRow(StepPage& page);
    /// Attaches a new step to the current one, or to the one that holds that.
    void attachStep(const StepType& type);

    Session& session_;
    Toolbox& tools_;
    /// Serves the types of step that have no editor of their own.
    StepEditor defaultEditor_;
    /// It belongs to no page, because choosing from it replaces the page.
    QMenu* attachMenu_;
    std::map<std::string_view, std::unique_ptr<StepEditor>> editors_;
};

}  // namespace edgewise
