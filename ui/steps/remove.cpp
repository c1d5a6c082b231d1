#include "core/document/registry.h"
#include "ui/steps/step_editor.h"
#include "ui/tools/options_bar.h"
#include "ui/tools/retouch_tool.h"

namespace edgewise {
namespace {

/// A brush whose strokes add to the Remove step's region, or subtract from it to bring the photo back. It can
/// also add a whole object with a click.
class RemoveTool : public RetouchTool {
    Q_DECLARE_TR_FUNCTIONS(RemoveTool)

public:
    RemoveTool(Session& session, const Canvas& canvas, ObjectPicker& objects)
        : RetouchTool(session, canvas, 40), objects_(objects) {
        connect(&objects, &ObjectPicker::changed, this, &Tool::changed);
    }

    QString hint() const override {
        switch (mode_) {
            case Mode::Object: return tr("Click an object to remove it. Then click or paint its shadow.");
            case Mode::Restore: return tr("Paint over what should come back.");
            default:
                return tr(
                    "Paint over all of an object, and its shadow. [ and ] size the brush; Ctrl brings back.");
        }
    }
    QCursor cursor() const override { return mode_ == Mode::Object ? Qt::CrossCursor : Qt::BlankCursor; }

    void press(const Pointer& pointer) override {
        if (mode_ != Mode::Object) return RetouchTool::press(pointer);
        objects_.pick(session_, ObjectPicker::clickAt(session_, pointer.at, StepId::None, true),
                      [this](const Selection& object) { remove(object); });
    }
    void hover(const std::optional<Pointer>& pointer) override {
        objects_.hoverAt(session_, mode_ == Mode::Object ? pointer : std::nullopt);
        RetouchTool::hover(pointer);
    }
    bool key(QKeyCombination keys) override {
        return mode_ == Mode::Object ? objects_.stepExtent(keys.key()) : RetouchTool::key(keys);
    }
    void paint(QPainter& painter, const QTransform& sourceToWidget) override {
        objects_.paint(session_, painter, sourceToWidget);
        RetouchTool::paint(painter, sourceToWidget);
    }

    QWidget* makeBar() {
        auto* bar = new OptionsBar;
        const auto choose = [this](int index) {
            mode_ = Mode(index);
            if (mode_ == Mode::Object) objects_.prepare(session_.document().scene());
            Q_EMIT changed();
        };
        bar->addChoice(
            {{"vanish", tr("Take away")}, {"subject", tr("Click an object")}, {"eraser", tr("Bring back")}},
            choose)(0);
        addSizeControl(*bar);
        QWidget *size = bar->lastWidget(), *extent = objects_.addExtentControl(*bar);
        extent->hide();
        connect(this, &Tool::changed, bar, [=, this] {
            size->setVisible(mode_ != Mode::Object);
            extent->setVisible(mode_ == Mode::Object);
        });
        return bar;
    }

private:
    /// In the order of the bar's buttons.
    enum class Mode { Paint, Object, Restore };

    /// Each object gets a step of its own, because it was found in the photo as the earlier steps left it.
    void remove(const Selection& object) {
        const std::optional<Step> current = session_.currentStep();
        const bool reusesStep = current && isA(*current, "remove") && current->selection("region").empty();
        session_.previewStep(reusesStep ? current->id : previewRetouchingStep(session_, makeStep("remove")),
                             [&](Step& step) { step.set("region", object); });
        session_.commit(tr("Remove"));
    }

    Stroke::Kind kindFor(const Pointer& pointer) const override {
        const bool restores = mode_ == Mode::Restore || pointer.erasing ||
                              pointer.modifiers & (Qt::ControlModifier | Qt::AltModifier);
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

    ObjectPicker& objects_;
    Mode mode_ = Mode::Paint;
};

/// Provides the Remove tool, and a line on how to use it.
class RemoveEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(RemoveEditor)

public:
    explicit RemoveEditor(const EditorContext& context)
        : StepEditor(context), tool_(session_, context.canvas, tools_.objects()) {
        tools_.add({.name = "vanish",
                    .text = tr("&Remove"),
                    .key = Qt::Key_R,
                    .mainTool = &tool_,
                    .bar = tool_.makeBar(),
                    .sortOrder = 45});
    }

    void activateTool(const Step&) override { tools_.use("vanish"); }

    void addTopRows(StepPage& page) override {
        page.addAdvice(tr("Paint over or click what should go. It is filled from what surrounds it."),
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
