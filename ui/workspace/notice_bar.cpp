#include "ui/workspace/notice_bar.h"

#include <QBoxLayout>
#include <QEvent>
#include <QLabel>
#include <QPushButton>
#include <QToolButton>

#include "ui/panels/widgets.h"

namespace edgewise {

NoticeBar::NoticeBar() {
    tightColumn(this, 4)->setSizeConstraint(QLayout::SetNoConstraint);
    hide();
}

void NoticeBar::floatOver(QWidget& area) {
    if (area_) area_->removeEventFilter(this);
    area_ = &area;
    area.installEventFilter(this);
    reposition();
}

bool NoticeBar::eventFilter(QObject*, QEvent* event) {
    if (event->type() == QEvent::Resize || event->type() == QEvent::Move || event->type() == QEvent::Show)
        reposition();
    return false;
}

void NoticeBar::reposition() {
    // The least distance from the area's edges, and the bar's greatest width, in logical pixels.
    constexpr int kGap = 12, kWidest = 860;
    setVisible(area_ && !lines_.empty());
    if (isHidden()) return;
    const QRect room(area_->mapTo(parentWidget(), QPoint()), area_->size());
    const int barWidth = std::min(room.width() - 2 * kGap, kWidest);
    const int barHeight = layout()->totalHeightForWidth(barWidth);
    setGeometry(room.center().x() - barWidth / 2, room.bottom() - kGap - barHeight, barWidth, barHeight);
    raise();
}

void NoticeBar::addLine(Topic topic, const QString& text, bool problem, const std::vector<Answer>& answers) {
    withdraw(topic);
    auto* line = new QFrame;
    line->setObjectName("notice");
    line->setProperty("problem", problem);
    line->setAccessibleName(text);
    QLabel* label = plainLabel(text);
    label->setWordWrap(true);
    label->setMinimumWidth(1);
    label->setTextInteractionFlags(Qt::TextSelectableByMouse);
    auto* row = new QHBoxLayout(line);
    row->setContentsMargins(14, 6, 8, 6);
    row->addWidget(label, 1);
    for (const Answer& answer : answers) {
        auto* button = new QPushButton(answer.text);
        if (&answer == &answers.front()) button->setProperty("role", "primary");
        connect(button, &QPushButton::clicked, this, answer.action);
        row->addWidget(button);
    }
    QToolButton* dismiss = iconButton("close", tr("Close this message"));
    connect(dismiss, &QToolButton::clicked, this, [this, topic] { withdraw(topic); });
    row->addWidget(dismiss);

    static_cast<QBoxLayout*>(layout())->insertWidget(0, line);  // On top, so that the others stay put.
    line->show();
    lines_[topic] = line;
    reposition();
    if (problem) Q_EMIT problemShown(topic);
}

void NoticeBar::showProblem(const QString& text, Topic topic) {
    addLine(topic, text, true, {});
}

void NoticeBar::showProblem(const QString& text, Topic topic, const std::vector<Answer>& answers) {
    addLine(topic, text, true, answers);
}

void NoticeBar::offer(const QString& text, const std::vector<Answer>& answers, Topic topic) {
    addLine(topic, text, false, answers);
}

void NoticeBar::withdraw(Topic topic) {
    const auto found = lines_.extract(topic);
    if (!found) return;
    found.mapped()->hide();
    found.mapped()->deleteLater();  // One of its buttons may be the caller.
    reposition();
}

QString NoticeBar::text() const {
    QStringList texts;
    for (const auto& [topic, line] : lines_) texts << line->accessibleName();
    return texts.join('\n');
}

}  // namespace edgewise
