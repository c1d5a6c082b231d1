#include "core/steps/crop.h"

#include <QToolButton>

#include "core/render/upright.h"
#include "ui/base/qt_text.h"
#include "ui/steps/step_editor.h"
#include "ui/tools/crop_tool.h"

namespace edgewise {
namespace {

/// Provides the crop tool, and the buttons that find the perspective.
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

    void addBottomRows(StepPage& page) override {
        QWidget& row = page.addRow(tr("Perspective"));
        addButton(row, tr("Auto"), [this, id = page.id()] {
            findVerticals(id);
        })->setToolTip(asToolTip(tr("Finds what should be vertical, and sets Straighten and Vertical.")));
        QToolButton* guides = addButton(row, tr("Guides"), [this] {
            const bool wasGuiding = tool_.isGuiding();
            tools_.use("crop");
            tool_.setGuiding(!wasGuiding);
        });
        guides->setToolTip(asToolTip(tr("Draw along two edges that should be vertical, or horizontal.")));
        guides->setCheckable(true);
        connect(&tool_, &Tool::changed, guides, [=, this] { guides->setChecked(tool_.isGuiding()); });
    }

private:
    void findVerticals(StepId id) {
        tool_.setGuiding(false);
        const auto work = [id, document = session_.document(), &session = session_](
                              const std::stop_token& stop, const Progress&) {
            const std::optional<CameraAngles> found = uprightAngles(document, stop);
            if (!found)
                throw Error(tr("no verticals were found. If the photo has some, draw guides along them")
                                .toStdString());
            return deferredEdit(session, id, tr("Auto perspective"),
                                [angles = *found](Step& crop) { setAngles(setGuides(crop, {}), angles); });
        };
        workspace_.tasks.start(tr("Auto perspective"), Tasks::Kind::Read, work);
    }

    CropTool tool_;
};

}  // namespace

StepEditorType cropEditor() {
    return editorFor<CropEditor>("crop");
}

}  // namespace edgewise
