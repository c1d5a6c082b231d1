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

/// Draws a stroke with a border, which sets it off from the colour that it has spread. The picked stroke has
/// a wider border, in the colour `highlight`.
void paintOnLayer(QPainter& painter, const ScreenMap& toWidget, Stroke stroke, const QColor& highlight = {}) {
    // Strokes darker than this grey level, out of 255, get a light border.
    constexpr int kDark = 70;
    stroke.width *= toWidget.scaleAt(toQt(stroke.samples.front().at));
    for (Stroke::Sample& sample : stroke.samples) sample.at = fromQt(toWidget.map(toQt(sample.at)));
    const bool erases = stroke.kind == Stroke::Kind::Erase;
    const QColor colour = stroke.kind == Stroke::Kind::Paint ? QColor(stroke.colour) : QColor(Qt::white);
    const QColor border = highlight.isValid()           ? highlight
                          : qGray(colour.rgb()) < kDark ? QColor(150, 150, 150)
                                                        : QColor(30, 30, 30);
    const double borderWidth = highlight.isValid() ? 6 : 1.5;
    painter.setCompositionMode(erases ? QPainter::CompositionMode_Clear
                                      : QPainter::CompositionMode_SourceOver);
    if (stroke.kind == Stroke::Kind::Barrier) {
        const QPainterPath line = pathThrough(pathOf(stroke, 1), false);
        painter.strokePath(line, QPen(border, 2.5 + borderWidth, Qt::SolidLine, Qt::RoundCap));
        painter.strokePath(line, QPen(colour, 2, Qt::DashLine));
        return;
    }
    if (!erases) paintLine(painter, stroke, border, borderWidth);
    paintLine(painter, stroke, colour);
}

}  // namespace

void StrokeOverlay::paint(QPainter& painter, const QWidget& canvas, const ScreenMap& sourceToWidget,
                          const Content& content) {
    const auto onLayer = [&](QImage& layer, const std::function<void(QPainter&)>& draw) {
        QPainter layerPainter(&layer);
        layerPainter.setRenderHint(QPainter::Antialiasing);
        draw(layerPainter);
    };
    Hash key = sourceToWidget.hash().add(canvas.width()).add(canvas.height()).add(canvas.devicePixelRatioF());
    key.add(content.imported.cacheKey()).add(content.picked);
    // The key is chained stroke by stroke. If a prefix matches the layer's key, only the rest need drawing.
    std::optional<std::size_t> cachedCount;
    for (std::size_t i = 0; i <= content.strokes.size(); ++i) {
        if (key == key_) cachedCount = i;
        if (i < content.strokes.size()) key.add(content.strokes[i].hash());
    }
    key_ = key;
    if (!cachedCount) {
        cachedLayer_ =
            QImage(canvas.size() * canvas.devicePixelRatioF(), QImage::Format_ARGB32_Premultiplied);
        cachedLayer_.setDevicePixelRatio(canvas.devicePixelRatioF());
        cachedLayer_.fill(Qt::transparent);
    }
    if (cachedCount != content.strokes.size()) {
        onLayer(cachedLayer_, [&](QPainter& layerPainter) {
            if (!cachedCount)
                sourceToWidget.drawImage(
                    layerPainter, QRectF(0, 0, content.photo.width, content.photo.height), content.imported);
            for (const SharedStroke& stroke : content.strokes.subspan(cachedCount.value_or(0))) {
                stroke.hash() == content.picked ? paintOnLayer(layerPainter, sourceToWidget, *stroke,
                                                               canvas.palette().highlight().color())
                                                : paintOnLayer(layerPainter, sourceToWidget, *stroke);
            }
        });
    }
    if (!content.eraser) return painter.drawImage(0, 0, cachedLayer_);
    QImage erased = cachedLayer_.copy();
    onLayer(erased,
            [&](QPainter& layerPainter) { paintOnLayer(layerPainter, sourceToWidget, *content.eraser); });
    painter.drawImage(0, 0, erased);
}

void StrokeOverlay::paintUnfinished(QPainter& painter, const ScreenMap& sourceToWidget,
                                    const Stroke& stroke) {
    paintOnLayer(painter, sourceToWidget, stroke);
}

}  // namespace edgewise
