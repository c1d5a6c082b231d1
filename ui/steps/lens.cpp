#include "ui/steps/lens.h"

#include "core/io/lens_profile.h"
#include "ui/base/qt_text.h"
#include "ui/steps/step_editor.h"

namespace edgewise {
namespace {

class LensEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(LensEditor)

public:
    using StepEditor::StepEditor;

    void addTopRows(StepPage& page) override {
        if (!session_.source()->picture.raw) return addLensProfileRows(page, session_.source()->picture);
        page.addAdvice(tr("A raw file's lens profile is on the Raw page."), [](const Step&) { return true; });
    }
};

/// Such as "Nikkor AF 50mm f/1.8D: distortion, fringes".
QString describeLens(const LensProfile& lens) {
    QStringList faults;
    if (lens.distortion) faults << LensEditor::tr("distortion");
    if (lens.red || lens.blue) faults << LensEditor::tr("fringes");
    if (lens.vignetting) faults << LensEditor::tr("vignetting");
    return (lens.name.empty() ? LensEditor::tr("Stated in the file") : toQt(lens.name)) + ": " +
           faults.join(", ");
}

}  // namespace

void addLensProfileRows(StepPage& page, const Picture& photo) {
    const std::shared_ptr<const LensProfile> lens = lensProfileOf(photo);
    if (lens) page.addControl("lens");
    const QString none = photo.raw
                             ? LensEditor::tr("No lens profile was found. Advanced has sliders for the lens.")
                             : LensEditor::tr("No lens profile was found. Correct it with the sliders.");
    page.addAdvice(lens ? describeLens(*lens) : none,
                   [lens](const Step& step) { return lens && step.isOn("lens"); });
}

StepEditorType lensEditor() {
    return editorFor<LensEditor>("lens");
}

}  // namespace edgewise
