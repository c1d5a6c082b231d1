#include <QToolButton>

#include "ui/steps/step_editor.h"
#include "ui/tools/carry_tool.h"
#include "ui/tools/move_tool.h"
#include "ui/tools/options_bar.h"

namespace edgewise {
namespace {

/// Provides the Move tool for both photos, and the Paste step's switch for filling the place it came from.
class PasteEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(PasteEditor)

public:
    explicit PasteEditor(const EditorContext& context)
        : StepEditor(context),
          move_(session_, context.canvas, tools_.objects()),
          carry_({context.second.session(), context.second.canvas()}, {session_, context.canvas},
                 tools_.objects()) {
        tools_.add({.name = "move",
                    .text = tr("&Move"),
                    .key = Qt::Key_V,
                    .mainTool = &move_,
                    .secondTool = &carry_,
                    .bar = makeMoveBar(),
                    .sortOrder = 30});
        connect(&context.second, &SourcePane::pasteRequested, this, [this] {
            carry_.pasteInView();
            tools_.use("move");
        });
        // Opening a second photo prepares for pasting from it, unless the colour brush is active: then the
        // photo is there for its colours.
        connect(&context.second.session(), &Session::opened, this,
                [this, &second = context.second.session()] {
                    if (second.isOpen() && !tools_.isUsing("brush"))
                        tools_.use(second.selection().empty() ? Toolbox::kSelect : "move");
                });
    }

    void activateTool(const Step& step) override {
        tools_.use(step.selection("region").empty() ? Toolbox::kSelect : "move");
    }

    void addTopRows(StepPage& page) override {
        page.addAdvice(tr("The Move tool (V) drags a selection into place."),
                       [](const Step& step) { return step.selection("region").empty(); });
    }

    void addBottomRows(StepPage& page) override {
        const std::optional<Step> step = session_.step(page.id());
        if (!step || step->file("source") || !step->type->parameter("fill")) return;
        page.addControl(
            step->parameter("fill"), [](const Step& shown) { return shown.value("fill"); },
            [](Step& edited, const Value& value) { edited.set("fill", value); });
    }

private:
    QWidget* makeMoveBar() {
        auto* bar = new OptionsBar;
        const std::array buttons{
            bar->addButton({"flip", tr("Flip across")}, [this] { move_.flip(Qt::Horizontal); }),
            bar->addButton({"flip-vertical", tr("Flip upside down")}, [this] { move_.flip(Qt::Vertical); }),
            bar->addButton({"brush", tr("Brush the outline")}, [this] {
                tools_.selector().change([](Selector::Settings& settings) {
                    settings.shape = Selector::Shape::Brush;
                    settings.mode = Selector::Mode::Add;
                });
                tools_.select(Selector::Target::PastedRegion);
            })};
        QWidget* extent = tools_.objects().addExtentControl(*bar);
        connect(&move_, &Tool::changed, bar, [this, buttons, extent] {
            extent->setVisible(!move_.paste() && tools_.objects().hasModel());
            for (QToolButton* button : buttons) button->setEnabled(move_.paste().has_value());
        });
        return bar;
    }

    MoveTool move_;
    CarryTool carry_;
};

}  // namespace

StepEditorType pasteEditor() {
    return editorFor<PasteEditor>("paste");
}

}  // namespace edgewise
