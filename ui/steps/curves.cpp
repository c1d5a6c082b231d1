#include <QButtonGroup>
#include <QToolButton>

#include "ui/base/qt_text.h"
#include "ui/panels/curve_view.h"
#include "ui/steps/step_editor.h"

namespace edgewise {
namespace {

/// Adds the curve view and its channel buttons to the Curves step's page.
class CurvesEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(CurvesEditor)

public:
    using StepEditor::StepEditor;

    /// The step's parameters are its four curves, in the view's order.
    void addTopRows(StepPage& page) override {
        const std::vector<Parameter>& curves = page.type().parameters;
        auto* view = new CurveView;
        QWidget& row = page.addRow({});
        auto* channels = new QButtonGroup(&row);
        for (int i = 0; i < std::ssize(curves); ++i) {
            QToolButton* button = addButton(row, translated(curves[i].label), [=] { view->setChannel(i); });
            button->setToolTip(translated(curves[i].help));
            button->setCheckable(true);
            button->setChecked(i == 0);
            channels->addButton(button);
        }
        page.add(view);

        connect(view, &CurveView::moved, this, [this, view, &curves, id = page.id()](const Points& points) {
            session_.previewStep(id, [&](Step& step) { step.set(curves[view->channel()].key, points); });
        });
        connect(view, &CurveView::ended, this, [this] { session_.commit(tr("Curve")); });
        connect(&session_, &Session::abandoned, view, &CurveView::cancelGesture);
        page.onStepChanged([view, &curves](const Step& step) {
            CurveView::Curves shown;
            for (std::size_t i = 0; i < shown.size(); ++i) shown[i] = step.points(curves[i].key);
            view->setCurves(shown);
        });
        page.onFinding("histogram", [view](const Finding* found) {
            view->setHistogram(found ? std::get<SharedImage>(*found) : nullptr);
        });
    }
};

}  // namespace

StepEditorType curvesEditor() {
    return editorFor<CurvesEditor>("curves");
}

}  // namespace edgewise
