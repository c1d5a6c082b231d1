#pragma once

#include <QWidget>

#include "core/steps/parameter.h"

class QCheckBox;
class QComboBox;
class QDoubleSpinBox;
class QSlider;

namespace edgewise {

/// The row for one parameter, made from its declaration: a slider with a typed value, a list or a switch.
class ParameterControl : public QWidget {
    Q_OBJECT

public:
    /// A compact one takes no more room than it needs, for a tool's bar.
    explicit ParameterControl(Parameter parameter, bool compact = false);

    const Parameter& parameter() const { return parameter_; }
    /// Sends no signal.
    void setValue(double value);
    /// Ignores the rest of a drag that is under way.
    void letGo();

Q_SIGNALS:
    /// Any number of moves, then one end.
    void moved(double value);
    void ended();

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    QWidget* makeSlider();
    QWidget* makeField();
    void jumpTo(double value);
    double valueAt(int position) const;
    int positionOf(double value) const;

    Parameter parameter_;
    double sliderEnd_;
    int decimals_;
    bool released_ = false;
    QSlider* slider_ = nullptr;
    QDoubleSpinBox* field_ = nullptr;
    QComboBox* list_ = nullptr;
    QCheckBox* switch_ = nullptr;
};

}  // namespace edgewise
