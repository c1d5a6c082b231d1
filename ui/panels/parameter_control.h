#pragma once

#include <QWidget>

#include "core/edit/parameter.h"

class QCheckBox;
class QComboBox;
class QSlider;

namespace edgewise {

class Session;

class NumberField;

/// The row for one parameter, made from its declaration: a slider with a typed value, a list or a switch.
class ParameterControl : public QWidget {
    Q_OBJECT

public:
    /// A compact one takes no more room than it needs, for a tool's bar.
    explicit ParameterControl(Parameter parameter, bool compact = false);

    const Parameter& parameter() const { return parameter_; }
    /// Sends no signal.
    void setValue(const Value& value);
    /// Ignores the rest of a drag that is under way, and drops what is being typed.
    void letGo();
    /// Makes each of the control's gestures one undo step of the session. The caller previews what is
    /// `moved`.
    void commitTo(Session& session);

Q_SIGNALS:
    /// One or more moves, then one end. Only the user causes them: never `setValue`, hiding or a lost focus
    /// alone.
    void moved(const edgewise::Value& value);
    void ended();
    /// The last gesture was only the first half of a double click.
    void retracted();

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    QWidget* makeSlider();
    QWidget* makeField();
    void moveTo(const Value& value);
    void end();
    void jumpTo(const Value& value);
    double valueAt(int position) const;
    int positionOf(double value) const;

    Parameter parameter_;
    double sliderEnd_, sliderStart_;  ///< It reaches no farther below zero than above.
    int decimals_;
    bool moving_ = false;  ///< It owes an `ended`.
    double beforePress_ = 0;
    bool released_ = false;  ///< The button is still down, but the drag was abandoned.
    QSlider* slider_ = nullptr;
    NumberField* field_ = nullptr;
    QComboBox* list_ = nullptr;
    QCheckBox* switch_ = nullptr;
};

}  // namespace edgewise
