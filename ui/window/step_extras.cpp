#include "ui/window/step_extras.h"

#include <QBoxLayout>
#include <QDir>
#include <QLabel>
#include <QToolButton>

#include "core/io/text_matrix.h"
#include "core/render/export.h"
#include "core/render/selection_pictures.h"
#include "core/solve/blur_kernels.h"
#include "core/steps/adjust.h"
#include "core/steps/registry.h"
#include "ui/panels/kernel_view.h"
#include "ui/panels/widgets.h"
#include "ui/session/preferences.h"
#include "ui/session/qt_text.h"
#include "ui/window/variations_dialog.h"

namespace edgewise {
namespace {

/// Makes the rows. Each follows the current step for as long as it lives.
class Extras {
    Q_DECLARE_TR_FUNCTIONS(Extras)

public:
    Extras(const Workspace& workspace, Toolbox& tools, StepPanel& panel)
        : workspace_(workspace), tools_(tools), panel_(panel) {}

    QWidget* mask() const {
        QWidget* row = labelledRow(tr("Mask"));
        QToolButton* make = addButton(*row, {}, [*this] {
            Session& session = workspace_.session;
            if (session.document().selection.empty()) return tools_.select(Selector::Target::Mask);
            session.previewStep([&](Step& step) { step.mask = session.document().selection; });
            session.preview([](Document& document) { document.selection = {}; });
            session.commit(tr("Mask from selection"));
            tools_.use(Toolbox::Kind::Hand);
        });
        QToolButton* remove = addButton(*row, tr("Remove"), [*this] {
            workspace_.session.editStep(tr("Remove mask"), [](Step& step) { step.mask = {}; });
        });
        whileShown(*row, [=, *this](const Step& step) {
            const bool selected = !workspace_.session.document().selection.empty();
            make->setText(selected            ? tr("Use selection")
                          : step.mask.empty() ? tr("Limit to an area…")
                                              : tr("Edit mask"));
            remove->setVisible(!step.mask.empty());
        });
        return row;
    }

    QWidget* advice(const QString& text, const std::function<bool(const Step&)>& needed) const {
        QLabel* label = plainLabel(text, "advice");
        label->setWordWrap(true);
        auto* holder = new QWidget;
        tightColumn(holder)->addWidget(label);
        whileShown(*holder, [=](const Step& step) { label->setVisible(needed(step)); });
        return holder;
    }

    QWidget* strokeFiles() const {
        QWidget* row = labelledRow(tr("Strokes"));
        addButton(*row, tr("Import…"), [*this] {
            chooseFile(&panel_, tr("Import strokes"), pictureFilter(),
                       [*this](const QString& file) { panel_.attach("strokes", file); });
        });
        QToolButton* save = addButton(*row, tr("Export…"), [*this] {
            chooseNewFile(&panel_, tr("Export strokes"), tr("PNG (*.png)"),
                          QDir(recentFolder()).filePath(tr("strokes") + ".png"),
                          [*this](const QString& file) { exportStrokes(file); });
        });
        QToolButton* clear = addButton(*row, tr("Clear"), [*this] {
            workspace_.session.editStep(tr("Clear strokes"), [](Step& step) {
                step.strokes.clear();
                step.files.clear();
            });
        });
        whileShown(*row, [=](const Step& step) {
            for (QToolButton* button : {save, clear}) button->setEnabled(hasStrokes(step));
        });
        return row;
    }

