#include "ui/tools/paint_tool.h"

#include <QPainter>

#include "core/document/registry.h"
#include "core/render/selection_pictures.h"
#include "ui/tools/overlay.h"

namespace edgewise {
namespace {

void paintStroke(QPainter& painter, const Stroke& stroke, const QColor& colour, double extraWidth = 0) {
    Point last = stroke.samples.front().at - Point{0.01, 0};
    for (const Stroke::Sample& sample : stroke.samples) {
        painter.setPen(
            QPen(colour, stroke.width * sample.pressure + extraWidth, Qt::SolidLine, Qt::RoundCap));
        painter.drawLine(toQt(std::exchange(last, sample.at)), toQt(sample.at));
    }
}

/// A dark rim sets a stroke off from the colour that it has spread.
void paintOnLayer(QPainter& painter, const Stroke& stroke, double pixel,
                  const QColor& rim = QColor(30, 30, 30)) {
    const bool erases = stroke.kind == Stroke::Kind::Erase;
    painter.setCompositionMode(erases ? QPainter::CompositionMode_Clear
                                      : QPainter::CompositionMode_SourceOver);
    if (!erases) paintStroke(painter, stroke, rim, (rim.lightness() < 50 ? 1.5 : 6) * pixel);
    paintStroke(painter, stroke,
                stroke.kind == Stroke::Kind::Paint ? QColor(stroke.colour) : QColor(Qt::white));
}

}  // namespace

PaintTool::PaintTool(Session& session, const Canvas& canvas, Tasks& tasks, Brush& brush)
    : session_(session), canvas_(canvas), tasks_(tasks), brush_(brush) {
    connect(&brush, &Brush::changed, this, &Tool::changed);
    connect(&brush, &Brush::colourChosen, this, &PaintTool::recolourPicked);
    connect(&session, &Session::changed, this, &PaintTool::followImportedPicture);
}

QString PaintTool::hint() const {
    switch (brush_.mode()) {
        case Brush::Mode::Keep:
            return tr("Paint over what should keep its own colour, to fence off a spill.");
        case Brush::Mode::Erase: return tr("Rub out parts of strokes.");
        case Brush::Mode::Pick:
            return tr("Click a stroke, then choose another colour for it or press Delete.");
        case Brush::Mode::Eyedropper:
            return tr("Click a colour in this photo, or in a second photo (File > Open beside).");
        default:
            return tr(
                "Paint a short stroke inside each area. [ and ] size the brush; Ctrl-click takes a colour.");
    }
}

QCursor PaintTool::cursor() const {
    return brush_.mode() == Brush::Mode::Pick         ? Qt::ArrowCursor
           : brush_.mode() == Brush::Mode::Eyedropper ? Qt::CrossCursor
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
}

void PaintTool::deactivate() {
    active_ = false;
    finished_ = {};
    finishedKey_ = {};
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
        if (mode == Brush::Mode::Eyedropper)
            brush_.chooseColour(stroke ? QColor((*stroke)->colour) : canvas_.colourAt(pointer.at));
        Q_EMIT changed();
        return;
    }
    drawnOn_ = goToColorize();
    drawn_ = Stroke{.kind = mode == Brush::Mode::Paint  ? Stroke::Kind::Paint
                            : mode == Brush::Mode::Keep ? Stroke::Kind::Keep
                                                        : Stroke::Kind::Erase,
                    .colour = brush_.colour().rgb() & 0xffffff,
                    .width = strokeWidth(brush_.size(), pointer.pixel),
                    .samples = {sampleOf(pointer)}};
    session_.previewStep(drawnOn_,
                         [&](Step& colorize) { colorize.strokes("strokes").emplace_back(*drawn_); });
}

void PaintTool::drag(const Pointer& pointer) {
    if (!drawn_ || drawn_->samples.back().at == tidy(pointer.at)) return;
    drawn_->samples.push_back(sampleOf(pointer));
    session_.previewStep(drawnOn_,
                         [&](Step& colorize) { colorize.strokes("strokes").back() = SharedStroke(*drawn_); });
}

void PaintTool::release(const Pointer& pointer) {
    drag(pointer);
    if (!drawn_) return;
    if (std::exchange(drawn_, std::nullopt)->kind == Stroke::Kind::Paint) brush_.rememberColour();
    session_.commit(tr("Stroke"));
}

