#include "ui/steps/step_extras.h"

#include <QBoxLayout>
#include <QLabel>
#include <QToolButton>

#include "core/document/registry.h"
#include "core/io/text_matrix.h"
#include "core/render/export.h"
#include "core/render/selection_pictures.h"
#include "core/solve/deblur/blur_kernels.h"
#include "core/steps/adjust.h"
#include "ui/dialogs/replacing.h"
#include "ui/dialogs/variations_dialog.h"
#include "ui/panels/kernel_view.h"
#include "ui/panels/widgets.h"
#include "ui/session/qt_text.h"

namespace edgewise {
namespace {

/// Makes the rows. Each belongs to one step.
class Extras {
    Q_DECLARE_TR_FUNCTIONS(Extras)

public:
    Extras(const Workspace& workspace, Toolbox& tools, StepPanel& panel, StepId id)
        : workspace_(workspace), tools_(tools), panel_(panel), id_(id) {}

    QWidget* mask() const {
        QWidget* row = labelledRow(tr("Mask"));
        QToolButton* make = addButton(*row, {}, [*this] {
            Session& session = workspace_.session;
            if (session.selection().empty()) return tools_.select(Selector::Target::Mask);
            session.previewStep(id_, [&](Step& step) { step.mask = session.selection(); });
            session.preview([](Document& document) { document.selection = {}; });
            session.commit(tr("Mask from selection"));
            tools_.use(Toolbox::Kind::Hand);
        });
        QToolButton* remove = addButton(*row, tr("Remove"), [*this] {
            workspace_.session.editStep(id_, tr("Remove mask"), [](Step& step) { step.mask = {}; });
        });
        panel_.whileShown([=, *this](const Step& step) {
            const bool selected = !workspace_.session.selection().empty();
            make->setText(selected            ? tr("Use selection")
                          : step.mask.empty() ? tr("Limit area…")
                                              : tr("Edit mask"));
            remove->setEnabled(!step.mask.empty());
        });
        return row;
    }

    /// Once it has been followed it only fades, so that the rows below stay under the pointer.
    QWidget* advice(const QString& text, const std::function<bool(const Step&)>& needed) const {
        QLabel* label = plainLabel(text, "advice");
        label->setWordWrap(true);
        panel_.whileShown([=](const Step& step) { label->setEnabled(needed(step)); });
        return label;
    }

    QWidget* strokeFiles() const {
        QWidget* row = labelledRow(tr("Strokes"));
        addButton(*row, tr("Import…"), [*this] {
            chooseFile(&panel_, tr("Import strokes"), pictureFilter(),
                       [*this](const QString& file) { panel_.attach(id_, "strokes", file); });
        });
        QToolButton* save = addButton(*row, tr("Export…"), [*this] {
            chooseOutput(&panel_, workspace_.session, tr("Export strokes"), tr("PNG (*.png)"),
                         tr("strokes") + ".png",
                         [*this](const Path& file, Existing existing) { exportStrokes(file, existing); });
        });
        QToolButton* clear = addButton(*row, tr("Clear"), [*this] {
            workspace_.session.editStep(id_, tr("Clear strokes"), [](Step& step) {
                step.strokes.clear();
                step.files.clear();
            });
        });
        panel_.whileShown([=](const Step& step) {
            for (QToolButton* button : {save, clear}) button->setEnabled(hasStrokes(step));
        });
        return row;
    }

    QWidget* variations() const {
        QWidget* row = labelledRow(tr("Compare"));
        addButton(*row, tr("Variations…"), [*this] {
            (new VariationsDialog(&workspace_.window, workspace_.session, *workspace_.session.step(id_),
                                  tools_.canvas()))
                ->open();
        });
        return row;
    }

    QWidget* whiteBalance() const {
        QWidget* row = labelledRow(tr("White balance"));
        addButton(*row, tr("Pick a neutral grey"), [*this] {
            pickFromInput(tr("Click something that should be grey or white."), 3,
                          [](const Image& pixels, Point) -> Session::StepChange {
                              const Rgb colour = meanColour(pixels);
                              return [colour](Step& adjust) { neutralise(adjust, colour); };
                          });
        });
        return row;
    }

    QWidget* blurFinders() const {
        QWidget* row = labelledRow(tr("Measure from"));
        addButton(*row, tr("A streak"), [*this] {
            tools_.pick(tr("Zoom in on a streak, and drag along it from end to end."), PickTool::Shape::Line,
                        [*this](Point from, Point to, bool finished) { takeMotion(to - from, finished); });
        });
        addButton(*row, tr("A highlight"), [*this] {
            pickFromInput(tr("Click the trace that a small point of light left."), 80,
                          [](const Image& pixels, Point at) -> Session::StepChange {
                              const SharedAsset kernel =
                                  makeAsset("highlight.txt", liftKernel(pixels, at), decodePictureOrMatrix);
                              return [kernel](Step& deblur) { deblur.attach("kernel", kernel); };
                          });
        });
        return row;
    }

    QWidget* kernel() const {
        QWidget* row = labelledRow(tr("A point became"));
        auto* view = new KernelView;
        row->layout()->addWidget(view);
        panel_.whileShown([view](const Step& step) { view->follow(step); });
        return row;
    }

