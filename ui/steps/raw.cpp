#include "core/development/raw.h"

#include "ui/panels/parameter_control.h"
#include "ui/panels/white_balance_controls.h"
#include "ui/steps/lens.h"
#include "ui/steps/step_editor.h"

namespace edgewise {
namespace {

/// Adds the white balance, the lens profile and the camera's frame to the page of a raw file's development.
class RawEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(RawEditor)

public:
    using StepEditor::StepEditor;

    void addTopRows(StepPage& page) override {
        const Picture& photo = session_.source()->picture;
        const std::vector<StepControl> controls = whiteBalanceControls(page.type(), photo);
        for (const StepControl& control : controls) page.add(page.control(control));
        if (controls.empty()) return;
        addGreyPicker(page, {}, [raw = asKnownTo(page.type(), photo.raw.value())](Step& step, Rgb colour) {
            balanceOnGrey(step, raw, colour);
        });
    }

    void addBottomRows(StepPage& page) override {
        const Picture& photo = session_.source()->picture;
        if (!page.type().parameter("lens")) return;
        addLensProfileRows(page, photo);
        if (photo.raw.value().frame != RawData().frame) page.addControl("camera-frame");
    }
};

}  // namespace

StepEditorType rawEditor() {
    return editorFor<RawEditor>("raw");
}

}  // namespace edgewise
