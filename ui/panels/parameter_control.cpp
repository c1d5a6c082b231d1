#include "ui/panels/parameter_control.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QKeyEvent>
#include <QLabel>

#include "ui/base/qt_text.h"
#include "ui/panels/number_field.h"
#include "ui/panels/slider.h"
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

/// White balance is set by eye, so its sliders show which way is which.
QList<QColor> trackColoursOf(std::string_view key) {
    if (key == "warmth" || key == "temperature") return {0x4a7fd0, 0x808080, 0xd0a84a};
    return key == "tint" ? QList<QColor>{0x50a858, 0x808080, 0xc05cb8} : QList<QColor>();
}

}  // namespace

ParameterControl::ParameterControl(Parameter parameter, bool compact)
    : parameter_(std::move(parameter)),
      sliderEnd_((parameter_.sliderEnd > 0 ? parameter_.sliderEnd : parameter_.most) - parameter_.neutral),
      sliderStart_(std::max(parameter_.least - parameter_.neutral, -sliderEnd_)),
      decimals_(decimalsOf(parameter_, sliderEnd_)) {
    setObjectName(toQt(parameter_.key));
    setToolTip(asToolTip(translated(parameter_.help)));
    const QString name = translated(parameter_.label);
    QBoxLayout* column = tightColumn(this);
    auto* row = new QHBoxLayout;
    column->addLayout(row);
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
    } else if (compact) {
        row->addWidget(makeSlider(), 1);
        row->addWidget(makeField());
        slider_->setFixedWidth(84);
    } else {
        // The slider has a line of its own, under its name and value.
        constexpr int kTextHeight = 15, kSliderHeight = 15;
        row->setStretchFactor(label, 1);
        column->addWidget(makeSlider());
        row->addWidget(makeField());
        field_->setProperty("role", "value");
        field_->setFixedSize(76, kTextHeight);
        label->setFixedHeight(kTextHeight);
        slider_->setProperty("role", "wide");
        slider_->setFixedHeight(kSliderHeight);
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
    slider_ = new Slider;
    slider_->setRange(0, kPositions);
    // A slider rests at 0 or, if its range lacks that, at its default. So does white balance, which rests as
    // shot.
    const bool restsAtZero = sliderStart_ <= 0 && trackColoursOf(parameter_.key).isEmpty();
    slider_->setRestingPosition(positionOf(restsAtZero ? 0 : parameter_.defaultValue().number()));
    slider_->setColours(trackColoursOf(parameter_.key));
    slider_->setSingleStep(kPositions / 100);
    slider_->setPageStep(kPositions / 10);
    connect(slider_, &QSlider::valueChanged, this, [this](int position) {
        if (dragCancelled_) return;
        double value = valueAt(position);
        // A key press must not get stuck between two whole numbers.
        if (!slider_->isSliderDown() && decimals_ == 0 && value == field_->value()) {
            value = std::clamp(value + (position > positionOf(value) ? 1 : -1), field_->minimum(),
                               field_->maximum());
        }
        const QSignalBlocker quiet(field_);
        field_->setValue(value);
        moveTo(stored(value));
    });
    // On release, the handle snaps to the rounded value.
    connect(slider_, &QSlider::sliderReleased, this, [this] { setValue(stored(field_->value())); });
    return slider_;
}

QWidget* ParameterControl::makeField() {
    field_ = new NumberField(parameter_.least - parameter_.neutral, parameter_.most - parameter_.neutral,
                             decimals_);
    if (!parameter_.unit.empty())
        field_->setSuffix((parameter_.unit == "°" ? "" : " ") + translated(parameter_.unit));
    field_->setAlignment(Qt::AlignRight);
    field_->setFixedWidth(62);
    connect(field_, &QDoubleSpinBox::valueChanged, this, [this](double number) { jumpTo(stored(number)); });
    // Enter and Escape move the focus out of the field, so that letter keys choose tools again.
    connect(field_, &QDoubleSpinBox::editingFinished, this, [this] {
        if (field_->hasFocus()) slider_->isVisible() ? slider_->setFocus() : field_->clearFocus();
    });
    return field_;
}

double ParameterControl::stored(double shown) const {
    const double scale = std::pow(10., decimals_);
    return parameter_.nearest(std::round((shown + parameter_.neutral) * scale) / scale);
}

double ParameterControl::valueAt(int position) const {
    const double fraction = double(position) / kPositions;
    const double value = parameter_.logarithmic ? sliderStart_ * std::pow(sliderEnd_ / sliderStart_, fraction)
                         : sliderStart_ < 0
                             ? std::abs(2 * fraction - 1) * (fraction < 0.5 ? sliderStart_ : sliderEnd_)
                             : std::lerp(sliderStart_, sliderEnd_, fraction);
    const double scale = std::pow(10., decimals_);
    return std::clamp(std::round(value * scale) / scale, field_->minimum(), field_->maximum()) +
           0.;  // Never -0.
}

int ParameterControl::positionOf(double value) const {
    const double fraction = parameter_.logarithmic
                                ? std::log(value / sliderStart_) / std::log(sliderEnd_ / sliderStart_)
                            : sliderStart_ < 0 ? 0.5 + value / (value < 0 ? -sliderStart_ : sliderEnd_) / 2
                                               : (value - sliderStart_) / (sliderEnd_ - sliderStart_);
    return int(std::lround(fraction * kPositions));
}

void ParameterControl::setValue(const Value& value) {
    if (switch_) switch_->setChecked(value.get<bool>());
    if (list_) list_->setCurrentIndex(parameter_.indexOf(value));
    if (!slider_) return;
    const double number = value.number() - parameter_.neutral;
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
    connect(this, &ParameterControl::ended, &session, [&session, this] {
        session.commit(translated(parameter_.label), field_  ? field_->text()
                                                     : list_ ? list_->currentText()
                                                             : QString());
    });
    connect(this, &ParameterControl::undoRequested, &session, &Session::undo);
    connect(&session, &Session::abandoned, this, &ParameterControl::cancelGesture);
}

}  // namespace edgewise
