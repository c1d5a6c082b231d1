#pragma once

#include <QWidget>

#include "core/edit/values.h"

namespace edgewise {

/// A tone curve over a histogram. Click to add a point, drag to move it, and double-click to remove it; the
/// arrow keys move the marked one, Page Up and Page Down mark another, and Delete removes it.
class CurveView : public QWidget {
    Q_OBJECT

public:
    /// All channels together, then red, green and blue.
    using Curves = std::array<Points, 4>;

    CurveView();

    /// These send no signal.
    void setCurves(const Curves& curves);
    void setChannel(int channel);
    /// A row of counts for each of red, green and blue.
    void setHistogram(SharedImage counts);
    /// Ignores the rest of a drag that is under way.
    void letGo() { grip_.reset(); }

    int channel() const { return channel_; }
    QPointF placeOf(Point point) const;

Q_SIGNALS:
    /// One or more moves, then one end.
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
    /// Or else -1.
    int pointNear(QPointF place) const;
    void moveMarkedTo(Point to);
    void removeMarked();
    void paintHistogram(QPainter& painter) const;
    void paintCurve(QPainter& painter, int channel) const;

    Curves curves_;
    SharedImage counts_;
    int channel_ = 0, marked_ = -1;
    std::optional<QPointF> grip_;  ///< From the pointer to the point, during a drag.
};

}  // namespace edgewise
