#include "ui/steps/step_editor.h"
#include "ui/tools/crop_tool.h"

namespace edgewise {
namespace {

/// Provides the crop tool.
class CropEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(CropEditor)

public:
    explicit CropEditor(const EditorContext& context) : StepEditor(context), tool_(session_, context.canvas) {
        tools_.add({.name = "crop",
                    .text = tr("&Crop and straighten"),
                    .key = Qt::Key_C,
                    .mainTool = &tool_,
                    .bar = tool_.makeBar(),
                    .sortOrder = 50});
        connect(&tool_, &CropTool::finished, this, [this] { tools_.use(Toolbox::kHand); });
        workspace_.notices.showFailuresOf(tool_, NoticeBar::Topic::Tool);
    }

    void activateTool(const Step&) override { tools_.use("crop"); }

private:
    CropTool tool_;
};

}  // namespace

StepEditorType cropEditor() {
    return editorFor<CropEditor>("crop");
}

}  // namespace edgewise
