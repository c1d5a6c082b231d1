#pragma once

#include <QImage>

#include "core/image/stroke.h"

class QPainter;
class QWidget;

namespace edgewise {

/// Shows Colorize's strokes over the photo. Finished ones are drawn once, so that the 200th is as quick to
/// paint as the first.
class StrokeOverlay {
public:
    struct Content {
        std::span<const SharedStroke> strokes;
        Hash picked;
        const QImage& imported;  ///< A stroke picture, at any scale. It may be null.
        Size photo;
        const Stroke* eraser = nullptr;  ///< One that is being drawn.
    };

    void paint(QPainter& painter, const QWidget& canvas, const QTransform& sourceToWidget,
               const Content& content);
    /// A stroke that is being drawn.
    static void paintOne(QPainter& painter, const QTransform& sourceToWidget, const Stroke& stroke);

private:
    QImage finished_;
    Hash key_;
};

}  // namespace edgewise
