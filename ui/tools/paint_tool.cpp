#include "ui/tools/paint_tool.h"

#include <QPainter>

#include "core/colorize/mark_costs.h"
#include "core/document/registry.h"
#include "core/render/selection_pictures.h"
#include "core/selections/object.h"
#include "ui/base/qt_text.h"
#include "ui/tools/gestures.h"
#include "ui/tools/overlay.h"

namespace edgewise {
namespace {

/// False for the first version of Colorize, which supports neither selections nor barriers.
bool supportsSelections(const Step& colorize) {
    return colorize.type->parameter("selections") != nullptr;
}

/// The value of Stroke::within for `selection`: its position among the step's selections, counted from 1, or
/// 0 for none. The selection is added to the step if need be.
int selectionNumberIn(const Selection& selection, Step& colorize) {
    if (selection.empty() || !supportsSelections(colorize)) return 0;
    const Values::List& known = colorize.list("selections");
    const auto same = [&](const Values& item) { return item.selection("area").hash() == selection.hash(); };
    const auto index = std::ranges::find_if(known, same) - known.begin();
    if (index == std::ssize(known)) colorize.addItem("selections").set("area", selection);
    return int(index) + 1;
}

/// The value of Stroke::within for the last filled object at a point, or 0. Only a stroke within it shows
/// there.
int filledObjectAt(Point at, const Step& colorize, Size photo) {
    int found = 0;
    const Strokes& strokes = colorize.strokes("strokes");
    for (auto stroke = strokes.begin(); stroke != strokes.end() && supportsSelections(colorize); ++stroke) {
        const Selection* filled = (*stroke)->fills ? selectionFor((*stroke)->within, colorize) : nullptr;
        const auto erasesIt = [&](const SharedStroke& later) {
            return later->kind == Stroke::Kind::Erase && later->distanceTo((*stroke)->samples.front().at) < 0;
        };
        if (filled && !filled->empty() && isA(filled->parts[0], "object") &&
            std::none_of(stroke, strokes.end(), erasesIt) &&
            outlineOfObject(filled->parts[0], photo).logitAt(at) > 0)
            found = std::max(found, (*stroke)->within);
    }
    return found;
}

}  // namespace

PaintTool::PaintTool(Session& session, const Canvas& canvas, Tasks& tasks, Brush& brush,
                     ObjectPicker& objects)
    : session_(session), canvas_(canvas), tasks_(tasks), brush_(brush), objects_(objects) {
    connect(&objects, &ObjectPicker::changed, this, &Tool::changed);
    connect(&brush, &Brush::changed, this, [this] {
        if (active_ && brush_.mode() == Brush::Mode::Fill)
            objects_.prepare(session_.document().scene(session_.currentId()));
    });
    connect(&brush, &Brush::changed, this, &Tool::changed);
    connect(&brush, &Brush::colourChosen, this, &PaintTool::recolourPicked);
    connect(&session, &Session::changed, this, &PaintTool::followImportedPicture);
    connect(&session, &Session::changed, this, &PaintTool::followSelection);
    connect(&outline_, &SelectionOutline::changed, this, &Tool::changed);
}

QString PaintTool::hint() const {
    switch (brush_.mode()) {
        case Brush::Mode::Fill:
            return step() && !supportsSelections(*step())
                       ? tr("This step is of an earlier version. Press Update in its panel to fill objects.")
                       : tr("Click an object to give it the colour. Fill the whole first, then its parts, "
                            "then paint details.");
        case Brush::Mode::Keep:
            return tr("Paint over what should keep its own colour, to fence off a spill.");
        case Brush::Mode::Barrier:
            return step() && !supportsSelections(*step())
                       ? tr("This step is of an earlier version. Press Update in its panel to draw barriers.")
                       : tr("Draw a line where colour should stop, from one edge in the photo to another. A "
                            "wider brush makes a softer border.");
        case Brush::Mode::Erase: return tr("Rub out parts of strokes.");
        case Brush::Mode::Pick:
            return tr("Click a stroke, then choose another colour for it or press Delete.");
        case Brush::Mode::Eyedropper:
            return tr("Click a colour in this photo, or in a second photo (File > Open beside).");
        default:
            if (!session_.selection().empty() && step() && supportsSelections(*step()))
                return tr("New strokes colour only what is selected. Deselect (Ctrl+D) to paint anywhere.");
            return tr(
                "Paint a short stroke inside each area. [ and ] size the brush; Ctrl-click takes a colour.");
    }
}

QCursor PaintTool::cursor() const {
    return brush_.mode() == Brush::Mode::Pick                                               ? Qt::ArrowCursor
           : brush_.mode() == Brush::Mode::Eyedropper || brush_.mode() == Brush::Mode::Fill ? Qt::CrossCursor
                                                                                            : Qt::BlankCursor;
}

std::optional<Step> PaintTool::step() const {
    const std::optional<Step> current = session_.currentStep();
    return current && isA(*current, "colorize") ? current : std::nullopt;
}

StepId PaintTool::goToColorize() {
    return session_.goToStep("colorize") ? session_.currentId()
                                         : session_.previewNewStep(makeStep("colorize"));
}

void PaintTool::activate() {
    active_ = true;
    goToColorize();
    session_.commit(tr("Add Colorize"));
    followImportedPicture();
    followSelection();
}

void PaintTool::deactivate() {
    active_ = false;
    overlay_ = {};
    followSelection();
}

std::optional<SharedStroke> PaintTool::strokeAt(const Pointer& pointer) const {
    const Strokes strokes = step() ? step()->strokes("strokes") : Strokes();
    for (std::size_t i = strokes.size(); i-- > 0;) {
        const bool erases = strokes[i]->kind == Stroke::Kind::Erase;
        if (strokes[i]->distanceTo(pointer.at) < (erases ? 0 : 4 * pointer.pixel))
            return erases ? std::nullopt : std::optional(strokes[i]);
    }
    return std::nullopt;
}

std::optional<std::size_t> PaintTool::pickedIndex() const {
    if (brush_.mode() != Brush::Mode::Pick || !step()) return std::nullopt;
    const Strokes strokes = step()->strokes("strokes");
    const auto found = std::ranges::find(strokes, picked_, &SharedStroke::hash);
    return found == strokes.end() ? std::nullopt : std::optional<std::size_t>(found - strokes.begin());
}

void PaintTool::press(const Pointer& pointer) {
    const Brush::Mode mode = pointer.modifiers & Qt::ControlModifier ? Brush::Mode::Eyedropper
                             : pointer.erasing                       ? Brush::Mode::Erase
                                                                     : brush_.mode();
    if (mode == Brush::Mode::Pick || mode == Brush::Mode::Eyedropper) {
        const auto stroke =
            brush_.showsStrokes() || mode == Brush::Mode::Pick ? strokeAt(pointer) : std::nullopt;
        if (mode == Brush::Mode::Pick) picked_ = stroke ? stroke->hash() : Hash();
        if (mode == Brush::Mode::Eyedropper) {
            const bool painted = stroke && (*stroke)->kind == Stroke::Kind::Paint;
            painted ? brush_.chooseColour((*stroke)->colour, toQt((*stroke)->name))
                    : brush_.chooseColour(canvas_.colourAt(placement()(pointer.at)));
        }
        Q_EMIT changed();
        return;
    }
    if (mode == Brush::Mode::Fill) return fillObject(pointer);
    drawnOn_ = goToColorize();
    if (mode == Brush::Mode::Barrier && !(step() && supportsSelections(*step()))) return;
    Stroke stroke{.kind = mode == Brush::Mode::Keep      ? Stroke::Kind::Keep
                          : mode == Brush::Mode::Barrier ? Stroke::Kind::Barrier
                                                         : Stroke::Kind::Erase,
                  .width = strokeWidth(brush_.size(), pointer.pixel),
                  .samples = {sampleOf(pointer)}};
    session_.previewStep(drawnOn_, [&, selection = session_.selection()](Step& colorize) {
        if (mode == Brush::Mode::Paint) brush_.namedColourIn(colorize.strokes("strokes")).assignTo(stroke);
        if (mode == Brush::Mode::Paint || mode == Brush::Mode::Keep)
            stroke.within = selection.empty()
                                ? filledObjectAt(pointer.at, colorize, session_.sizeFor(session_.currentId()))
                                : selectionNumberIn(selection, colorize);
        colorize.strokes("strokes").emplace_back(stroke);
        drawn_ = stroke;
    });
}

void PaintTool::fillObject(const Pointer& pointer) {
    constexpr double kHandleWidth = 12;  // In screen pixels.
    const StepId id = goToColorize();
    session_.commit(tr("Add Colorize"));
    if (!step() || !supportsSelections(*step())) return;
    Stroke handle{.width = strokeWidth(kHandleWidth, pointer.pixel),
                  .samples = {{roundedPoint(pointer.at)}},
                  .fills = true};
    brush_.namedColourIn(step()->strokes("strokes")).assignTo(handle);
    objects_.pick(session_, ObjectPicker::clickAt(session_, pointer.at, id),
                  [=, this](const Selection& object) mutable {
                      session_.editStep(id, tr("Fill"), [&](Step& colorize) {
                          handle.within = selectionNumberIn(object, colorize);
                          std::erase_if(colorize.strokes("strokes"), [&](const SharedStroke& each) {
                              return each->fills && each->within == handle.within;
                          });
                          colorize.strokes("strokes").emplace_back(handle);
                      });
                      if (handle.colour == (brush_.colour().rgb() & RGB_MASK)) recordUsedColour();
                  });
}

void PaintTool::drag(const Pointer& pointer) {
    if (!drawn_ || drawn_->samples.back().at == roundedPoint(pointer.at)) return;
    drawn_->samples.push_back(sampleOf(pointer));
    session_.previewStep(drawnOn_,
                         [&](Step& colorize) { colorize.strokes("strokes").back() = SharedStroke(*drawn_); });
}

void PaintTool::release(const Pointer& pointer) {
    drag(pointer);
    if (!drawn_) return;
    if (std::exchange(drawn_, std::nullopt)->kind == Stroke::Kind::Paint) recordUsedColour();
    session_.commit(tr("Stroke"));
}

void PaintTool::hover(const std::optional<Pointer>& pointer) {
    pointer_ = pointer;
    objects_.hoverAt(session_, brush_.mode() == Brush::Mode::Fill ? pointer : std::nullopt,
                     session_.currentId());
    Q_EMIT changed();
}

bool PaintTool::key(QKeyCombination keys) {
    if (const auto index = pickedIndex();
        index && (keys.key() == Qt::Key_Delete || keys.key() == Qt::Key_Backspace)) {
        session_.editStep(session_.currentId(), tr("Delete stroke"), [&](Step& colorize) {
            colorize.strokes("strokes").erase(colorize.strokes("strokes").begin() + std::ptrdiff_t(*index));
        });
        return true;
    }
    if (brush_.mode() == Brush::Mode::Fill) return objects_.stepExtent(keys.key());
    if (brushSizeFactor(keys.key()) == 1) return false;
    brush_.setSize(brush_.size() * brushSizeFactor(keys.key()));
    return true;
}

void PaintTool::recolourPicked() {
    const auto index = pickedIndex();
    if (!index)
        return brush_.setMode(brush_.mode() == Brush::Mode::Fill ? Brush::Mode::Fill : Brush::Mode::Paint);
    Stroke stroke = *step()->strokes("strokes")[*index];
    if (stroke.kind == Stroke::Kind::Barrier) return;
    brush_.namedColourIn(step()->strokes("strokes")).assignTo(stroke);
    picked_ = stroke.hash();
    session_.editStep(session_.currentId(), tr("Recolour stroke"),
                      [&](Step& colorize) { colorize.strokes("strokes")[*index] = SharedStroke(stroke); });
    recordUsedColour();
}

void PaintTool::recordUsedColour() {
    if (const std::optional<Step> colorize = step()) brush_.recordUsedColour(colorize->strokes("strokes"));
}

void PaintTool::followSelection() {
    if (active_ && !drawn_) Q_EMIT changed();
    if (session_.inGesture()) return;
    const bool confined = active_ && step() && supportsSelections(*step());
    outline_.follow(confined ? session_.document().scene(session_.currentId()) : Document(),
                    session_.selection());
}

void PaintTool::followImportedPicture() {
    const Source file = step() ? step()->file("stroke-picture") : Source();
    const Hash key = file ? file.hash().add(session_.source()->hash) : Hash();
    if (!active_ || std::exchange(importedKey_, key) == key) return;
    imported_ = {};
    if (!file) return;
    const auto work = [=, this, photo = session_.source()](const std::stop_token&, const Progress&) {
        const Document strokes = strokePicture(photo, file, {}, photo->picture.size().shrinkToFit(2'000'000));
        return [=, this, image = screenImageOf(strokes.photo())] {
            if (key == importedKey_) imported_ = image;
            Q_EMIT changed();
        };
    };
    tasks_.start(tr("Reading strokes"), Tasks::Kind::Read, work);
}

std::optional<double> PaintTool::overlayReach() const {
    // Screen pixels beyond the brush's radius that are repainted too.
    constexpr double kPadding = 10;
    if (brush_.mode() == Brush::Mode::Fill) return std::nullopt;
    const double scale = pointer_ ? 1 / pointer_->pixel : 0;
    return std::max<double>(brush_.size(), drawn_ ? drawn_->width * scale : 0) / 2 + kPadding;
}

void PaintTool::paint(QPainter& painter, const ScreenMap& sourceToWidget) {
    const std::optional<Step> colorize = step();
    const bool erasing = drawn_ && drawn_->kind == Stroke::Kind::Erase;
    // The strokes are hidden while a slider is moving, so that the result can be judged.
    const bool isAdjustingStep = session_.inGesture() && !drawn_;
    if (colorize && !isAdjustingStep &&
        (brush_.showsStrokes() || brush_.mode() == Brush::Mode::Pick ||
         brush_.mode() == Brush::Mode::Erase)) {
        const Strokes& strokes = colorize->strokes("strokes");
        overlay_.paint(painter, canvas_, sourceToWidget,
                       {.strokes = std::span(strokes).first(strokes.size() - (drawn_ ? 1 : 0)),
                        .picked = pickedIndex() ? picked_ : Hash(),
                        .imported = imported_,
                        .photo = session_.sizeFor(session_.currentId()),
                        .eraser = erasing ? &*drawn_ : nullptr});
    }
    if (drawn_ && !erasing) StrokeOverlay::paintUnfinished(painter, sourceToWidget, *drawn_);
    objects_.paint(session_, painter, sourceToWidget);
    paintOutline(painter, sourceToWidget.map(outline_.path()), Qt::DashLine);
    if (pointer_ && cursor().shape() == Qt::BlankCursor)
        paintBrushCursor(painter, sourceToWidget.map(toQt(pointer_->at)), brush_.size());
}

}  // namespace edgewise
