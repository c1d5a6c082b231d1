#pragma once

#include <QWidget>

#include "ui/panels/parameter_control.h"

class QBoxLayout;
class QToolButton;

namespace edgewise {

struct BrushTip;

/// A tool's row of options above the photo. Where it lacks room, it drops the labels of its icons, then the
/// sliders of its folding group. Next it folds that group, drops all other sliders, and last its minor
/// controls and its gaps.
class OptionsBar : public QWidget {
    Q_OBJECT

public:
    struct Item {
        QString icon, text;
        /// In `addChoice`, shows the text only as a tooltip, for an icon that explains itself.
        bool iconOnly = false;
    };

    OptionsBar();

    /// Adds mutually exclusive buttons. `chosen` gets the index of one that the user clicks. The function
    /// that is returned checks the button with a given index, without calling `chosen`.
    std::function<void(int)> addChoice(const std::vector<Item>& items,
                                       const std::function<void(int)>& chosen);
    QToolButton* addButton(const Item& item, const std::function<void()>& clicked, bool withText = true);
    QToolButton* addToggle(const QString& icon, const QString& text,
                           const std::function<void(bool)>& toggled);
    ParameterControl* addControl(const Parameter& parameter, const std::function<void(double)>& moved);
    /// Gathers controls that were just added into a `FoldingGroup`.
    void makeFolding(const QString& text, const std::vector<QWidget*>& controls);
    static void markAsMinor(QWidget& control);
    ParameterControl* addBrushSize(const std::function<void(double)>& moved);
    /// Adds a brush's softness and flow, and the switches for a pen's pressure. Returns the widgets.
    std::vector<QWidget*> addBrushTip(const BrushTip& initial,
                                      const std::function<void(const BrushTip&)>& changed);
    void addWidget(QWidget* widget);
    QWidget* lastWidget() const;
    /// What is added from now on stands at the right end, where controls that come and go cannot move it.
    void alignRight() { trailing_ = 0; }

protected:
    bool event(QEvent* event) override;

private:
    void fitWidth();
    void showWhatFits();

    QBoxLayout* row_;
    int trailing_ = 1;  ///< How many items of the row stay after a new one: the stretch, or none.
    /// The widths that the bar needed before it dropped each of those. The number of entries, from 0 to 5, is
    /// how far it has collapsed.
    std::vector<int> collapseWidths_;
    QList<QWidget*> shown_;
};

}  // namespace edgewise
