#pragma once

#include "ui/canvas/canvas.h"

namespace edgewise {

/// The keys that are no menu's shortcuts: those that act while they are held, Escape, and the tools' own.
/// They work wherever the focus is, short of a text field, and on any layout.
class Keyboard : public QObject {
    Q_OBJECT

public:
    Keyboard(QWidget& window, Canvas& canvas, Canvas& second);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    /// Each says whether it used the key.
    bool press(const QKeyEvent& event);
    bool release(const QKeyEvent& event);
    bool triggerShortcut(QKeyCombination keys) const;

    bool leavesField(const QObject& watched, const QEvent& event) const;
    void holdOriginal(std::optional<quint32> key);
    void holdPan(std::optional<quint32> key);

    QWidget& window_;
    Canvas &canvas_, &second_;
    /// The keys that are down, by their place: what a key means can change before it is released.
    std::optional<quint32> originalKey_, panKey_;
};

}  // namespace edgewise
