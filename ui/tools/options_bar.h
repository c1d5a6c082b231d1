#pragma once

#include <QWidget>

#include "ui/panels/parameter_control.h"

class QBoxLayout;
class QToolButton;

namespace edgewise {

struct BrushTip;

/// A tool's row of options above the photo. All have one height, so that the photo stays in place. Where a
/// bar lacks room it folds a group, then drops the labels of its icons, its sliders, and its minor controls
/// and gaps. Last it folds a group that was to stay.
class OptionsBar : public QWidget {
    Q_OBJECT

public:
    struct Item {
        QString icon, text;
        /// In `addChoice`, shows the text only as a tooltip, for an icon that explains itself.
        bool iconOnly = false;
    };

    static constexpr int kHeight = 36;

    OptionsBar();

    /// Adds mutually exclusive buttons. `chosen` gets the index of one that the user clicks. The function
    /// that is returned checks the button with a given index, without calling `chosen`.
    std::function<void(int)> addChoice(const std::vector<Item>& items,
                                       const std::function<void(int)>& chosen);
    /// The same as a drop-down list, which takes less room and names every item.
    std::function<void(int)> addList(const QString& name, const std::vector<Item>& items,
                                     const std::function<void(int)>& chosen);
    QToolButton* addButton(const Item& item, const std::function<void()>& clicked, bool withText = true);
    QToolButton* addToggle(const QString& icon, const QString& text,
                           const std::function<void(bool)>& toggled);
    ParameterControl* addControl(const Parameter& parameter, const std::function<void(double)>& moved);
    enum class Folds { First, Last };
    /// Gathers the controls that were added since `widgetCount` was `first` into a `FoldingGroup`.
    void makeFolding(const QString& text, int first, Folds when);
    int widgetCount() const;
    static void markAsMinor(QWidget& control);
    ParameterControl* addBrushSize(const std::function<void(double)>& moved);
    /// Adds a brush's softness and flow, and the switches for a pen's pressure. Returns the widgets.
    std::vector<QWidget*> addBrushTip(const BrushTip& initial,
                                      const std::function<void(const BrushTip&)>& changed);
    void addWidget(QWidget* widget);
    /// Adds a widget that takes the room that is left, so that later ones stand at the right end.
    void addFiller(QWidget* widget);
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
