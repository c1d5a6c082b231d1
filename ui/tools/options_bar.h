#pragma once

#include <QWidget>

#include "ui/panels/parameter_control.h"

class QBoxLayout;
class QToolButton;

namespace edgewise {

/// A tool's row of options above the photo.
class OptionsBar : public QWidget {
    Q_OBJECT

public:
    struct Item {
        QString icon, text;
    };

    OptionsBar();

    /// Buttons of which one is down. Returns a function that says which.
    std::function<void(int)> addChoice(const std::vector<Item>& items, const std::function<void(int)>& chosen,
                                       bool withText);
    QToolButton* addButton(const Item& item, const std::function<void()>& clicked, bool withText = true);
    QToolButton* addToggle(const QString& icon, const QString& text,
                           const std::function<void(bool)>& toggled);
    ParameterControl* addControl(const Parameter& parameter, const std::function<void(double)>& moved);
    ParameterControl* addBrushSize(const std::function<void(double)>& moved);
    void addWidget(QWidget* widget, int gapAfter = 12);

private:
    QBoxLayout* row_;
};

}  // namespace edgewise
