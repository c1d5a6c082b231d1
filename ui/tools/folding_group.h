#pragma once

#include <QWidget>

class QBoxLayout;
class QToolButton;

namespace edgewise {

/// Some controls of an options bar, which move into a pop-up behind one button where the bar lacks room.
class FoldingGroup : public QWidget {
    Q_OBJECT

public:
    /// `text` names the button. The group takes over the controls.
    FoldingGroup(const QString& text, const QList<QWidget*>& controls);

    const QList<QWidget*>& controls() const { return controls_; }
    void setFolded(bool folded);

private:
    QList<QWidget*> controls_;
    QToolButton* button_;
    QWidget* popup_;
    bool isFolded_ = false;
};

}  // namespace edgewise
