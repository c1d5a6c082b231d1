#include <QToolButton>

#include "core/output/export.h"
#include "core/render/selection_pictures.h"
#include "ui/base/qt_text.h"
#include "ui/dialogs/replacing.h"
#include "ui/steps/colorize_colours.h"
#include "ui/steps/step_editor.h"
#include "ui/tools/paint_tool.h"

namespace edgewise {
namespace {

bool hasStrokes(const Step& step) {
    return !step.strokes("strokes").empty() || step.file("stroke-picture");
}

/// Provides the colour brush, the list of colours, and the buttons that import, export and clear strokes.
class ColorizeEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(ColorizeEditor)

public:
    explicit ColorizeEditor(const EditorContext& context)
        : StepEditor(context),
          paint_(session_, context.canvas, workspace_.tasks, brush_, tools_.objects()),
          eyedropper_(context.second.session()) {
        eyedropper_.ask({}, PickTool::Shape::Point, [this, &second = context.second](Point at, Point, bool) {
            brush_.chooseColour(second.canvas().colourAt(at));
        });
        tools_.add({.name = "brush",
                    .text = tr("Colour &brush"),
                    .key = Qt::Key_B,
                    .mainTool = &paint_,
                    .secondTool = &eyedropper_,
                    .bar = brush_.makeBar(tools_.objects()),
                    .sortOrder = 10});
    }

    void activateTool(const Step&) override { tools_.use("brush"); }

    void addTopRows(StepPage& page) override {
        auto* colours = new ColourList(session_, brush_, page.id());
        page.add(colours);
        page.onStepChanged([colours](const Step&) { colours->follow(); });
    }

    void addBottomRows(StepPage& page) override {
        const StepId id = page.id();
        if (auto* lightness = page.findChild<QWidget*>("lightness")) {
            page.onFinding("spread", [lightness](const Finding* spread) {
                if (spread) lightness->setEnabled(std::get<std::string>(*spread) == "objects");
            });
        }
        page.onFinding("warning", [this, warned = false](const Finding* warning) mutable {
            if (!std::exchange(warned, warning != nullptr) && warning)
                workspace_.showStatus(
                    tr("This step has too many colours to recolour. Use a second step for the rest."));
        });
        QWidget& row = page.addRow(tr("Strokes"));
        addButton(row, tr("Import…"), [this, id] {
            chooseFile(&workspace_.window, tr("Import strokes"), pictureFilter(),
                       [this, id](const QString& file) {
                           attachFile(session_, workspace_.tasks, id, "stroke-picture", file);
                       });
        });
        QToolButton* save = addButton(row, tr("Export…"), [this, id] {
            chooseOutput(&workspace_.window, session_, tr("Export strokes"), tr("PNG (*.png)"),
                         tr("strokes") + ".png", std::bind_front(&ColorizeEditor::exportStrokes, this, id));
        });
        QToolButton* clear = addButton(row, tr("Clear"), [this, id] {
            session_.editStep(id, tr("Clear strokes"), [](Step& step) {
                step.set("strokes", Strokes()).set("stroke-picture", Source());
                if (step.type->parameter("selections")) step.set("selections", Values::List());
            });
        });
        page.onStepChanged([=](const Step& step) {
            for (QToolButton* button : {save, clear}) button->setEnabled(hasStrokes(step));
        });
    }

private:
    void exportStrokes(StepId id, const Path& file, Existing existing) const {
        const std::optional<Step> step = session_.step(id);
        if (!step) return;
        const auto work = [=, workspace = workspace_, photo = session_.source()](const std::stop_token& stop,
                                                                                 const Progress& progress) {
            exportDocument(strokePicture(photo, step->file("stroke-picture"), step->strokes("strokes")), file,
                           {.existing = existing, .progress = progress, .stop = stop});
            return [workspace, file] { workspace.showStatus(tr("Exported %1").arg(fromPath(file))); };
        };
        workspace_.tasks.start(tr("Exporting"), Tasks::Kind::Write, work);
    }

    Brush brush_;
    PaintTool paint_;
    /// Samples colours from the second photo while the brush is the active tool.
    PickTool eyedropper_;
};

}  // namespace

StepEditorType colorizeEditor() {
    return editorFor<ColorizeEditor>("colorize");
}

}  // namespace edgewise