    QWidget* variations() const {
        QWidget* row = labelledRow(tr("Compare"));
        addButton(*row, tr("Variations…"), [*this] {
            (new VariationsDialog(&workspace_.window, workspace_.session, tools_.canvas()))->open();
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
        whileShown(*row, [view](const Step& step) { view->follow(step); });
        return row;
    }

    static bool hasStrokes(const Step& step) { return !step.strokes.empty() || step.file("strokes"); }

private:
    static QToolButton* addButton(QWidget& row, const QString& text, const std::function<void()>& clicked) {
        QToolButton* button = addSegment(row, text);
        QObject::connect(button, &QToolButton::clicked, &row, clicked);
        return button;
    }

    void whileShown(QWidget& row, const std::function<void(const Step&)>& follow) const {
        const auto update = [&session = workspace_.session, type = workspace_.session.currentStep()->type,
                             follow] {
            if (session.currentStep() && session.currentStep()->type == type) follow(*session.currentStep());
        };
        QObject::connect(&workspace_.session, &Session::changed, &row, update);
        update();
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
        if (!finished || !workspace_.session.goToStep("deblur")) return;
        workspace_.session.editStep(tr("Draw motion"), [&](Step& step) {
            step.set("shape", 0)
                .setNearest("length", std::round(10 * line.length()) / 10)
                .setNearest("angle", std::round(10 * degrees) / 10);
        });
    }

    /// Hands `decide`, on another thread, the current step's input around the point that the user clicks.
    void pickFromInput(const QString& hint, int reach,
                       const std::function<Session::StepChange(const Image&, Point)>& decide) const {
        const std::string_view key = workspace_.session.currentStep()->type->key;
        tools_.pick(hint, PickTool::Shape::Point, [=, *this](Point at, Point, bool) {
            Session& session = workspace_.session;
            if (!session.goToStep(key)) return;
            Document before = session.document();
            before.steps.erase(before.steps.begin() + session.currentIndex(), before.steps.end());
            workspace_.tasks.start(
                tr("Measuring"), Tasks::Kind::Read,
                [=, &session](const std::stop_token& stop, const Progress&) {
                    const Rect around = enclosing(at, at).grown(reach) & before.photo().size().rect();
                    if (around.empty()) throw Error(tr("That is outside the photo.").toStdString());
                    RenderCache cache(0);
                    return
                        [=, &session,
                         change = decide(
                             Renderer(before, cache, {stop}).input().pixels(around, 1)->copy(around), at)] {
                            if (session.goToStep(key)) session.editStep(tr("Measure from the photo"), change);
                        };
                });
        });
    }

    void exportStrokes(const QString& file) const {
        const Session& session = workspace_.session;
        const auto work = [*this, file, photo = session.document().source, step = *session.currentStep()](
                              const std::stop_token& stop, const Progress& progress) {
            exportDocument(strokePicture(photo, step), toPath(file),
                           {.existing = Existing::Replace, .progress = progress, .stop = stop});
            return [*this, file] { workspace_.tell(tr("Exported %1").arg(file)); };
        };
        workspace_.tasks.start(tr("Exporting"), Tasks::Kind::Write, work);
    }

    Workspace workspace_;
    Toolbox& tools_;
    StepPanel& panel_;
};

}  // namespace

void addStepExtras(StepPanel& panel, const Workspace& workspace, Toolbox& tools) {
    using enum StepPanel::Slot;
    const Extras extras(workspace, tools, panel);
    panel.addExtra("colorize", Top, [=] {
        return extras.advice(
            Extras::tr("Choose a colour, then paint a short stroke inside each area of the photo."),
            std::not_fn(Extras::hasStrokes));
    });
    panel.addExtra("colorize", Top, [&tools] { return tools.brush().makePalette(); });
    panel.addExtra("colorize", Bottom, [=] { return extras.strokeFiles(); });
    panel.addExtra("paste", Top, [=] {
        return extras.advice(Extras::tr("Select an area, then drag it with the Move tool (V)."),
                             [](const Step& step) { return step.region.empty(); });
    });
    panel.addExtra("detail", Bottom, [=] { return extras.variations(); });
    panel.addExtra("adjust", Bottom, [=] { return extras.whiteBalance(); });
    panel.addExtra("deblur", Bottom, [=] { return extras.blurFinders(); });
    panel.addExtra("deblur", Bottom, [=] { return extras.kernel(); });
    panel.addExtra("flash", Top, [=] {
        return extras.advice(Extras::tr("Choose a photo of the same scene taken with flash."),
                             [](const Step& step) { return !step.file("guide"); });
    });
    for (const StepType& type : stepTypes()) {
        if (type.analyse) panel.addExtra(type.key, Bottom, [=] { return extras.mask(); });
    }
}

}  // namespace edgewise
