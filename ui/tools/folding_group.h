#pragma once

#include <QWidget>

class QBoxLayout;
class QToolButton;

namespace edgewise {

/// Some controls of an options bar, which move into a pop-up behind one button where the bar lacks room.
class FoldingGroup : public QWidget {
    Q_OBJECT

public:
    enum class Form { Whole, WithoutSliders, Folded };

    /// `text` names the button. The group takes over the controls.
    FoldingGroup(const QString& text, const std::vector<QWidget*>& controls);

    void setForm(Form form);

private:
    std::vector<QWidget*> controls_;
    QToolButton* button_;
    QWidget* popup_;
    bool isFolded_ = false;
};

}  // namespace edgewise
