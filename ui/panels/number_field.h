#pragma once

#include <QDoubleSpinBox>

namespace edgewise {

/// The number that a person meant, in any locale: a point and a comma both start the fraction. Where the
/// number must be `whole`, one before three digits groups them instead.
std::optional<double> parseNumber(const QString& text, bool whole = false);

/// The click that brings the focus selects all, so that typing replaces the value.
void selectOnClick(QLineEdit& field, const QFocusEvent& focus);

/// A field for a number. What is typed is rounded and held to the range, never cut off key by key. It counts
/// once the user turns to anything else, and Escape takes it back.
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
