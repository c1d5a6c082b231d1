#pragma once

#include <QTransform>

#include "core/image/geometry.h"

namespace edgewise {

/// Where the picture stands in the canvas. Its corners fall on whole device pixels, so that an exact frame
/// is copied to the screen and not resampled.
class Viewport {
public:
    void setPicture(Size size);
    void setCanvas(QSizeF size, double pixelRatio);

    void fit();
    /// 1 is a device pixel for each of the picture's. What is under `anchor` stays there.
    void zoomTo(double zoom, QPointF anchor);
    /// Stops at 100% on the way through.
    void zoomBy(double factor, QPointF anchor);
    void panBy(QPointF distance);

    bool isFit() const { return fitted_; }
    double zoom() const { return zoom_; }
    double pixelRatio() const { return pixelRatio_; }
    Size picture() const { return picture_; }
    /// The whole picture in device pixels.
    Size shown() const;
    QTransform toWidget() const;
    /// The part of the picture that is in view.
    QRectF visible() const;

private:
    double fitZoom() const;
    void settle();

    Size picture_{1, 1};
    QSizeF canvas_{1, 1};
    double pixelRatio_ = 1, zoom_ = 1;
    QPointF centre_;  ///< The point of the picture in the middle of the canvas.
    bool fitted_ = true;
};

}  // namespace edgewise
