#pragma once

#include <QCursor>
#include <QObject>

#include "ui/canvas/screen_map.h"

namespace edgewise {

/// The unit vector in which an arrow key points, or zero for other keys.
Point arrowDirection(Qt::Key key);

struct Document;

/// The state of the mouse or pen, as a tool sees it.
struct Pointer {
    /// The position, in source pixels.
    Point at;
    /// The size of one logical screen pixel in source pixels, for judging what is near the pointer.
    double pixel = 1;
    /// A pen's pressure, from 0.05 to 1. It is 1 for a mouse.
    double pressure = 1;
    Qt::KeyboardModifiers modifiers;
    /// Whether a pen's eraser end is in use.
    bool erasing = false;
};

/// A small state machine that turns gestures on the canvas into edits of the session. The canvas handles
/// zooming and panning itself, and sends `drag` and `release` only after a `press`.
class Tool : public QObject {
    Q_OBJECT

public:
    /// One line for the status bar on how to use the tool.
    virtual QString hint() const = 0;
    virtual QCursor cursor() const { return Qt::CrossCursor; }

    /// From the pixels that the tool works in to the photo's, for one that works on a pasted object. Pointers
    /// and the transform that `paint` gets then count in those pixels.
    virtual Homography placement() const { return {}; }

    virtual void activate() {}
    virtual void deactivate() {}

    virtual void press(const Pointer& pointer) = 0;
    virtual void drag(const Pointer&) {}
    virtual void release(const Pointer&) {}
    /// Escape or undo has ended the gesture; the session has already taken back its edits.
    virtual void abandon() {}
    /// The pointer has moved or, without a value, has left the canvas.
    virtual void hover(const std::optional<Pointer>&) {}
    /// Escape was pressed outside a gesture.
    virtual void cancel() {}
    /// Returns whether the tool used the key. Arrow keys come only while the canvas has the focus; others
    /// come from anywhere in the window but a text field.
    virtual bool key(QKeyCombination) { return false; }

    /// Draws over the photo. The painter works in the widget's pixels.
    virtual void paint(QPainter&, const ScreenMap& /*sourceToWidget*/) {}

    /// How far from the pointer a move can change the overlay, in the widget's pixels. Without a value, each
    /// move repaints the whole canvas.
    virtual std::optional<double> overlayReach() const { return std::nullopt; }

    /// Changes what the canvas shows, and not the document.
    virtual void adjustPreview(Document&) const {}

Q_SIGNALS:
    /// The effect of `adjustPreview` has changed, so a new frame is needed.
    void previewChanged();
    /// The overlay, the cursor or the hint has changed.
    void changed();
};

}  // namespace edgewise
