#pragma once

#include <QWidget>

#include "core/edit/values.h"

namespace edgewise {

/// Edits a tone curve over a histogram. Click to add a point, drag to move it, and double-click to remove it.
/// The arrow keys move the selected point, Page Up and Page Down select another, and Delete removes it.
class CurveView : public QWidget {
    Q_OBJECT

public:
    /// The control points, in [0, 1], of the curve for all channels and then of those for red, green and
    /// blue. A `channel` is an index into this.
    using Curves = std::array<Points, 4>;

    CurveView();

    /// The setters send no signal.
    void setCurves(const Curves& curves);
    void setChannel(int channel);
    /// `counts` has one row of bins, with a channel each for red, green and blue. It may be null.
    void setHistogram(SharedImage counts);
    /// Ignores the rest of a drag that is under way.
    void cancelGesture() { dragOffset_.reset(); }

    int channel() const { return channel_; }
    /// Maps a point of the curve to the widget's pixels. `valueAt` is the inverse.
    QPointF positionOf(Point point) const;

Q_SIGNALS:
    /// A gesture sends `moved` one or more times, and then `ended` once.
    void moved(const edgewise::Points& points);
    void ended();

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    const Points& points() const { return curves_[channel_]; }
    QRectF plot() const;
    Point valueAt(QPointF place) const;
    /// The index of the nearest control point within grabbing distance, or -1.
    int pointNear(QPointF place) const;
    void moveSelectedTo(Point to);
    void removeSelected();
    void paintHistogram(QPainter& painter) const;
    void paintCurve(QPainter& painter, int channel) const;

    Curves curves_;
    SharedImage counts_;
    int channel_ = 0, selected_ = -1;
    /// The offset from the pointer to the dragged point. It is set only during a drag.
    std::optional<QPointF> dragOffset_;
};

}  // namespace edgewise
