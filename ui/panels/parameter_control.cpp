#include "ui/panels/parameter_control.h"

#include <QCheckBox>
#include <QComboBox>
#include <QHBoxLayout>
#include <QKeyEvent>
#include <QLabel>
#include <QSlider>

#include "ui/base/qt_text.h"
#include "ui/panels/number_field.h"
#include "ui/panels/widgets.h"
#include "ui/session/session.h"

namespace edgewise {
namespace {

/// The number of steps from one end of a slider to the other.
constexpr int kPositions = 1000;

int decimalsOf(const Parameter& parameter, double sliderEnd) {
    if (parameter.kind != Parameter::Kind::Number) return 0;
    if (parameter.least > 0 && parameter.least < 0.01) return 3;
    return sliderEnd - parameter.least > 20 ? 1 : 2;
}

}  // namespace

ParameterControl::ParameterControl(Parameter parameter, bool compact)
    : parameter_(std::move(parameter)),
      sliderEnd_(parameter_.sliderEnd > 0 ? parameter_.sliderEnd : parameter_.most),
      sliderStart_(std::max(parameter_.least, -sliderEnd_)),
      decimals_(decimalsOf(parameter_, sliderEnd_)) {
    setObjectName(toQt(parameter_.key));
    setToolTip(asToolTip(translated(parameter_.help)));
    const QString name = translated(parameter_.label);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(0, 0, 0, 0);
    row->setSpacing(6);

    if (parameter_.kind == Parameter::Kind::Switch) {
        row->addWidget(switch_ = new QCheckBox(name));
        connect(switch_, &QCheckBox::clicked, this, [this](bool on) { jumpTo(on); });
        setValue(parameter_.defaultValue());
        return;
    }
    QLabel* label = plainLabel(name);
    if (!compact) label->setMinimumWidth(kLabelWidth);
    label->installEventFilter(this);
    row->addWidget(label);
    if (parameter_.kind == Parameter::Kind::Choice) {
        row->addWidget(list_ = new QComboBox, 1);
        for (const Parameter::Choice& choice : parameter_.choices) list_->addItem(translated(choice.label));
        connect(list_, &QComboBox::activated, this,
                [this](int index) { jumpTo(parameter_.choices[index].key); });
    } else {
        row->addWidget(makeSlider(), 1);
        row->addWidget(makeField());
        if (compact) slider_->setFixedWidth(84);
    }
    for (QWidget* input : std::initializer_list<QWidget*>{list_, slider_, field_}) {
        if (!input) continue;
        input->setAccessibleName(name);
        input->setAccessibleDescription(translated(parameter_.help));
        input->setFocusPolicy(Qt::StrongFocus);
        input->installEventFilter(this);
    }
    setValue(parameter_.defaultValue());
}

QWidget* ParameterControl::makeSlider() {
    slider_ = new QSlider(Qt::Horizontal);
    slider_->setRange(0, kPositions);
    slider_->setSingleStep(kPositions / 100);
    slider_->setPageStep(kPositions / 10);
    connect(slider_, &QSlider::valueChanged, this, [this](int position) {
        if (dragCancelled_) return;
        double value = valueAt(position);
        // A key press must not get stuck between two whole numbers.
        if (!slider_->isSliderDown() && decimals_ == 0 && value == field_->value()) {
            value = std::clamp(value + (position > positionOf(value) ? 1 : -1), parameter_.least,
                               parameter_.most);
        }
        const QSignalBlocker quiet(field_);
        field_->setValue(value);
        moveTo(value);
    });
    // On release, the handle snaps to the rounded value.
    connect(slider_, &QSlider::sliderReleased, this, [this] { setValue(field_->value()); });
    return slider_;
}

QWidget* ParameterControl::makeField() {
    field_ = new NumberField(parameter_.least, parameter_.most, decimals_);
    if (!parameter_.unit.empty())
        field_->setSuffix((parameter_.unit == "°" ? "" : " ") + translated(parameter_.unit));
    field_->setAlignment(Qt::AlignRight);
    field_->setFixedWidth(62);
    connect(field_, &QDoubleSpinBox::valueChanged, this, [this](double number) { jumpTo(number); });
    // Enter and Escape move the focus out of the field, so that letter keys choose tools again.
    connect(field_, &QDoubleSpinBox::editingFinished, this, [this] {
        if (field_->hasFocus()) slider_->isVisible() ? slider_->setFocus() : field_->clearFocus();
    });
    return field_;
}

double ParameterControl::valueAt(int position) const {
    const double fraction = double(position) / kPositions;
    const double value = parameter_.logarithmic
                             ? parameter_.least * std::pow(sliderEnd_ / parameter_.least, fraction)
                             : std::lerp(sliderStart_, sliderEnd_, fraction);
    const double scale = std::pow(10., decimals_);
    return std::clamp(std::round(value * scale) / scale, parameter_.least, parameter_.most);
}

int ParameterControl::positionOf(double value) const {
    const double fraction = parameter_.logarithmic
                                ? std::log(value / parameter_.least) / std::log(sliderEnd_ / parameter_.least)
                                : (value - sliderStart_) / (sliderEnd_ - sliderStart_);
    return int(std::lround(fraction * kPositions));
}

void ParameterControl::setValue(const Value& value) {
    if (switch_) switch_->setChecked(value.get<bool>());
    if (list_) list_->setCurrentIndex(parameter_.indexOf(value));
    if (!slider_) return;
    const double number = value.number();
    const QSignalBlocker quietField(field_), quietSlider(slider_);
    if (field_->textFromValue(number) != field_->textFromValue(field_->value())) field_->setValue(number);
    if (!slider_->isSliderDown()) slider_->setValue(positionOf(number));
}

void ParameterControl::moveTo(const Value& value) {
    moving_ = true;
    Q_EMIT moved(value);
}

void ParameterControl::end() {
    if (std::exchange(moving_, false)) Q_EMIT ended();
}

void ParameterControl::jumpTo(const Value& value) {
    setValue(value);
    moveTo(value);
    end();
}

void ParameterControl::cancelGesture() {
    moving_ = false;
    if (!slider_) return;
    field_->discardTyping();
    if (!slider_->isSliderDown()) return;
    dragCancelled_ = true;
    slider_->setSliderDown(false);
}

bool ParameterControl::eventFilter(QObject* watched, QEvent* event) {
    const QEvent::Type type = event->type();
    // The wheel scrolls the panel, and must not change a value by accident.
    if (type == QEvent::Wheel) {
        event->ignore();
        return true;
    }
    if (type == QEvent::MouseButtonDblClick && watched != field_ && watched != list_) {
        if (watched == slider_ && valueBeforePress_ != field_->value()) Q_EMIT undoRequested();
        jumpTo(parameter_.defaultValue());
        if (field_) valueBeforePress_ = field_->value();
        return true;
    }
    if (watched != slider_) return false;
    if (type == QEvent::MouseButtonPress) valueBeforePress_ = field_->value();
    if (type == QEvent::MouseButtonPress || type == QEvent::MouseButtonRelease) dragCancelled_ = false;
    if (type == QEvent::MouseMove && dragCancelled_) return true;
    const bool keyEnds = type == QEvent::KeyRelease && !static_cast<QKeyEvent*>(event)->isAutoRepeat();
    if (type == QEvent::MouseButtonRelease ||
        ((keyEnds || type == QEvent::FocusOut) && !slider_->isSliderDown()))
        end();
    return false;
}

void ParameterControl::commitTo(Session& session) {
    connect(this, &ParameterControl::ended, &session,
            [&session, label = translated(parameter_.label)] { session.commit(label); });
    connect(this, &ParameterControl::undoRequested, &session, &Session::undo);
    connect(&session, &Session::abandoned, this, &ParameterControl::cancelGesture);
}

}  // namespace edgewise
