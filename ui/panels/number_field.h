#pragma once

#include <QDoubleSpinBox>

namespace edgewise {

/// Parses a number typed in any locale: a point and a comma both start the fraction. If the number must be
/// `whole`, either one before three digits is a thousands separator instead.
std::optional<double> parseNumber(const QString& text, bool whole = false);

/// Call this on a focus-in event. If a click brought the focus it selects all the text, so that typing
/// replaces the value.
void selectOnClick(QLineEdit& field, const QFocusEvent& focus);

/// A field for a number. What is typed is rounded and clamped to the range afterwards, rather than refused
/// key by key. It takes effect once the user turns to anything else, and Escape discards it.
class NumberField : public QDoubleSpinBox {
    Q_OBJECT

public:
    NumberField(double least, double most, int decimals = 0);

    void discardTyping();

protected:
    QValidator::State validate(QString& text, int& position) const override;
    void fixup(QString&) const override {}
    double valueFromText(const QString& text) const override;
    bool event(QEvent* event) override;
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    QString withoutUnit(const QString& text) const;
    bool isBeingTyped() const { return cleanText() != textFromValue(value()); }
};

}  // namespace edgewise
