#include "ui/tools/options_bar.h"

#include <QBoxLayout>
#include <QButtonGroup>
#include <QComboBox>
#include <QEvent>
#include <QSlider>
#include <QToolButton>

#include "core/edit/brushwork.h"
#include "ui/panels/widgets.h"
#include "ui/tools/folding_group.h"
#include "ui/tools/gestures.h"

namespace edgewise {
namespace {

/// The gaps after a control and between the buttons of a choice, in screen pixels.
constexpr int kGapAfter = 12, kGapBetween = 2;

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
    setFixedHeight(kHeight);
    row_->addStretch();
}

bool OptionsBar::event(QEvent* event) {
    if (event->type() == QEvent::Resize || event->type() == QEvent::LayoutRequest) fitWidth();
    return QWidget::event(event);
}

void OptionsBar::fitWidth() {
    // The widths that were needed hold only for the controls that were then shown.
    QList<QWidget*> shown = findChildren<QWidget*>(Qt::FindDirectChildrenOnly);
    for (const FoldingGroup* group : findChildren<FoldingGroup*>()) shown += group->controls();
    shown.removeIf(std::mem_fn(&QWidget::isHidden));
    if (std::exchange(shown_, shown) != shown) {
        collapseWidths_.clear();
        showWhatFits();
    }
    while (!collapseWidths_.empty() && width() >= collapseWidths_.back()) {
        collapseWidths_.pop_back();
        showWhatFits();
    }
    while (collapseWidths_.size() < 5 && width() < sizeHint().width()) {
        collapseWidths_.push_back(sizeHint().width());
        showWhatFits();
    }
}

void OptionsBar::showWhatFits() {
    const std::size_t stage = collapseWidths_.size();
    const int margin = stage < 4 ? 8 : 4;
    row_->setContentsMargins(margin, 4, margin, 4);
    const auto fit = [](QWidget& control, std::size_t level) {
        QList<QToolButton*> buttons = control.findChildren<QToolButton*>();
        buttons << qobject_cast<QToolButton*>(&control);
        for (QToolButton* button : buttons) {
            if (button && button->property("labelled").toBool())
                button->setToolButtonStyle(level < 2 ? Qt::ToolButtonTextBesideIcon : Qt::ToolButtonIconOnly);
        }
        if (auto* slider = control.findChild<QSlider*>()) slider->setHidden(level >= 3);
        if (control.findChild<QButtonGroup*>()) {
            control.layout()->setSpacing(level < 4 ? kGapBetween : 0);
            control.layout()->setContentsMargins(0, 0, level < 4 ? kGapAfter : kGapAfter / 2, 0);
        }
        if (control.property("minor").toBool()) control.setMaximumWidth(level < 4 ? QWIDGETSIZE_MAX : 0);
        control.updateGeometry();
    };
    for (QWidget* child : findChildren<QWidget*>(Qt::FindDirectChildrenOnly)) {
        auto* group = qobject_cast<FoldingGroup*>(child);
        if (!group) {
            fit(*child, stage);
            continue;
        }
        const bool folds = stage >= (group->property("last").toBool() ? 5 : 1);
        for (QWidget* control : group->controls()) fit(*control, folds ? 0 : stage);
        group->setFolded(folds);
        group->updateGeometry();
    }
}

void OptionsBar::addWidget(QWidget* widget) {
    // The gap is the widget's own margin, so that it goes when the widget is hidden.
    if (widget->layout()) widget->layout()->setContentsMargins(0, 0, kGapAfter, 0);
    row_->insertWidget(widgetCount(), widget);
}

void OptionsBar::addFiller(QWidget* widget) {
    row_->insertWidget(widgetCount(), widget, 1);
    alignRight();
}

int OptionsBar::widgetCount() const {
    return row_->count() - trailing_;
}

QWidget* OptionsBar::lastWidget() const {
    return row_->itemAt(widgetCount() - 1)->widget();
}

std::function<void(int)> OptionsBar::addChoice(const std::vector<Item>& items,
                                               const std::function<void(int)>& chosen) {
    auto* holder = new QWidget;
    auto* row = new QHBoxLayout(holder);
    row->setSpacing(kGapBetween);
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

std::function<void(int)> OptionsBar::addList(const QString& name, const std::vector<Item>& items,
                                             const std::function<void(int)>& chosen) {
    auto* list = new QComboBox;
    list->setAccessibleName(name);
    list->setFocusPolicy(Qt::TabFocus);  // Letters are the tools' keys.
    list->setIconSize({18, 18});
    list->setMaxVisibleItems(int(items.size()));
    for (const Item& item : items)
        list->addItem(item.icon.isEmpty() ? QIcon() : themedIcon(item.icon), item.text);
    connect(list, &QComboBox::activated, this, chosen);
    auto* holder = new QWidget;
    tightColumn(holder)->addWidget(list);
    addWidget(holder);
    return [list](int index) { list->setCurrentIndex(index); };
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

void OptionsBar::makeFolding(const QString& text, int first, Folds when) {
    QList<QWidget*> controls;
    for (int i = first; i < widgetCount(); ++i) controls << row_->itemAt(i)->widget();
    auto* group = new FoldingGroup(text, controls);
    group->setProperty("last", when == Folds::Last);
    addWidget(group);
    group->layout()->setContentsMargins(0, 0, 0, 0);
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

std::vector<QWidget*> OptionsBar::addBrushTip(const BrushTip& initial,
                                              const std::function<void(const BrushTip&)>& changed) {
    const auto setter = [changed,
                         tip = std::make_shared<BrushTip>(initial)]<class Held>(Held BrushTip::*member) {
        return [=](Held value) {
            (*tip).*member = value;
            changed(*tip);
        };
    };
    const std::vector<Parameter> declared = brushParameters();
    std::vector<QWidget*> widgets;
    for (const auto& [key, member] :
         {std::pair{"softness", &BrushTip::softness}, {"flow", &BrushTip::flow}}) {
        Parameter parameter = Values(declared).parameter(key);
        parameter.initial = initial.*member;
        widgets.push_back(addControl(parameter, setter(member)));
    }
    const auto addSwitch = [&](const QString& icon, const QString& text, bool BrushTip::*member) {
        QToolButton* button = addToggle(icon, text, setter(member));
        button->setChecked(initial.*member);
        markAsMinor(*button);
        widgets.push_back(button);
    };
    addSwitch("pen-size", tr("Pen pressure sets the size"), &BrushTip::penSize);
    addSwitch("pen-flow", tr("Pen pressure sets the flow"), &BrushTip::penFlow);
    return widgets;
}

}  // namespace edgewise
