#include "core/steps/deblur.h"

#include <QLayout>
#include <numbers>

#include "core/io/text_matrix.h"
#include "core/solve/deblur/blur_kernels.h"
#include "core/solve/deblur/light_streaks.h"
#include "ui/panels/kernel_view.h"
#include "ui/steps/step_editor.h"

namespace edgewise {
namespace {

/// Adds the ways to get a blur kernel from the photo, and a view of the kernel in use, to the Deblur page.
class DeblurEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(DeblurEditor)

public:
    using StepEditor::StepEditor;

    void addTopRows(StepPage& page) override {
        QWidget& row = page.addRow(tr("Find the blur"));
        addButton(row, tr("In the photo"), [this, id = page.id()] { startBlurSearch(id, {}); });
        addButton(row, tr("In a part"), [this, id = page.id()] {
            tools_.pick(tr("Drag a box around a blurred part with clear edges in several directions."),
                        PickTool::Shape::Box, [this, id](Point from, Point to, bool finished) {
                            if (finished) startBlurSearch(id, {from, to});
                        });
        });
    }

    void addBottomRows(StepPage& page) override {
        QWidget& row = page.addRow(tr("Measure from"));
        addButton(row, tr("A streak"), [this, id = page.id()] {
            tools_.pick(tr("Zoom in on a streak, and drag along it from end to end."), PickTool::Shape::Line,
                        [this, id](Point from, Point to, bool finished) {
                            setMotionFromLine(id, to - from, finished);
                        });
        });
        addButton(row, tr("A highlight"), [this, id = page.id()] {
            // Source pixels read on each side of the click. It is more than `kernelFromStreak` searches.
            constexpr int kReach = 80;
            pickFromInput(id, tr("Click the trace that a small point of light left."), kReach, kernelAt);
        });

        auto* view = new KernelView;
        page.addRow(tr("Blur in use")).layout()->addWidget(view);
        page.onFinding("kernel", [view](const Finding* kernel) {
            view->setKernel(kernel ? std::get<SharedImage>(*kernel) : nullptr);
        });
        page.onFinding("warning", [view](const Finding* warning) {
            view->setWarning(warning ? asSentence(std::get<std::string>(*warning)) : QString());
        });
    }

private:
    static QString asSentence(const std::string& text) {
        const QString words = QString::fromStdString(text);
        return words.left(1).toUpper() + words.mid(1) + '.';
    }

    /// Estimates the kernel in the background, from the box with these `corners` or, without them, from the
    /// whole photo. The kernel is stored in the step, so it is never searched for again.
    void startBlurSearch(StepId id, const Points& corners) const {
        workspace_.notices.withdraw(NoticeBar::Topic::General);
        measureInput(id, tr("Find the blur"),
                     [=, workspace = workspace_](const StepInput& input) -> Tasks::Completion {
                         const auto found = estimatedBlurOf(input, corners);
                         if (!found->kernel)
                             return [workspace, why = asSentence(explain(found->verdict))] {
                                 workspace.notices.offer(why, {});
                             };
                         const SharedAsset kernel =
                             makeAsset("as found", kernelAsText(found->kernel), decodePictureOrMatrix);
                         return deferredEdit(workspace.session, id, tr("Find the blur"),
                                             [kernel](Step& step) { step.attach("kernel", kernel); });
                     });
    }

    /// The edit that uses the trace of the point of light at `at` as the kernel.
    static Session::StepChange kernelAt(const Image& pixels, Point at) {
        const SharedAsset kernel =
            makeAsset("highlight.txt", kernelFromStreak(pixels, at), decodePictureOrMatrix);
        return [kernel](Step& step) { step.attach("kernel", kernel); };
    }

    /// Sets a motion blur with the length and angle of `line`. The photo must stay blurred while the line is
    /// drawn, so the step changes only once it is `finished`.
    void setMotionFromLine(StepId id, Point line, bool finished) const {
        const double degrees = std::remainder(-std::atan2(line.y, line.x) * 180 / std::numbers::pi, 180);
        workspace_.showStatus(tr("%1 px at %2°").arg(line.length(), 0, 'f', 1).arg(degrees, 0, 'f', 1));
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
