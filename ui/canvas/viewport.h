#pragma once

#include <QTransform>

#include "core/image/geometry.h"

namespace edgewise {

/// The zoom and pan of the picture in the canvas. The picture's corners fall on whole device pixels, so that
/// an exact frame is copied to the screen and not resampled. Canvas sizes, anchors and distances are in the
/// widget's logical pixels.
class Viewport {
public:
    /// Zoom and place, in a form that suits any picture.
    struct View {
        double zoom = 0;  ///< 0 for a picture that is fitted.
        QPointF centre;   ///< As shares of the picture's width and height.
    };

    View view() const;
    void setView(const View& view);
    void setPicture(Size size);
    void setCanvas(QSizeF size, double pixelRatio);

    void fit();
    /// `zoom` is device pixels for each pixel of the picture. The point under `anchor` stays where it is.
    void zoomTo(double zoom, QPointF anchor);
    /// Multiplies the zoom, but stops at 100% if it would pass it.
    void zoomBy(double factor, QPointF anchor);
    /// Pans so that no empty band shows beside a picture that overflows.
    void coverCanvas();
    void panBy(QPointF distance);

    bool isFit() const { return fitted_; }
    double zoom() const { return zoom_; }
    double pixelRatio() const { return pixelRatio_; }
    Size picture() const { return picture_; }
    /// The size of the whole picture on the screen, in device pixels.
    Size shown() const;
    QTransform toWidget() const;
    /// The part of the picture that is in view, in the picture's pixels.
    QRectF visible() const;

private:
    double fitZoom() const;
    /// Recomputes a fitted zoom, and brings the pan back within its limits. The picture's edge stays `margin`
    /// of the canvas from its middle. By default it can be pulled a quarter in, to reach what lies there.
    void constrain(double margin = 0.25);

    Size picture_{1, 1};
    QSizeF canvas_{1, 1};
    double pixelRatio_ = 1, zoom_ = 1;
    QPointF centre_;  ///< The point of the picture in the middle of the canvas.
    bool fitted_ = true;
};

}  // namespace edgewise
