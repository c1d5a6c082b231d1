#include "ui/tools/clone_tool.h"

#include <QPainter>
#include <QToolButton>

#include "core/document/registry.h"
#include "core/image/rows.h"
#include "core/steps/clone.h"
#include "core/steps/heal.h"
#include "ui/tools/gestures.h"
#include "ui/tools/options_bar.h"
#include "ui/tools/overlay.h"

namespace edgewise {

CloneTool::CloneTool(Session& session, const Canvas& canvas)
    : BrushworkTool(session, canvas, "clone", 50, {.softness = 0.5, .penSize = false, .penFlow = true}),
      turn_(makeStep("clone").addItem("brushwork")) {
    connect(&session, &Session::opened, this, [this] { source_ = anchor_ = std::nullopt; });
}

QString CloneTool::hint() const {
    return erases_    ? tr("Paint over what was cloned to bring the photo back.")
           : !source_ ? tr("Click what to copy, such as a point on a line that is to go on.")
                      : tr("Line the copy up, and paint. Ctrl-click for another source; arrow keys nudge it; "
                           "M mirrors.");
}

QCursor CloneTool::cursor() const {
    return pointer() && !isPainting() && choosesSource(*pointer()) ? Qt::CrossCursor : Qt::BlankCursor;
}

Stroke::Kind CloneTool::kindFor(const Pointer& pointer) const {
    return erases_ || pointer.erasing ? Stroke::Kind::Erase : Stroke::Kind::Paint;
}

bool CloneTool::choosesSource(const Pointer& pointer) const {
    return kindFor(pointer) == Stroke::Kind::Paint &&
           (!source_ || pointer.modifiers & (Qt::ControlModifier | Qt::AltModifier));
}

Affine CloneTool::mappingAt(Point start) const {
    const Point anchor = anchor_ && (isAligned_ || isPainting()) ? *anchor_ : start;
    Values item = turn_;
    setOffset(item, *source_ - anchor);
    return cloneMapping(item, anchor);
}

void CloneTool::press(const Pointer& pointer) {
    if (choosesSource(pointer)) {
        source_ = pointer.at;
        anchor_.reset();
        Q_EMIT changed();
        return;
    }
    if (!isAligned_) anchor_.reset();
    // A click on the source itself, as in a double click, has nothing to copy.
    if (anchor_ || kindFor(pointer) == Stroke::Kind::Erase || isDrag(*source_, pointer) ||
        turn_ != Values(turn_.declared()))
        BrushworkTool::press(pointer);
}

QString CloneTool::describe(Values& item, const Pointer& pointer) {
    if (kindFor(pointer) == Stroke::Kind::Erase) return tr("Erase cloning");
    anchor_ = anchor_.value_or(pointer.at);
    const Point start = item.strokes("strokes").front()->samples.front().at,
                pivot{std::round(start.x), std::round(start.y)};
    setOffset(item.set("angle", turn_["angle"]).set("mirror", turn_.isOn("mirror")),
              mappingAt(pivot)(pivot) - pivot);
    return tr("Clone");
}

void CloneTool::turn(std::string_view key, const Value& value) {
    if (anchor_ && isAligned_ && pointer()) {
        source_ = mappingAt(pointer()->at)(pointer()->at);
        anchor_ = pointer()->at;
    }
    turn_.set(key, value);
    restingAt_.reset();
    Q_EMIT changed();
}

bool CloneTool::key(QKeyCombination keys) {
    if (keys.keyboardModifiers() & ~Qt::ShiftModifier) return RetouchTool::key(keys);
    const double stride = keys.keyboardModifiers() ? 10 : 1;
    const auto turnBy = [&](double degrees) { turn("angle", std::remainder(turn_["angle"] + degrees, 360)); };
    switch (keys.key()) {
        case Qt::Key_Comma:
        case Qt::Key_Less: turnBy(-stride); return true;
        case Qt::Key_Period:
        case Qt::Key_Greater: turnBy(stride); return true;
        case Qt::Key_M: turn("mirror", !turn_.isOn("mirror")); return true;
        default: break;
    }
    const Point by = arrowDirection(keys.key()) * stride;
    if (by == Point() || !source_) return RetouchTool::key(keys);
    source_ = *source_ - cloneMapping(turn_, {})(by);
    restingAt_.reset();
    Q_EMIT changed();
    return true;
}

void CloneTool::paintCopy(QPainter& painter, const QTransform& toCopy, QPointF centre) const {
    const PreviewFrame& frame = canvas_.frame();
    if (frame.image.isNull()) return;
    const double ratio = canvas_.devicePixelRatioF(), radius = brushSize() / 2;
    const QRect box =
        QRectF(centre - QPointF(radius, radius), QSizeF(2 * radius, 2 * radius)).toAlignedRect();
    QImage copy(box.size() * ratio, QImage::Format_ARGB32_Premultiplied);
    copy.setDevicePixelRatio(ratio);
    copy.fill(Qt::transparent);
    QPainter copier(&copy);
    copier.translate(-box.topLeft());
    copier.save();
    copier.setTransform(toCopy, true);
    copier.setRenderHint(QPainter::SmoothPixmapTransform, turn_["angle"] != 0);
    copier.drawImage(canvas_.viewport().toWidget().mapRect(frame.area), frame.image);
    copier.restore();

    QRadialGradient fade(centre, radius);
    constexpr int kStops = 8;
    for (int i = 0; i <= kStops; ++i) {
        const float inside = float(i) / kStops;
        fade.setColorAt(1 - inside * std::clamp(tip().softness, 1 / (1 + radius), 1.),
                        QColor::fromRgbF(0, 0, 0, smoothStep(0, 1, inside)));
    }
    copier.setCompositionMode(QPainter::CompositionMode_DestinationIn);
    copier.fillRect(box.adjusted(-1, -1, 1, 1), fade);
    copier.end();
    painter.drawImage(box.topLeft(), copy);
}

void CloneTool::paint(QPainter& painter, const ScreenMap& sourceToWidget) {
    if (pointer() && source_ && kindFor(*pointer()) == Stroke::Kind::Paint) {
        const Point at = pointer()->at;
        if (isPainting()) restingAt_ = at;
        if (restingAt_ && isDrag(*restingAt_, *pointer())) restingAt_.reset();
        const Affine toSource = mappingAt(at);
        if (showsCopy_ && !restingAt_ && !choosesSource(*pointer()))
            paintCopy(painter,
                      sourceToWidget.near(toQt(toSource(at))).inverted() * toQt(toSource.inverse()) *
                          sourceToWidget.near(toQt(at)),
                      sourceToWidget.map(toQt(at)));
        paintCrosshair(painter, sourceToWidget.map(toQt(toSource(at))));
    }
    RetouchTool::paint(painter, sourceToWidget);
}

QWidget* CloneTool::makeBar() {
    auto* bar = new OptionsBar;
    const auto set = [this](bool& setting) {
        return [this, &setting](bool on) {
            setting = on;
            Q_EMIT changed();
        };
    };
    bar->addChoice({{"clone", tr("Copy")}, {"eraser", tr("Erase")}}, set(erases_))(0);
    addBrushControls(*bar);
    const int firstOfTurn = bar->widgetCount();
    for (const char* key : {"angle", "mirror"}) {
        auto* control = new ParameterControl(turn_.parameter(key), true);
        bar->addWidget(control);
        connect(control, &ParameterControl::moved, this, [=, this](const Value& value) { turn(key, value); });
        connect(this, &Tool::changed, control, [=, this] { control->setValue(turn_.value(key)); });
    }
    bar->makeFolding(tr("Turn…"), firstOfTurn, OptionsBar::Folds::First);
    QToolButton* aligned = bar->addToggle("aligned", tr("Aligned"), set(isAligned_));
    aligned->setToolTip(tr("Aligned: the source keeps its distance from stroke to stroke."));
    aligned->setChecked(isAligned_);
    bar->addToggle("eye", tr("Show the copy in the brush"), set(showsCopy_))->setChecked(showsCopy_);
    return bar;
}

}  // namespace edgewise
