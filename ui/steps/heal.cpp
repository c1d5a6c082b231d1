#include "ui/steps/step_editor.h"
#include "ui/tools/heal_tool.h"

namespace edgewise {
namespace {

/// Provides the Heal tool, and a line on how to use it.
class HealEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(HealEditor)

public:
    explicit HealEditor(const EditorContext& context) : StepEditor(context), tool_(session_, context.canvas) {
        tools_.add({.name = "heal",
                    .text = tr("H&eal"),
                    .key = Qt::Key_E,
                    .mainTool = &tool_,
                    .bar = tool_.makeBar(),
                    .sortOrder = 40});
    }

    void activateTool(const Step&) override { tools_.use("heal"); }

    void addTopRows(StepPage& page) override {
        page.addAdvice(tr("Click each blemish with a brush that covers it."),
                       [](const Step& step) { return step.list("spots").empty(); });
    }

private:
    HealTool tool_;
};

}  // namespace

StepEditorType healEditor() {
    return editorFor<HealEditor>("heal");
}

}  // namespace edgewise
