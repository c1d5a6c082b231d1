#include "ui/tools/folding_group.h"

#include <QBoxLayout>
#include <QFrame>
#include <QSlider>
#include <QToolButton>

namespace edgewise {

FoldingGroup::FoldingGroup(const QString& text, const QList<QWidget*>& controls)
    : controls_(controls), button_(new QToolButton), popup_(new QFrame(this, Qt::Popup)) {
    auto* row = new QHBoxLayout(this);
    row->setSpacing(2);
    row->addWidget(button_);
    for (QWidget* control : controls_) row->addWidget(control);
    button_->setText(text);
    button_->setProperty("role", "segment");
    button_->hide();

    popup_->setObjectName("popup");
    popup_->setAttribute(Qt::WA_NoMouseReplay);  // A click on the button then only closes it.
    (new QVBoxLayout(popup_))->setContentsMargins(12, 8, 0, 8);
    connect(button_, &QToolButton::clicked, this, [this] {
        popup_->adjustSize();
        popup_->move(button_->mapToGlobal(QPoint(button_->width() - popup_->width(), button_->height() + 4)));
        popup_->show();
    });
}

void FoldingGroup::setFolded(bool folded) {
    if (std::exchange(isFolded_, folded) != folded) {
        for (QWidget* control : controls_) {
            const bool isWithheld =
                control->isHidden() && control->testAttribute(Qt::WA_WState_ExplicitShowHide);
            (isFolded_ ? popup_ : this)->layout()->addWidget(control);
            if (isFolded_)
                popup_->layout()->setAlignment(
                    control, control->findChild<QSlider*>() ? Qt::AlignRight : Qt::AlignLeft);
            control->setHidden(isWithheld);
        }
        button_->setVisible(isFolded_);
        popup_->hide();
    }
    for (QWidget* control : controls_) control->updateGeometry();
}

}  // namespace edgewise
