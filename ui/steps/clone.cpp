#include "ui/steps/step_editor.h"
#include "ui/tools/clone_tool.h"

namespace edgewise {
namespace {

/// Provides the Clone tool, and a line on how to use it.
class CloneEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(CloneEditor)

public:
    explicit CloneEditor(const EditorContext& context)
        : StepEditor(context), tool_(session_, context.canvas) {
        tools_.add({.name = "clone",
                    .text = tr("C&lone"),
                    .key = Qt::Key_K,
                    .mainTool = &tool_,
                    .bar = tool_.makeBar(),
                    .sortOrder = 42});
    }

    void activateTool(const Step&) override { tools_.use("clone"); }

    void addTopRows(StepPage& page) override {
        page.addAdvice(tr("Ctrl-click what to copy, then paint where it should go."),
                       [](const Step& step) { return step.list("brushwork").empty(); });
    }

private:
    CloneTool tool_;
};

}  // namespace

StepEditorType cloneEditor() {
    return editorFor<CloneEditor>("clone");
}

}  // namespace edgewise
