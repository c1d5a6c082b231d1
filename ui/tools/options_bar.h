#pragma once

#include <QWidget>

#include "ui/panels/parameter_control.h"

class QBoxLayout;
class QToolButton;

namespace edgewise {

/// A tool's row of options above the photo. Where it lacks room, it drops the labels of its icons, and then
/// its sliders.
class OptionsBar : public QWidget {
    Q_OBJECT

public:
    struct Item {
        QString icon, text;
        bool isKnown = false;  ///< By its icon, so that its text is only a tooltip.
    };

    OptionsBar();

    /// Buttons of which one is down. Returns a function that says which.
    std::function<void(int)> addChoice(const std::vector<Item>& items,
                                       const std::function<void(int)>& chosen);
    QToolButton* addButton(const Item& item, const std::function<void()>& clicked, bool withText = true);
    QToolButton* addToggle(const QString& icon, const QString& text,
                           const std::function<void(bool)>& toggled);
    ParameterControl* addControl(const Parameter& parameter, const std::function<void(double)>& moved);
    ParameterControl* addBrushSize(const std::function<void(double)>& moved);
    void addWidget(QWidget* widget);

protected:
    bool event(QEvent* event) override;

private:
    void fitWidth();
    void showWhatFits();

    QBoxLayout* row_;
    std::vector<int> wanted_;  ///< The widths at which it gave up its labels, and then its sliders.
};

}  // namespace edgewise