void PaintTool::hover(const std::optional<Pointer>& pointer) {
    pointer_ = pointer;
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
    if (brushGrowth(keys.key()) == 1) return false;
    brush_.setSize(brush_.size() * brushGrowth(keys.key()));
    return true;
}

void PaintTool::recolourPicked() {
    const auto index = pickedIndex();
    if (!index) return brush_.setMode(Brush::Mode::Paint);
    Stroke stroke = *step()->strokes("strokes")[*index];
    stroke.kind = Stroke::Kind::Paint;
    stroke.colour = brush_.colour().rgb() & 0xffffff;
    picked_ = stroke.hash();
    session_.editStep(session_.currentId(), tr("Recolour stroke"),
                      [&](Step& colorize) { colorize.strokes("strokes")[*index] = SharedStroke(stroke); });
    brush_.rememberColour();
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
    constexpr double kRim = 10;
    const double scale = std::sqrt(std::abs(canvas_.sourceToWidget().determinant()));
    return std::max<double>(brush_.size(), drawn_ ? drawn_->width * scale : 0) / 2 + kRim;
}

void PaintTool::paint(QPainter& painter, const QTransform& sourceToWidget) {
    const double pixel = 1 / std::sqrt(std::abs(sourceToWidget.determinant()));
    const auto onLayer = [&](QImage& layer, const std::function<void(QPainter&)>& draw) {
        QPainter brush(&layer);
        brush.setRenderHint(QPainter::Antialiasing);
        brush.setTransform(sourceToWidget);
        draw(brush);
    };
    const std::optional<Step> colorize = step();
    if (colorize && (brush_.showsStrokes() || brush_.mode() == Brush::Mode::Pick ||
                     brush_.mode() == Brush::Mode::Erase)) {
        const auto strokes = std::span(colorize->strokes("strokes"))
                                 .first(colorize->strokes("strokes").size() - (drawn_ ? 1 : 0));
        const Hash picked = pickedIndex() ? picked_ : Hash();
        Hash key = Hash()
                       .add(qHash(sourceToWidget))
                       .add(canvas_.width())
                       .add(canvas_.height())
                       .add(canvas_.devicePixelRatioF())
                       .add(imported_.cacheKey())
                       .add(picked);
        const auto drawFrom = [&](std::size_t first) {
            onLayer(finished_, [&](QPainter& brush) {
                for (const SharedStroke& stroke : strokes.subspan(first)) {
                    stroke.hash() == picked
                        ? paintOnLayer(brush, *stroke, pixel, canvas_.palette().highlight().color())
                        : paintOnLayer(brush, *stroke, pixel);
                }
            });
        };
        std::optional<std::size_t> known;
        for (std::size_t i = 0; i <= strokes.size(); ++i) {
            if (key == finishedKey_) known = i;
            if (i < strokes.size()) key.add(strokes[i].hash());
        }
        if (!known) {
            finished_ =
                QImage(canvas_.size() * canvas_.devicePixelRatioF(), QImage::Format_ARGB32_Premultiplied);
            finished_.setDevicePixelRatio(canvas_.devicePixelRatioF());
            finished_.fill(Qt::transparent);
            const Size size = session_.source()->picture.size();
            onLayer(finished_, [&](QPainter& brush) {
                brush.drawImage(QRectF(0, 0, size.width, size.height), imported_);
            });
        }
        if (known != strokes.size()) drawFrom(known.value_or(0));
        finishedKey_ = key;

        if (drawn_ && drawn_->kind == Stroke::Kind::Erase) {
            QImage rubbed = finished_.copy();
            onLayer(rubbed, [&](QPainter& brush) { paintOnLayer(brush, *drawn_, pixel); });
            painter.drawImage(0, 0, rubbed);
        } else {
            painter.drawImage(0, 0, finished_);
        }
    }
    if (drawn_ && drawn_->kind != Stroke::Kind::Erase) {
        painter.setTransform(sourceToWidget);
        paintOnLayer(painter, *drawn_, pixel);
        painter.resetTransform();
    }
    if (pointer_ && cursor().shape() == Qt::BlankCursor)
        paintBrushCursor(painter, sourceToWidget.map(toQt(pointer_->at)), brush_.size());
}

}  // namespace edgewise
