#include "core/steps/remove.h"

#include <QToolButton>

#include "core/document/change.h"
#include "core/document/registry.h"
#include "core/solve/removal/holes.h"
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
        : RetouchTool(session, canvas, "remove", 40), objects_(objects) {
        connect(&objects, &ObjectPicker::changed, this, &Tool::changed);
        connect(&canvas, &Canvas::findingsChanged, this,
                [this](const FindingsByStep& findings) { findings_ = findings; });
    }

    QString hint() const override {
        switch (mode_) {
            case Mode::Object: return tr("Click an object to remove it. Then click or paint its shadow.");
            case Mode::Restore: return tr("Paint over what should come back.");
            default: return tr("Paint over an object and its shadow, or over a bad fill. Ctrl brings back.");
        }
    }
    QCursor cursor() const override { return mode_ == Mode::Object ? Qt::CrossCursor : Qt::BlankCursor; }

    void press(const Pointer& pointer) override {
        if (mode_ != Mode::Object) return RetouchTool::press(pointer);
        objects_.pick(session_, ObjectPicker::clickAt(session_, pointer.at, attachedStep(), true),
                      [this](const Selection& object) { remove(object); });
    }
    void hover(const std::optional<Pointer>& pointer) override {
        objects_.hoverAt(session_, mode_ == Mode::Object ? pointer : std::nullopt, attachedStep(), true);
        RetouchTool::hover(pointer);
    }
    bool key(QKeyCombination keys) override {
        return mode_ == Mode::Object ? objects_.stepExtent(keys.key()) : RetouchTool::key(keys);
    }
    void paint(QPainter& painter, const ScreenMap& sourceToWidget) override {
        objects_.paint(session_, painter, sourceToWidget);
        RetouchTool::paint(painter, sourceToWidget);
    }

    QWidget* makeBar() {
        auto* bar = new OptionsBar;
        const auto choose = [this](int index) {
            mode_ = Mode(index);
            if (mode_ == Mode::Object) objects_.prepare(session_.document().scene(attachedStep()));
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
        QToolButton* retry = bar->addButton({"turn-right", tr("Try another")}, [this] { tryAnother(); });
        retry->setToolTip(tr("Fills what you last took away in another way."));
        const auto enable = [=, this] { retry->setEnabled(canTryAnother()); };
        connect(&session_, &Session::changed, retry, enable);
        enable();
        return bar;
    }

private:
    /// In the order of the bar's buttons.
    enum class Mode { Paint, Object, Restore };

    /// Adds a step beside the one that the tool paints in.
    StepId addStep(const Step& step) {
        if (attachedStep() == StepId::None) return session_.previewNewStep(step);
        session_.previewAttachedStep(session_.document().holderOf(attachedStep())->id, step);
        return step.id;
    }

    static bool isLatestRemove(const Step& step) { return step.type == makeStep("remove").type; }

    bool canTryAnother() const {
        const std::optional<Step> step = session_.currentStep();
        return step && isLatestRemove(*step) && !step->selection("region").empty();
    }

    void tryAnother() {
        if (!canTryAnother()) return;
        session_.editStep(session_.currentId(), tr("Try another"),
                          [&](Step& step) { retryLastFill(step, session_.sizeFor(attachedStep())); });
    }

    /// Each object gets a step of its own, because it was found in the photo as the earlier steps left it.
    void remove(const Selection& object) {
        const std::optional<Step> current = session_.currentStep();
        const bool reusesStep = current && isLatestRemove(*current) && current->selection("region").empty();
        session_.previewStep(reusesStep ? current->id : addStep(makeStep("remove")),
                             [&](Step& step) { step.set("region", object); });
        session_.commit(tr("Remove"));
    }

    Stroke::Kind kindFor(const Pointer& pointer) const override {
        const bool restores = mode_ == Mode::Restore || pointer.erasing ||
                              pointer.modifiers & (Qt::ControlModifier | Qt::AltModifier);
        return restores ? Stroke::Kind::Erase : Stroke::Kind::Paint;
    }

    bool apply(Stroke stroke) override {
        const bool restores = std::exchange(stroke.kind, Stroke::Kind::Paint) == Stroke::Kind::Erase;
        SelectionPart part = makePart("brush").set("strokes", Strokes{SharedStroke(stroke)});
        const auto addPart = [&](Step& step) { step.selection("region").parts.push_back(part); };
        if (restores) {
            part.join = SelectionPart::Join::Subtract;
            if (!session_.goToStep("remove")) return false;
            // One fill may lie on another.
            for (const Step& step : session_.document().listOf(attachedStep())) {
                if (isA(step, "remove") &&
                    !(extentOf(step, session_.sizeFor(attachedStep())) & stroke.bounds()).empty())
                    session_.previewStep(step.id, addPart);
            }
            if (!session_.inGesture()) return false;
        } else {
            session_.previewStep(stepFor(stroke), addPart);
        }
        session_.commit(restores ? tr("Bring back") : tr("Remove"));
        return true;
    }

    /// The step that takes a stroke. One that must spare a fill goes in a later step than that, so it changes
    /// only what it covers, and takes the next variation, so it differs even if it covers the same.
    StepId stepFor(const Stroke& stroke) {
        const StepId usual = goToStep(stroke.bounds());
        const Steps steps = session_.document().listOf(usual);
        const auto from = std::ranges::find(steps, usual, &Step::id);
        if (from == steps.end() ||
            (isLatestRemove(*from) &&
             std::none_of(from, steps.end(), [&](const Step& step) { return sparesFillOf(step, stroke); })))
            return usual;
        Step later = makeStep("remove");
        for (const Step& step : steps) {
            if (isLatestRemove(step))
                later.setNearest("variation", std::max(later["variation"], lastVariationOf(step) + 1.));
        }
        return addStep(later);
    }

    /// Whether a stroke is not meant to widen what a step has filled, though that would change the fill.
    /// Either much of it is on the fill, to redo that, or it is apart from the fill and on what that is taken
    /// from.
    bool sparesFillOf(const Step& step, const Stroke& stroke) const {
        constexpr float kLeastShare = 1.F / 3;
        const auto found = findings_.find(step.id);
        if (!isA(step, "remove") || found == findings_.end() || !found->second.contains("filled"))
            return false;
        const Image& filled = *std::get<SharedImage>(found->second.at("filled"));
        const Size photo = session_.sizeFor(attachedStep());
        const int shrink = divideUp(photo.longSide(), filled.frame().longSide());
        const Image painted = strokeCoverage(stroke, filled.bounds(), filled.frame(), shrink);
        float all = 0, onFill = 0;
        for (int y = painted.bounds().top; y < painted.bounds().bottom; ++y) {
            for (int x = painted.bounds().left; x < painted.bounds().right; ++x) {
                all += painted(0, x, y);
                onFill += painted(0, x, y) * filled(0, x, y);
            }
        }
        if (onFill > 0) return onFill > kLeastShare * all;
        return std::ranges::any_of(findHoles(filled, shrink, photo), [&](const Hole& hole) {
            return !(hole.context & stroke.bounds()).empty();
        });
    }

    ObjectPicker& objects_;
    Mode mode_ = Mode::Paint;
    FindingsByStep findings_;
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
