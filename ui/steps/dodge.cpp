#include "ui/steps/step_editor.h"
#include "ui/tools/brushwork_tool.h"
#include "ui/tools/options_bar.h"

namespace edgewise {
namespace {

/// The brush of the Dodge and burn step.
class DodgeTool : public BrushworkTool {
    Q_DECLARE_TR_FUNCTIONS(DodgeTool)

public:
    DodgeTool(Session& session, const Canvas& canvas)
        : BrushworkTool(session, canvas, "dodge", 80,
                        {.softness = 1, .flow = 12, .penSize = false, .penFlow = true}) {}

    QString hint() const override {
        return way_ == Way::Erase ? tr("Paint over dodging or burning to take it back.")
                                  : tr("Go over a place again to build it up. Hold Ctrl for the opposite; "
                                       "Shift-click draws a line.");
    }

    QWidget* makeBar() {
        auto* bar = new OptionsBar;
        const auto choose = [this](int index) {
            way_ = Way(index);
            Q_EMIT changed();
        };
        bar->addChoice({{"dodge", tr("Dodge")}, {"burn", tr("Burn")}, {"eraser", tr("Erase")}}, choose)(0);
        addBrushControls(*bar);
        return bar;
    }

private:
    /// In the order of the bar's buttons.
    enum class Way { Dodge, Burn, Erase };

    Stroke::Kind kindFor(const Pointer& pointer) const override {
        return way_ == Way::Erase || pointer.erasing ? Stroke::Kind::Erase : Stroke::Kind::Paint;
    }

    QString describe(Values& item, const Pointer& pointer) override {
        const bool erases = kindFor(pointer) == Stroke::Kind::Erase,
                   burns = (way_ == Way::Burn) !=
                           bool(pointer.modifiers & (Qt::ControlModifier | Qt::AltModifier));
        item.set("way", erases ? "erase" : burns ? "burn" : "dodge");
        return erases ? tr("Erase dodge and burn") : burns ? tr("Burn") : tr("Dodge");
    }

    Way way_ = Way::Dodge;
};

/// Provides the Dodge and burn tool, and a line on how to use it.
class DodgeEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(DodgeEditor)

public:
    explicit DodgeEditor(const EditorContext& context)
        : StepEditor(context), tool_(session_, context.canvas) {
        tools_.add({.name = "dodge",
                    .text = tr("&Dodge and burn"),
                    .key = Qt::Key_D,
                    .mainTool = &tool_,
                    .bar = tool_.makeBar(),
                    .sortOrder = 47});
    }

    void activateTool(const Step&) override { tools_.use("dodge"); }

    void addTopRows(StepPage& page) override {
        page.addAdvice(tr("Paint to lighten, and with Ctrl to darken."),
                       [](const Step& step) { return step.list("brushwork").empty(); });
    }

private:
    DodgeTool tool_;
};

}  // namespace

StepEditorType dodgeEditor() {
    return editorFor<DodgeEditor>("dodge");
}

}  // namespace edgewise
