#include "ui/panels/number_field.h"

#include <QApplication>
#include <QKeyEvent>
#include <QLineEdit>
#include <QRegularExpression>

namespace edgewise {
namespace {

/// The text with ASCII digits and signs, a point for any decimal separator, and no spaces.
QString normalisedNumber(const QString& text) {
    QString plain;
    for (const QChar letter : text) {
        if (letter.isSpace() || letter.category() == QChar::Other_Format) continue;
        plain += letter.isDigit()                        ? QChar('0' + letter.digitValue())
                 : letter == u',' || letter == u'\u066b' ? u'.'
                 : letter == u'\u2212'                   ? u'-'
                                                         : letter;
    }
    return plain;
}

}  // namespace

std::optional<double> parseNumber(const QString& text, bool whole) {
    static const QRegularExpression kNumber(R"(^[+-]?(\d+\.?\d*|\.\d+)$)"),
        kGrouped(R"(^[+-]?[1-9]\d?\.\d{3}$)");
    QString plain = normalisedNumber(text);
    if (!kNumber.match(plain).hasMatch()) return std::nullopt;
    if (whole && kGrouped.match(plain).hasMatch()) plain.remove('.');
    return plain.toDouble();
}

/// The call is queued, because the click arrives after the focus event and would place the cursor.
void selectOnClick(QLineEdit& field, const QFocusEvent& focus) {
    if (focus.reason() == Qt::MouseFocusReason)
        QMetaObject::invokeMethod(&field, &QLineEdit::selectAll, Qt::QueuedConnection);
}

NumberField::NumberField(double least, double most, int decimals) {
    setDecimals(decimals);
    setRange(least, most);
    setSingleStep(decimals == 0 ? 1 : std::pow(10., 1 - decimals) / 2);
    setButtonSymbols(NoButtons);
    setKeyboardTracking(false);
}

void NumberField::discardTyping() {
    const QSignalBlocker quiet(this);
    if (isBeingTyped()) setValue(value());
}

/// Strips the unit from the end of the text, where it may be complete, partly deleted or absent.
QString NumberField::withoutUnit(const QString& text) const {
    const QString unit = suffix().trimmed();
    QString number = text;
    while (!number.isEmpty() &&
           (number.back().isSpace() || unit.contains(number.back(), Qt::CaseInsensitive)))
        number.chop(1);
    return number;
}

QValidator::State NumberField::validate(QString& text, int&) const {
    const QString number = withoutUnit(text);
    return parseNumber(number)         ? QValidator::Acceptable
           : parseNumber(number + "0") ? QValidator::Intermediate
                                       : QValidator::Invalid;
}

double NumberField::valueFromText(const QString& text) const {
    const double scale = std::pow(10., decimals());
    const double typed = parseNumber(withoutUnit(text), decimals() == 0).value_or(value());
    return std::clamp(std::round(typed * scale) / scale, minimum(), maximum()) + 0.;  // Never -0.
}

bool NumberField::event(QEvent* event) {
    const QEvent::Type type = event->type();
    if (type == QEvent::FocusIn) qApp->installEventFilter(this);
    if (type == QEvent::FocusIn) selectOnClick(*lineEdit(), *static_cast<QFocusEvent*>(event));
    if (type == QEvent::FocusOut) qApp->removeEventFilter(this);
    if (type != QEvent::ShortcutOverride && type != QEvent::KeyPress) return QDoubleSpinBox::event(event);

    // Escape and undo discard the typing if there is any, and otherwise go to the window.
    const auto& key = *static_cast<QKeyEvent*>(event);
    const bool isEscapeOrUndo = key.key() == Qt::Key_Escape || key.matches(QKeySequence::Undo);
    if (isEscapeOrUndo && isBeingTyped()) {
        if (type == QEvent::KeyPress) discardTyping();
        if (type == QEvent::KeyPress && key.key() == Qt::Key_Escape) Q_EMIT editingFinished();
        event->accept();
        return true;
    }
    if (type == QEvent::ShortcutOverride && key.key() == Qt::Key_Escape) Q_EMIT editingFinished();
    if (type == QEvent::ShortcutOverride && (isEscapeOrUndo || key.matches(QKeySequence::Redo))) return true;
    return QDoubleSpinBox::event(event);
}

/// Watches the whole application while the field has the focus. A tool button or a shortcut acts without
/// taking the focus, and must find the typed value already applied.
bool NumberField::eventFilter(QObject* watched, QEvent* event) {
    const bool clicksElsewhere = event->type() == QEvent::MouseButtonPress && watched->isWidgetType() &&
                                 watched != this && !isAncestorOf(static_cast<QWidget*>(watched));
    if ((clicksElsewhere || event->type() == QEvent::Shortcut) && isBeingTyped()) interpretText();
    return false;
}

}  // namespace edgewise
