#pragma once

#include <QImage>

#include "core/image/stroke.h"
#include "ui/canvas/screen_map.h"

class QPainter;
class QWidget;

namespace edgewise {

/// Draws Colorize's strokes over the photo. Finished strokes are cached in a layer, so that the 200th is as
/// quick to paint as the first.
class StrokeOverlay {
public:
    struct Content {
        std::span<const SharedStroke> strokes;
        /// The hash of the stroke to highlight, if any.
        Hash picked;
        const QImage& imported;  ///< A stroke picture, at any scale. It may be null.
        Size photo;
        /// The eraser stroke that is being drawn, if any.
        const Stroke* eraser = nullptr;
    };

    void paint(QPainter& painter, const QWidget& canvas, const ScreenMap& sourceToWidget,
               const Content& content);
    /// Draws an unfinished stroke directly, without the cache.
    static void paintUnfinished(QPainter& painter, const ScreenMap& sourceToWidget, const Stroke& stroke);

private:
    QImage cachedLayer_;
    /// A hash of the view and of the strokes that the layer holds.
    Hash key_;
};

}  // namespace edgewise
