#include <QBoxLayout>
#include <QLabel>
#include <QToolButton>

#include "core/composite/paste_geometry.h"
#include "core/composite/sky_paste.h"
#include "core/document/registry.h"
#include "ui/base/qt_text.h"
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
        connect(
            &context.second, &SourcePane::pasteRequested, this, [this, &second = context.second.session()] {
                tools_.paster().paste([from = second.document()](const std::stop_token&) { return from; });
            });
        connect(&context.second, &SourcePane::skyRequested, this, [this, &second = context.second.session()] {
            tools_.paster().replaceSky(second.document());
        });
        // Opening a second photo prepares for pasting from it, unless the colour brush is active: then the
        // photo is there for its colours.
        connect(&context.second.session(), &Session::opened, this,
                [this, &pane = context.second, &second = context.second.session()] {
                    if (second.isOpen() && !pane.isComparing() && !tools_.isUsing("brush"))
                        tools_.use(second.selection().empty() ? Toolbox::kSelect : "move");
                });
    }

    void activateTool(const Step& step) override {
        tools_.use(step.selection("region").empty() ? Toolbox::kSelect : "move");
    }

    void addTopRows(StepPage& page) override {
        const std::optional<Step> step = session_.step(page.id());
        if (step && step->selection("region").empty())
            page.addAdvice(tr("The Move tool (V) drags a selection into place."),
                           [](const Step& shown) { return shown.selection("region").empty(); });
    }

    void addBottomRows(StepPage& page) override {
        const std::optional<Step> step = session_.step(page.id());
        if (!step) return;
        if (!step->file("source") && step->type->parameter("fill")) page.addControl("fill");
        addPlaceRow(page);
        if (step->type->parameter("match-texture")) showMeasurements(page);
        page.onStepChanged([&page](const Step& shown) {
            for (const char* key : {"own-colours", "contact", "shadow", "shadow-angle", "shadow-length",
                                    "shadow-softness", "edge"}) {
                auto* control = page.findChild<ParameterControl*>(key);
                if (!control) continue;
                control->setVisible(!isSkyPaste(shown));
                if (QString(key).startsWith("shadow-")) control->setEnabled(shown["shadow"] > 0);
            }
        });
    }

private:
    /// The button that puts the object behind something, or a sky in its place.
    void addPlaceRow(StepPage& page) {
        QToolButton* button = addButton(page.addRow(tr("Place")), {}, [this, id = page.id()] {
            const std::optional<Step> step = session_.step(id);
            if (step && isSkyPaste(*step)) return tools_.paster().placeSky(*step);
            if (session_.selection().empty()) {
                tools_.select(Selector::Target::Mask);
                return tools_.selector().change([](Selector::Settings& settings) {
                    settings.shape = Selector::Shape::Object;
                    settings.mode = Selector::Mode::Subtract;
                    settings.opensGaps = true;
                });
            }
            session_.previewStep(id, [&](Step& edited) { edited.mask = oppositeMask(session_.selection()); });
            session_.preview([](Document& document) { document.selection = {}; });
            session_.commit(tr("Put behind"));
            tools_.use("move");
        });
        page.onStepChanged([=, this](const Step& step) {
            button->setText(isSkyPaste(step)               ? tr("Cover the old sky")
                            : session_.selection().empty() ? tr("Behind a thing…")
                                                           : tr("Behind the selection"));
        });
    }

    /// Adds a line that says what was measured in the object and in the photo.
    static void showMeasurements(StepPage& page) {
        QLabel* line = plainLabel({}, "quiet");
        line->setObjectName("measurements");
        line->setToolTip(
            tr("The blur of edges and the grain, as measured in the object and in its new place."));
        line->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
        static_cast<QBoxLayout*>(page.addRow(tr("Measured")).layout())->addWidget(line, 1);
        page.onFinding("matched", [line](const Finding* found) {
            line->setText(found ? toQt(std::get<std::string>(*found)) : "–");
        });
    }

    QWidget* makeMoveBar() {
        auto* bar = new OptionsBar;
        const std::array buttons{
            bar->addButton({"flip", tr("Flip across")}, [this] { move_.flip(Qt::Horizontal); }),
            bar->addButton({"flip-vertical", tr("Flip upside down")}, [this] { move_.flip(Qt::Vertical); }),
            bar->addButton({"rectangle", tr("Undo stretch")},
                           [this] {
                               if (const std::optional<Step> step = move_.paste();
                                   step && pulledCornersOf(*step))
                                   session_.editStep(step->id, tr("Undo stretch"),
                                                     [](Step& edited) { edited.set("corners", Points()); });
                           }),
            bar->addButton({"brush", tr("Brush the outline")}, [this] {
                if (const std::optional<Step> step = move_.paste()) session_.setCurrent(step->id);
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
            buttons[2]->setEnabled(move_.paste() && pulledCornersOf(*move_.paste()));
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
