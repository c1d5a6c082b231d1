#include "ui/tools/stroke_overlay.h"

#include <QPainter>
#include <QWidget>

#include "ui/tools/overlay.h"

namespace edgewise {
namespace {

void paintLine(QPainter& painter, const Stroke& stroke, const QColor& colour, double extraWidth = 0) {
    Point last = stroke.samples.front().at - Point{0.01, 0};
    for (const Stroke::Sample& sample : stroke.samples) {
        painter.setPen(
            QPen(colour, stroke.width * sample.pressure + extraWidth, Qt::SolidLine, Qt::RoundCap));
        painter.drawLine(toQt(std::exchange(last, sample.at)), toQt(sample.at));
    }
}

/// A rim sets a stroke off from the colour that it has spread. One that is picked has a `highlight`.
void paintOnLayer(QPainter& painter, const Stroke& stroke, const QColor& highlight = {}) {
    constexpr int kDark = 70;
    const double pixel = 1 / std::sqrt(std::abs(painter.transform().determinant()));
    const bool erases = stroke.kind == Stroke::Kind::Erase;
    const QColor colour = stroke.kind == Stroke::Kind::Paint ? QColor(stroke.colour) : QColor(Qt::white);
    const QColor rim = highlight.isValid()           ? highlight
                       : qGray(colour.rgb()) < kDark ? QColor(150, 150, 150)
                                                     : QColor(30, 30, 30);
    const double rimWidth = (highlight.isValid() ? 6 : 1.5) * pixel;
    painter.setCompositionMode(erases ? QPainter::CompositionMode_Clear
                                      : QPainter::CompositionMode_SourceOver);
    if (stroke.kind == Stroke::Kind::Barrier) {
        const QPainterPath line = pathThrough(pathOf(stroke, 1), false);
        painter.strokePath(line, QPen(rim, 2.5 * pixel + rimWidth, Qt::SolidLine, Qt::RoundCap));
        painter.strokePath(line, QPen(colour, 2 * pixel, Qt::DashLine));
        return;
    }
    if (!erases) paintLine(painter, stroke, rim, rimWidth);
    paintLine(painter, stroke, colour);
}

}  // namespace

void StrokeOverlay::paint(QPainter& painter, const QWidget& canvas, const QTransform& sourceToWidget,
                          const Content& content) {
    const auto onLayer = [&](QImage& layer, const std::function<void(QPainter&)>& draw) {
        QPainter brush(&layer);
        brush.setRenderHint(QPainter::Antialiasing);
        brush.setTransform(sourceToWidget);
        draw(brush);
    };
    Hash key = Hash()
                   .add(qHash(sourceToWidget))
                   .add(canvas.width())
                   .add(canvas.height())
                   .add(canvas.devicePixelRatioF());
    key.add(content.imported.cacheKey()).add(content.picked);
    std::optional<std::size_t> known;
    for (std::size_t i = 0; i <= content.strokes.size(); ++i) {
        if (key == key_) known = i;
        if (i < content.strokes.size()) key.add(content.strokes[i].hash());
    }
    key_ = key;
    if (!known) {
        finished_ = QImage(canvas.size() * canvas.devicePixelRatioF(), QImage::Format_ARGB32_Premultiplied);
        finished_.setDevicePixelRatio(canvas.devicePixelRatioF());
        finished_.fill(Qt::transparent);
    }
    if (known != content.strokes.size()) {
        onLayer(finished_, [&](QPainter& brush) {
            if (!known)
                brush.drawImage(QRectF(0, 0, content.photo.width, content.photo.height), content.imported);
            for (const SharedStroke& stroke : content.strokes.subspan(known.value_or(0))) {
                stroke.hash() == content.picked
                    ? paintOnLayer(brush, *stroke, canvas.palette().highlight().color())
                    : paintOnLayer(brush, *stroke);
            }
        });
    }
    if (!content.eraser) return painter.drawImage(0, 0, finished_);
    QImage rubbed = finished_.copy();
    onLayer(rubbed, [&](QPainter& brush) { paintOnLayer(brush, *content.eraser); });
    painter.drawImage(0, 0, rubbed);
}

void StrokeOverlay::paintOne(QPainter& painter, const QTransform& sourceToWidget, const Stroke& stroke) {
    painter.setTransform(sourceToWidget);
    paintOnLayer(painter, stroke);
    painter.resetTransform();
}

}  // namespace edgewise
