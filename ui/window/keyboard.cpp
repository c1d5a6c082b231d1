#include "ui/window/keyboard.h"

#include <QAbstractItemView>
#include <QAction>
#include <QApplication>
#include <QShortcut>

namespace edgewise {
namespace {

/// Maps a letter of a non-Latin script to the key that a US keyboard has in its place. Other keys are
/// unchanged.
Qt::Key latinKeyOf(const QKeyEvent& event) {
    struct Row {
        /// The XKB key code of the row's first key. X11 and Wayland share these codes.
        quint32 firstCode;
        std::string_view keys;
    };
    constexpr std::array kRows{Row{24, "QWERTYUIOP[]"}, Row{38, "ASDFGHJKL;'"}, Row{51, "\\ZXCVBNM,./"}};
    const bool isLetter = event.key() < Qt::Key_Escape && QChar::script(event.key()) > QChar::Script_Latin;
    for (const Row& row : kRows) {
        const quint32 column = event.nativeScanCode() - row.firstCode;
        if (isLetter && column < row.keys.size()) return Qt::Key(row.keys[column]);
    }
    return Qt::Key(event.key());
}

/// Whether the widget is a text field. Lists are excluded, because they claim to take text as soon as their
/// rows can be renamed.
bool takesText(const QWidget* widget) {
    return widget && widget->testAttribute(Qt::WA_InputMethodEnabled) &&
           !qobject_cast<const QAbstractItemView*>(widget);
}

/// Whether a Ctrl+letter key should stay a shortcut of the window while a field has the focus. On X11 a field
/// would otherwise take Ctrl+E, Ctrl+D and others, for editing as Emacs does.
bool belongsToWindow(const QKeyEvent& event) {
    return event.modifiers() == Qt::ControlModifier && event.key() >= Qt::Key_A && event.key() <= Qt::Key_Z &&
           std::ranges::count(std::string_view("ACVXYZ"), char(event.key())) == 0;
}

}  // namespace

Keyboard::Keyboard(QWidget& window, Canvas& canvas, Canvas& second)
    : window_(window), canvas_(canvas), second_(second) {
    auto* escape = new QShortcut(Qt::Key_Escape, &window, this, [this] {
        canvas_.escape();
        second_.escape();
    });
    escape->setAutoRepeat(false);  // Held a moment too long, it would also cancel the tool.
    qApp->installEventFilter(this);
}

bool Keyboard::eventFilter(QObject* watched, QEvent* event) {
    if (event->type() == QEvent::WindowDeactivate && watched == &window_) {  // The release will go elsewhere.
        holdOriginal({});
        holdPan({});
    }
    if (event->type() == QEvent::ShortcutOverride) {
        const auto& key = *static_cast<QKeyEvent*>(event);
        if (QApplication::activePopupWidget() && key.key() == Qt::Key_Escape) {  // It only closes the popup.
            event->accept();
            return true;
        }
        if (watched == window_.focusWidget() && belongsToWindow(key)) return true;
    }
    if (leavesField(*watched, *event)) canvas_.setFocus();
    if (event->type() == QEvent::KeyRelease && watched->isWidgetType())
        return release(*static_cast<QKeyEvent*>(event));
    // An unused key is sent again to each parent widget, so only its first delivery is handled.
    const QWidget* first = window_.focusWidget() ? window_.focusWidget() : &window_;
    return event->type() == QEvent::KeyPress && watched == first && press(*static_cast<QKeyEvent*>(event));
}

/// Whether the event is a shortcut, or a click outside the text field that has the focus. The field must then
/// lose the focus, or what is being typed in it would not be applied.
bool Keyboard::leavesField(const QObject& watched, const QEvent& event) const {
    const bool clicks = event.type() == QEvent::MouseButtonPress && watched.isWidgetType();
    if (!clicks && event.type() != QEvent::Shortcut) return false;
    const QWidget* field = QApplication::focusWidget();
    if (!takesText(field) || field->window() != &window_) return false;
    return !clicks || (static_cast<const QWidget&>(watched).window() == &window_ &&
                       !field->rect().contains(field->mapFromGlobal(
                           static_cast<const QMouseEvent&>(event).globalPosition().toPoint())));
}

bool Keyboard::press(const QKeyEvent& event) {
    const Qt::Key key = latinKeyOf(event);
    if (key == Qt::Key_Backslash) {
        holdOriginal(event.nativeScanCode());
        return true;
    }
    if (takesText(window_.focusWidget())) return false;
    if (key == Qt::Key_Space) {
        // Away from the photo, space presses the focused button as usual.
        if (canvas_.underMouse() || canvas_.hasFocus() || second_.underMouse())
            holdPan(event.nativeScanCode());
        return panKey_.has_value();
    }
    const QKeyCombination keys(event.modifiers() & ~(Qt::KeypadModifier | Qt::GroupSwitchModifier), key);
    if (key != event.key() && triggerShortcut(keys)) return true;
    return arrowDirection(key) == Point() && (second_.hasFocus() ? second_ : canvas_).offerKey(keys);
}

bool Keyboard::release(const QKeyEvent& event) {
    const bool endsOriginal = event.nativeScanCode() == originalKey_,
               endsPan = event.nativeScanCode() == panKey_;
    if (endsOriginal && !event.isAutoRepeat()) holdOriginal({});
    if (endsPan && !event.isAutoRepeat()) holdPan({});
    return endsOriginal || endsPan;
}

bool Keyboard::triggerShortcut(QKeyCombination keys) const {
    for (QAction* action : window_.findChildren<QAction*>()) {
        if (!action->isEnabled() || !action->shortcuts().contains(keys)) continue;
        action->trigger();
        return true;
    }
    return false;
}

void Keyboard::holdOriginal(std::optional<quint32> key) {
    if (std::exchange(originalKey_, key) != key) canvas_.holdOriginal(key.has_value());
}

void Keyboard::holdPan(std::optional<quint32> key) {
    panKey_ = key;
    for (Canvas* canvas : {&canvas_, &second_}) canvas->holdPan(key.has_value());
}

}  // namespace edgewise
