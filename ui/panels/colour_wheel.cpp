#include "ui/panels/colour_wheel.h"

#include <QMouseEvent>
#include <QPainter>

namespace edgewise {
namespace {

/// In screen pixels.
constexpr int kWheelSide = 92, kWheelTitleHeight = 18;
constexpr double kWheelHandleRadius = 4;

}  // namespace

ColourWheel::ColourWheel(const QString& title) {
    setAccessibleName(title);
    setToolTip(tr("Drag towards a colour. Double-click to reset."));
    setFixedHeight(kWheelSide + kWheelTitleHeight);
    setMinimumWidth(kWheelSide);
}

void ColourWheel::setValue(double hue, double strength) {
    hue_ = hue;
    strength_ = strength;
    update();
}

QRectF ColourWheel::disc() const {
    const QRectF room((width() - kWheelSide) / 2., 0, kWheelSide, kWheelSide);
    return room.marginsRemoved(QMarginsF() + kWheelHandleRadius + 1);
}

QPointF ColourWheel::positionOf(double hue, double strength) const {
    return disc().center() + QLineF::fromPolar(strength * disc().width() / 2, hue).p2();
}

void ColourWheel::paintEvent(QPaintEvent*) {
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.drawText(rect(), Qt::AlignHCenter | Qt::AlignBottom, accessibleName());
    QConicalGradient hues(disc().center(), 0);
    for (int i = 0; i <= 6; ++i) hues.setColorAt(i / 6., QColor::fromHsv(60 * i % 360, 170, 190));
    QRadialGradient grey(disc().center(), disc().width() / 2);
    grey.setColorAt(0, QColor(110, 110, 110));
    grey.setColorAt(1, QColor(110, 110, 110, 0));
    painter.setPen(Qt::NoPen);
    for (const QBrush& layer : {QBrush(hues), QBrush(grey)}) {
        painter.setBrush(layer);
        painter.drawEllipse(disc());
    }
    painter.setPen(QColor(0, 0, 0, 150));
    painter.drawLine(disc().center(), positionOf(hue_, strength_));
    painter.setBrush(Qt::white);
    painter.drawEllipse(positionOf(hue_, strength_), kWheelHandleRadius, kWheelHandleRadius);
}

void ColourWheel::mousePressEvent(QMouseEvent* event) {
    isDragged_ = event->button() == Qt::LeftButton && event->position().y() < kWheelSide;
    mouseMoveEvent(event);
}

void ColourWheel::mouseMoveEvent(QMouseEvent* event) {
    if (!isDragged_) return;
    const QLineF spoke(disc().center(), event->position());
    Q_EMIT moved(std::round(spoke.angle()),
                 std::min(std::round(200 * spoke.length() / disc().width()) / 100, 1.));
}

void ColourWheel::mouseReleaseEvent(QMouseEvent*) {
    if (std::exchange(isDragged_, false)) Q_EMIT ended();
}

void ColourWheel::mouseDoubleClickEvent(QMouseEvent*) {
    Q_EMIT moved(0, 0);
    Q_EMIT ended();
}

}  // namespace edgewise
