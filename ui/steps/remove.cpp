#include "core/document/registry.h"
#include "ui/steps/step_editor.h"
#include "ui/tools/options_bar.h"
#include "ui/tools/retouch_tool.h"

namespace edgewise {
namespace {

/// A brush whose strokes add to the Remove step's region, or subtract from it to bring the photo back.
class RemoveTool : public RetouchTool {
    Q_DECLARE_TR_FUNCTIONS(RemoveTool)

public:
    RemoveTool(Session& session, const Canvas& canvas) : RetouchTool(session, canvas, 40) {}

    QString hint() const override {
        return restores_ ? tr("Paint over what should come back.")
                         : tr("Paint over all of an object, and its shadow. [ and ] size the brush; Ctrl "
                              "brings back.");
    }

    QWidget* makeBar() {
        auto* bar = new OptionsBar;
        const auto choose = [this](int index) {
            restores_ = index == 1;
            Q_EMIT changed();
        };
        bar->addChoice({{"vanish", tr("Take away")}, {"eraser", tr("Bring back")}}, choose)(0);
        addSizeControl(*bar);
        return bar;
    }

private:
    Stroke::Kind kindFor(const Pointer& pointer) const override {
        const bool restores =
            restores_ || pointer.erasing || pointer.modifiers & (Qt::ControlModifier | Qt::AltModifier);
        return restores ? Stroke::Kind::Erase : Stroke::Kind::Paint;
    }

    bool apply(Stroke stroke) override {
        SelectionPart part = makePart("brush");
        if (std::exchange(stroke.kind, Stroke::Kind::Paint) == Stroke::Kind::Erase)
            part.join = SelectionPart::Join::Subtract;
        if (part.subtracts() && !session_.goToStep("remove")) return false;
        const StepId id = part.subtracts() ? session_.currentId() : goToStep("remove", stroke.bounds());
        part.set("strokes", Strokes{SharedStroke(std::move(stroke))});
        session_.previewStep(id, [&](Step& step) { step.selection("region").parts.push_back(part); });
        session_.commit(part.subtracts() ? tr("Bring back") : tr("Remove"));
        return true;
    }

    bool restores_ = false;
};

/// Provides the Remove tool, and a line on how to use it.
class RemoveEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(RemoveEditor)

public:
    explicit RemoveEditor(const EditorContext& context)
        : StepEditor(context), tool_(session_, context.canvas) {
        tools_.add({.name = "vanish",
                    .text = tr("&Remove"),
                    .key = Qt::Key_R,
                    .mainTool = &tool_,
                    .bar = tool_.makeBar(),
                    .sortOrder = 45});
    }

    void activateTool(const Step&) override { tools_.use("vanish"); }

    void addTopRows(StepPage& page) override {
        page.addAdvice(tr("Paint over what should go. It is filled from what surrounds it."),
                       [](const Step& step) { return step.selection("region").empty(); });
    }

private:
    RemoveTool tool_;
};

}  // namespace

StepEditorType removeEditor() {
    return editorFor<RemoveEditor>("remove");
}

}  // namespace edgewise
