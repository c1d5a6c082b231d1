#pragma once

#include <QCursor>
#include <QObject>
#include <QTransform>

#include "core/image/affine.h"

class QPainter;

namespace edgewise {

inline QPointF toQt(Point point) {
    return {point.x, point.y};
}
inline Point fromQt(QPointF point) {
    return {point.x(), point.y()};
}

inline QTransform toQt(const Affine& affine) {
    return {affine.xAxis.x, affine.xAxis.y, affine.yAxis.x, affine.yAxis.y, affine.origin.x, affine.origin.y};
}

/// One pixel towards where an arrow key points; none for other keys.
Point arrowDirection(Qt::Key key);

struct Document;

struct Pointer {
    Point at;          ///< In source pixels.
    double pixel = 1;  ///< Source pixels to one of the screen's, for judging what is near.
    double pressure = 1;
    Qt::KeyboardModifiers modifiers;
    bool erasing = false;  ///< A pen's back end.
};

/// A small state machine that turns gestures on the canvas into edits of the session. The canvas keeps
/// zooming and panning to itself, and sends `drag` and `release` only after a `press`.
class Tool : public QObject {
    Q_OBJECT

public:
    /// One line on how to use it.
    virtual QString hint() const = 0;
    virtual QCursor cursor() const { return Qt::CrossCursor; }

    virtual void activate() {}
    virtual void deactivate() {}

    virtual void press(const Pointer& pointer) = 0;
    virtual void drag(const Pointer&) {}
    virtual void release(const Pointer&) {}
    /// Escape or undo has ended the gesture; the session has already taken back its edits.
    virtual void abandon() {}
    virtual void hover(const std::optional<Pointer>&) {}
    /// Escape, outside a gesture.
    virtual void cancel() {}
    /// Whether it used the key. Arrow keys come only while the canvas has the focus; others come from
    /// anywhere in the window but a text field.
    virtual bool key(QKeyCombination) { return false; }

    /// Draws over the photo. The painter works in the widget's pixels.
    virtual void paint(QPainter&, const QTransform& /*sourceToWidget*/) {}

    /// If a move of the pointer changes the overlay only near it: how near, in the widget's pixels.
    virtual std::optional<double> overlayReach() const { return std::nullopt; }

    /// Changes what the canvas shows, and not the document.
    virtual void adjustPreview(Document&) const {}

Q_SIGNALS:
    /// What `adjustPreview` would do.
    void previewChanged();
    /// The overlay, the cursor or the hint.
    void changed();
};

}  // namespace edgewise
