// How the canvas shares the pointer and the keys between panning, the split and its tool.

#include <QScopedValueRollback>

#include "ui/canvas/canvas.h"

namespace edgewise {

Point arrowDirection(Qt::Key key) {
    const auto along = [&](Qt::Key back, Qt::Key forward) {
        return double(key == forward) - double(key == back);
    };
    return {along(Qt::Key_Left, Qt::Key_Right), along(Qt::Key_Up, Qt::Key_Down)};
}

Pointer Canvas::pointerOf(const QSinglePointEvent& event) const {
    const auto type = event.pointerType();
    const bool erasing = type == QPointingDevice::PointerType::Eraser;
    const bool pen = erasing || type == QPointingDevice::PointerType::Pen;
    const ScreenMap map{toSource_, viewport_.toWidget(), tool_->placement()};
    const QPointF at = map.unmap(event.position());
    return {.at = fromQt(at),
            .pixel = 1 / map.scaleAt(at),
            .pressure = pen ? std::clamp(event.points().front().pressure(), 0.05, 1.) : 1,
            .modifiers = event.modifiers(),
            .erasing = erasing};
}

bool Canvas::isOnSplit(QPointF position) const {
    return splitShown_ && std::abs(position.x() - splitX()) <= 8;
}

void Canvas::updateCursor(QPointF position) {
    const QCursor next = drag_ == Drag::Pan                           ? Qt::ClosedHandCursor
                         : drag_ != Drag::Tool && isOnSplit(position) ? Qt::SplitHCursor
                         : panHeld_ || !tool_                         ? Qt::OpenHandCursor
                                                                      : tool_->cursor();
    if (next != cursor()) setCursor(next);
}

void Canvas::pointerPressed(const QSinglePointEvent& event) {
    const bool left = event.button() == Qt::LeftButton;
    if (drag_ != Drag::None || !session_.isOpen() || (!left && event.button() != Qt::MiddleButton)) return;
    lastPosition_ = event.position();
    dragButton_ = event.button();
    if (left && isOnSplit(lastPosition_)) {
        drag_ = Drag::Split;
    } else if (!left || panHeld_ || !tool_) {
        drag_ = Drag::Pan;
    } else {
        session_.abandon();  // A gesture that something else has left unfinished must not join this one.
        tool_->press(pointerOf(event));
        // This is set after the press, because a press that makes a whole edit sends `abandoned`,
        // whose handler would cancel this drag.
        drag_ = Drag::Tool;
    }
    updateCursor(lastPosition_);
}

void Canvas::pointerMoved(const QSinglePointEvent& event) {
    // A dialog or a menu may have taken the release.
    if (drag_ != Drag::None && !event.buttons().testFlag(dragButton_)) {
        if (drag_ == Drag::Tool) session_.abandon();
        drag_ = Drag::None;
    }
    const QPointF moved = event.position() - std::exchange(lastPosition_, event.position());
    if (drag_ == Drag::Pan) {
        viewport_.panBy(moved);
        finishMove();
    } else if (drag_ == Drag::Split) {
        split_ = std::clamp(lastPosition_.x() / width(), 0.01, 0.99);
        update();
    } else if (tool_ && session_.isOpen()) {
        // While this is set, `updateOverlay` repaints only around the pointer's path.
        const QScopedValueRollback moving(
            pointerMove_, std::optional(QRectF(lastPosition_ - moved, lastPosition_).normalized()));
        tool_->hover(pointerOf(event));
        if (drag_ == Drag::Tool) tool_->drag(pointerOf(event));
    }
    updateCursor(lastPosition_);
}

void Canvas::pointerReleased(const QSinglePointEvent& event) {
    if (event.button() != dragButton_) return;
    if (std::exchange(drag_, Drag::None) == Drag::Tool) tool_->release(pointerOf(event));
    updateCursor(event.position());
}

void Canvas::tabletEvent(QTabletEvent* event) {
    if (event->isBeginEvent()) setFocus();
    event->isBeginEvent() ? pointerPressed(*event)
    : event->isEndEvent() ? pointerReleased(*event)
                          : pointerMoved(*event);
    event->accept();
}

void Canvas::mouseDoubleClickEvent(QMouseEvent* event) {
    if (tool_ || event->button() != Qt::LeftButton) return mousePressEvent(event);
    viewport_.isFit() ? zoomTo(1) : zoomToFit();
}

void Canvas::wheelEvent(QWheelEvent* event) {
    if (event->angleDelta().y() == 0) return;
    zoomAt(event->position(), std::pow(1.25, event->angleDelta().y() / 120.));
}

void Canvas::leaveEvent(QEvent*) {
    if (tool_) tool_->hover(std::nullopt);
}

void Canvas::keyPressEvent(QKeyEvent* event) {
    constexpr double kKeyPanPixels = 80;
    // The view moves with the arrow, so the picture moves against it.
    const QPointF distance = toQt(arrowDirection(Qt::Key(event->key())) * -kKeyPanPixels);
    if (distance.isNull()) return QWidget::keyPressEvent(event);
    if (offerKey(event->keyCombination())) return;
    if (!tool_ && viewport_.isFit() && distance.x() != 0) Q_EMIT pagingRequested(distance.x() < 0 ? 1 : -1);
    viewport_.panBy(distance);
    finishMove();
}

}  // namespace edgewise
