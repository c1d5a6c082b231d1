#pragma once

#include <QWidget>

namespace edgewise {

/// A disc with a handle, whose angle is a hue and whose distance from the middle is a strength. A double
/// click resets it.
class ColourWheel : public QWidget {
    Q_OBJECT

public:
    explicit ColourWheel(const QString& title);

    /// The hue is in degrees, and the strength from 0 to 1. It sends no signal.
    void setValue(double hue, double strength);
    QPointF positionOf(double hue, double strength) const;
    void cancelGesture() { isDragged_ = false; }

Q_SIGNALS:
    void moved(double hue, double strength);
    void ended();

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;

private:
    QRectF disc() const;

    double hue_ = 0, strength_ = 0;
    bool isDragged_ = false;
};

}  // namespace edgewise
