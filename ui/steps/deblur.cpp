#include <QLayout>
#include <numbers>

#include "core/io/text_matrix.h"
#include "core/solve/deblur/blur_kernels.h"
#include "ui/panels/kernel_view.h"
#include "ui/steps/step_editor.h"

namespace edgewise {
namespace {

class DeblurEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(DeblurEditor)

public:
    using StepEditor::StepEditor;

    void addBottomRows(StepPage& page) override {
        QWidget& finders = page.addRow(tr("Measure from"));
        addButton(finders, tr("A streak"), [this, id = page.id()] {
            tools_.pick(
                tr("Zoom in on a streak, and drag along it from end to end."), PickTool::Shape::Line,
                [this, id](Point from, Point to, bool finished) { takeMotion(id, to - from, finished); });
        });
        addButton(finders, tr("A highlight"), [this, id = page.id()] {
            constexpr int kReach = 80;  // More than `liftKernel` searches.
            pickFromInput(id, tr("Click the trace that a small point of light left."), kReach, kernelAt);
        });

        auto* view = new KernelView;
        page.addRow(tr("A point became")).layout()->addWidget(view);
        page.whenFound("kernel", [view](const Finding* kernel) {
            view->setKernel(kernel ? std::get<SharedImage>(*kernel) : nullptr);
        });
    }

private:
    static Session::StepChange kernelAt(const Image& pixels, Point at) {
        const SharedAsset kernel = makeAsset("highlight.txt", liftKernel(pixels, at), decodePictureOrMatrix);
        return [kernel](Step& step) { step.attach("kernel", kernel); };
    }

    /// The photo must stay blurred under the line, so nothing changes until it is finished.
    void takeMotion(StepId id, Point line, bool finished) const {
        const double degrees = std::remainder(-std::atan2(line.y, line.x) * 180 / std::numbers::pi, 180);
        workspace_.tell(tr("%1 px at %2°").arg(line.length(), 0, 'f', 1).arg(degrees, 0, 'f', 1));
        if (!finished) return;
        session_.editStep(id, tr("Draw motion"), [&](Step& step) {
            step.set("shape", "motion")
                .setNearest("length", std::round(10 * line.length()) / 10)
                .setNearest("angle", std::round(10 * degrees) / 10);
        });
    }
};

}  // namespace

StepEditorType deblurEditor() {
    return editorFor<DeblurEditor>("deblur");
}

}  // namespace edgewise
