#include "ui/window/notice_bar.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QStyle>
#include <QToolButton>

#include "ui/panels/widgets.h"

namespace edgewise {

NoticeBar::NoticeBar() : label_(plainLabel()), answers_(new QHBoxLayout) {
    setObjectName("notice");
    label_->setWordWrap(true);
    label_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    label_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    QToolButton* dismiss = iconButton("close", tr("Close this message"));
    connect(dismiss, &QToolButton::clicked, this, &QWidget::hide);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(14, 6, 8, 6);
    row->addWidget(label_, 1);
    row->addLayout(answers_);
    row->addWidget(dismiss);
    hide();
}

void NoticeBar::present(const QString& text, bool problem) {
    while (const std::unique_ptr<QLayoutItem> item{answers_->takeAt(0)}) {
        item->widget()->hide();
        item->widget()->deleteLater();
    }
    label_->setText(text);
    setAccessibleName(text);
    setProperty("problem", problem);
    style()->unpolish(this);
    style()->polish(this);
    show();
}

void NoticeBar::showProblem(const QString& text) {
    present(text, true);
}

void NoticeBar::offer(const QString& text, const std::vector<Answer>& answers) {
    present(text, false);
    for (const Answer& answer : answers) {
        auto* button = new QPushButton(answer.text);
        if (&answer == &answers.front()) button->setProperty("role", "primary");
        connect(button, &QPushButton::clicked, this, [this, action = answer.action] {
            hide();
            action();
        });
        answers_->addWidget(button);
    }
}

QString NoticeBar::text() const {
    return isHidden() ? QString() : label_->text();
}

}  // namespace edgewise