    static bool hasStrokes(const Step& step) { return !step.strokes.empty() || step.file("strokes"); }

private:
    static QToolButton* addButton(QWidget& row, const QString& text, const std::function<void()>& clicked) {
        QToolButton* button = addSegment(row, text);
        QObject::connect(button, &QToolButton::clicked, &row, clicked);
        return button;
    }

    static Rgb meanColour(const Image& pixels) {
        Rgb mean{};
        for (int c = 0; c < 3; ++c) {
            for (int y = pixels.bounds().top; y < pixels.bounds().bottom; ++y) {
                for (const float value : pixels.row(c, y)) mean[c] += value / float(pixels.bounds().area());
            }
        }
        return mean;
    }

    /// The photo must stay blurred under the line, so nothing changes until it is finished.
    void takeMotion(Point line, bool finished) const {
        const double degrees = std::remainder(-std::atan2(line.y, line.x) * 180 / std::numbers::pi, 180);
        workspace_.tell(tr("%1 px at %2°").arg(line.length(), 0, 'f', 1).arg(degrees, 0, 'f', 1));
        if (!finished) return;
        workspace_.session.editStep(id_, tr("Draw motion"), [&](Step& step) {
            step.set("shape", 0)
                .setNearest("length", std::round(10 * line.length()) / 10)
                .setNearest("angle", std::round(10 * degrees) / 10);
        });
    }

    /// Hands `decide`, on another thread, the step's input around the point that the user clicks.
    void pickFromInput(const QString& hint, int reach,
                       const std::function<Session::StepChange(const Image&, Point)>& decide) const {
        tools_.pick(hint, PickTool::Shape::Point, [=, *this](Point at, Point, bool) {
            Session& session = workspace_.session;
            Document before = session.document();
            if (before.indexOf(id_) < 0) return;
            before.steps.erase(before.steps.begin() + before.indexOf(id_), before.steps.end());
            const auto work = [=, &session, id = id_](const std::stop_token& stop, const Progress&) {
                const Rect around = enclosing(at, at).grown(reach) & before.photo().size().rect();
                if (around.empty()) throw Error(tr("that is outside the photo").toStdString());
                RenderCache cache(0);
                const Image pixels = Renderer(before, cache, {stop}).input().pixels(around, 1)->copy(around);
                const auto edit = [&session, id, change = decide(pixels, at)] {
                    session.editStep(id, tr("Measure from the photo"), change);
                };
                return [&session, edit] { session.whenAtRest(edit); };
            };
            workspace_.tasks.start(tr("Measuring"), Tasks::Kind::Read, work);
        });
    }

    void exportStrokes(const Path& file, Existing existing) const {
        const std::optional<Step> step = workspace_.session.step(id_);
        if (!step) return;
        const auto work = [=, *this, photo = workspace_.session.source()](const std::stop_token& stop,
                                                                          const Progress& progress) {
            exportDocument(strokePicture(photo, *step), file,
                           {.existing = existing, .progress = progress, .stop = stop});
            return [*this, file] { workspace_.tell(tr("Exported %1").arg(fromPath(file))); };
        };
        workspace_.tasks.start(tr("Exporting"), Tasks::Kind::Write, work);
    }

    Workspace workspace_;
    Toolbox& tools_;
    StepPanel& panel_;
    StepId id_;
};

}  // namespace

void addStepExtras(StepPanel& panel, const Workspace& workspace, Toolbox& tools) {
    using enum StepPanel::Slot;
    const auto extras = [workspace, &tools, &panel](StepId id) {
        return Extras(workspace, tools, panel, id);
    };
    panel.addExtra("colorize", Top, [=](StepId id) {
        return extras(id).advice(
            Extras::tr("Choose a colour, then paint a short stroke inside each area of the photo."),
            std::not_fn(Extras::hasStrokes));
    });
    panel.addExtra("colorize", Top, [&tools](StepId) { return tools.brush().makePalette(); });
    panel.addExtra("colorize", Bottom, [=](StepId id) { return extras(id).strokeFiles(); });
    panel.addExtra("paste", Top, [=](StepId id) {
        return extras(id).advice(Extras::tr("Select an area, then drag it with the Move tool (V)."),
                                 [](const Step& step) { return step.region.empty(); });
    });
    panel.addExtra("detail", Bottom, [=](StepId id) { return extras(id).variations(); });
    panel.addExtra("adjust", Bottom, [=](StepId id) { return extras(id).whiteBalance(); });
    panel.addExtra("deblur", Bottom, [=](StepId id) { return extras(id).blurFinders(); });
    panel.addExtra("deblur", Bottom, [=](StepId id) { return extras(id).kernel(); });
    panel.addExtra("flash", Top, [=](StepId id) {
        return extras(id).advice(Extras::tr("Choose a photo of the same scene taken with flash."),
                                 [](const Step& step) { return !step.file("guide"); });
    });
    for (const StepType& type : stepTypes()) {
        if (type.analyse) panel.addExtra(type.key, Bottom, [=](StepId id) { return extras(id).mask(); });
    }
}

}  // namespace edgewise
