#pragma once

#include <QWidget>

#include "core/edit/parameter.h"

class QCheckBox;
class QComboBox;

namespace edgewise {

class NumberField;
class Session;
class Slider;

/// The row for one parameter, made from its declaration: a slider with a typed value, a list or a switch. A
/// number is shown as its distance from the parameter's neutral value.
class ParameterControl : public QWidget {
    Q_OBJECT

public:
    /// A `compact` control takes no more room than it needs, for a tool's options bar.
    explicit ParameterControl(Parameter parameter, bool compact = false);

    const Parameter& parameter() const { return parameter_; }
    /// Shows `value` without sending a signal.
    void setValue(const Value& value);
    /// Ignores the rest of a drag that is under way, and drops what is being typed.
    void cancelGesture();
    /// Makes each of the control's gestures one undo step of the session. The caller must still connect
    /// `moved` to a preview.
    void commitTo(Session& session);

Q_SIGNALS:
    /// A gesture sends `moved` one or more times, and then `ended` once. Only the user causes them: never
    /// `setValue`, hiding or a lost focus alone.
    void moved(const edgewise::Value& value);
    void ended();
    /// The last gesture turned out to be the first click of a double click, and should be undone.
    void undoRequested();

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    QWidget* makeSlider();
    QWidget* makeField();
    /// `moveTo` and `jumpTo` take a number as it is stored, and all else as it is shown.
    double stored(double shown) const;
    void moveTo(const Value& value);
    void end();
    /// Shows `value`, and sends a whole gesture for it.
    void jumpTo(const Value& value);
    /// These convert between the slider's integer position and the number that is shown. A slider that goes
    /// both ways has 0 in its middle.
    double valueAt(int position) const;
    int positionOf(double value) const;

    Parameter parameter_;
    /// The slider's range, which may be narrower than the parameter's. It reaches no farther below zero than
    /// above.
    double sliderEnd_, sliderStart_;
    int decimals_;
    /// Whether `moved` has been sent, and `ended` is still due.
    bool moving_ = false;
    double valueBeforePress_ = 0;
    bool dragCancelled_ = false;  ///< The button is still down, but the drag was abandoned.
    Slider* slider_ = nullptr;
    NumberField* field_ = nullptr;
    QComboBox* list_ = nullptr;
    QCheckBox* switch_ = nullptr;
};

}  // namespace edgewise
