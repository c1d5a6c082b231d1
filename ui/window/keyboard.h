#pragma once

#include "ui/canvas/canvas.h"

namespace edgewise {

/// Handles the keys that are not menu shortcuts: those that act while they are held, Escape, and the tools'
/// own. They work on any keyboard layout, and wherever the focus is except in a text field.
class Keyboard : public QObject {
    Q_OBJECT

public:
    Keyboard(QWidget& window, Canvas& canvas, Canvas& second);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    /// Each of these three returns whether it used the key.
    bool press(const QKeyEvent& event);
    bool release(const QKeyEvent& event);
    bool triggerShortcut(QKeyCombination keys) const;

    bool leavesField(const QObject& watched, const QEvent& event) const;
    /// These two take the scan code of the key that is held, or nothing once it is released.
    void holdOriginal(std::optional<quint32> key);
    void holdPan(std::optional<quint32> key);

    QWidget& window_;
    Canvas &canvas_, &second_;
    /// The scan codes of the keys that are held. A key's meaning can change before it is released, but not
    /// its scan code.
    std::optional<quint32> originalKey_, panKey_;
};

}  // namespace edgewise
