#include "ui/tools/options_bar.h"

#include <QBoxLayout>
#include <QButtonGroup>
#include <QEvent>
#include <QSlider>
#include <QToolButton>

#include "ui/panels/widgets.h"
#include "ui/tools/gestures.h"

namespace edgewise {
namespace {

QToolButton* buttonOf(const OptionsBar::Item& item, bool withText) {
    QToolButton* button = item.icon.isEmpty() ? new QToolButton : iconButton(item.icon, item.text);
    button->setText(item.text);
    button->setIconSize({18, 18});
    button->setToolButtonStyle(item.icon.isEmpty() ? Qt::ToolButtonTextOnly
                               : withText          ? Qt::ToolButtonTextBesideIcon
                                                   : Qt::ToolButtonIconOnly);
    button->setProperty("labelled", withText && !item.icon.isEmpty());
    if (item.icon.isEmpty()) button->setProperty("role", "segment");
    return button;
}

}  // namespace

OptionsBar::OptionsBar() : row_(new QHBoxLayout(this)) {
    row_->setContentsMargins(8, 4, 8, 4);
    row_->setSpacing(2);
    row_->addStretch();
}

bool OptionsBar::event(QEvent* event) {
    if (event->type() == QEvent::Resize || event->type() == QEvent::LayoutRequest) fitWidth();
    return QWidget::event(event);
}

void OptionsBar::fitWidth() {
    // The widths that were needed hold only for the controls that were then shown.
    QList<QWidget*> shown = findChildren<QWidget*>(Qt::FindDirectChildrenOnly);
    shown.removeIf(std::mem_fn(&QWidget::isHidden));
    if (std::exchange(shown_, shown) != shown) {
        collapseWidths_.clear();
        showWhatFits();
    }
    while (!collapseWidths_.empty() && width() >= collapseWidths_.back()) {
        collapseWidths_.pop_back();
        showWhatFits();
    }
    while (collapseWidths_.size() < 4 && width() < sizeHint().width()) {
        collapseWidths_.push_back(sizeHint().width());
        showWhatFits();
    }
}

void OptionsBar::showWhatFits() {
    for (QToolButton* button : findChildren<QToolButton*>()) {
        if (button->property("labelled").toBool())
            button->setToolButtonStyle(collapseWidths_.empty() ? Qt::ToolButtonTextBesideIcon
                                                               : Qt::ToolButtonIconOnly);
    }
    for (QSlider* slider : findChildren<QSlider*>())
        slider->setHidden(collapseWidths_.size() >= (slider->parent()->property("minor").toBool() ? 2 : 3));
    for (QWidget* child : findChildren<QWidget*>(Qt::FindDirectChildrenOnly)) {
        if (child->property("minor").toBool())
            child->setMaximumWidth(collapseWidths_.size() < 4 ? QWIDGETSIZE_MAX : 0);
        child->updateGeometry();
    }
}

void OptionsBar::addWidget(QWidget* widget) {
    constexpr int kGapAfter = 12;
    // The gap is the widget's own margin, so that it goes when the widget is hidden.
    if (widget->layout()) widget->layout()->setContentsMargins(0, 0, kGapAfter, 0);
    row_->insertWidget(row_->count() - trailing_, widget);
}

QWidget* OptionsBar::lastWidget() const {
    return row_->itemAt(row_->count() - trailing_ - 1)->widget();
}

std::function<void(int)> OptionsBar::addChoice(const std::vector<Item>& items,
                                               const std::function<void(int)>& chosen) {
    auto* holder = new QWidget;
    auto* row = new QHBoxLayout(holder);
    row->setSpacing(2);
    auto* group = new QButtonGroup(holder);
    for (const Item& item : items) {
        QToolButton* button = buttonOf(item, !item.iconOnly);
        button->setCheckable(true);
        group->addButton(button, row->count());
        row->addWidget(button);
    }
    connect(group, &QButtonGroup::idClicked, this, chosen);
    addWidget(holder);
    return [group](int index) { group->button(index)->setChecked(true); };
}

QToolButton* OptionsBar::addButton(const Item& item, const std::function<void()>& clicked, bool withText) {
    QToolButton* button = buttonOf(item, withText);
    connect(button, &QToolButton::clicked, this, clicked);
    addWidget(button);
    return button;
}

QToolButton* OptionsBar::addToggle(const QString& icon, const QString& text,
                                   const std::function<void(bool)>& toggled) {
    QToolButton* button = buttonOf({icon, text}, false);
    button->setCheckable(true);
    connect(button, &QToolButton::clicked, this, toggled);
    addWidget(button);
    return button;
}

ParameterControl* OptionsBar::addControl(const Parameter& parameter,
                                         const std::function<void(double)>& moved) {
    auto* control = new ParameterControl(parameter, true);
    control->setSizePolicy(QSizePolicy::Maximum, QSizePolicy::Preferred);
    connect(control, &ParameterControl::moved, this, [moved](const Value& value) { moved(value.number()); });
    addWidget(control);
    return control;
}

void OptionsBar::markAsMinor(QWidget& control) {
    control.setProperty("minor", true);
}

ParameterControl* OptionsBar::addBrushSize(const std::function<void(double)>& moved) {
    return addControl({.key = "size",
                       .label = "Size",
                       .help = "The brush's width on the screen. [ and ] change it.",
                       .kind = Parameter::Kind::Whole,
                       .least = kSmallestBrush,
                       .most = kLargestBrush,
                       .initial = 12,
                       .unit = "px",
                       .logarithmic = true},
                      moved);
}

}  // namespace edgewise
