#include "ui/panels/step_panel.h"

#include <QApplication>
#include <QScrollBar>

#include "ui/panels/basics_page.h"

namespace edgewise {

StepPanel::StepPanel(Session& session, Tasks& tasks) : session_(session), tasks_(tasks) {
    setWidgetResizable(true);
    setFrameShape(QFrame::NoFrame);
    setFocusPolicy(Qt::NoFocus);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    // The scroll bar always takes up its room, so that text is not wrapped anew when it becomes needed.
    setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOn);
    verticalScrollBar()->setEnabled(false);
    connect(verticalScrollBar(), &QScrollBar::rangeChanged, this,
            [this](int least, int most) { verticalScrollBar()->setEnabled(most > least); });
    connect(&session, &Session::changed, this, &StepPanel::follow);
    connect(&session, &Session::opened, this, [this] {
        findings_.clear();
        discardPage();
    });
    follow();
}

void StepPanel::setFindings(const FindingsByStep& findings) {
    findings_ = findings;
    if (page()) page()->showFindings(findings_[page()->id()]);
}

void StepPanel::follow() {
    const std::optional<Step> step = session_.currentStep();
    if (step && page() && page()->matches(*step)) return page()->follow(*step);
    auto* basics = qobject_cast<BasicsPage*>(widget());
    if (!step && basics && basics->matches(session_.source())) return basics->follow();
    discardPage();
    if (!session_.isOpen()) return;
    if (!step) {
        basics = new BasicsPage(session_, tasks_);
        basics->follow();
        return setWidget(basics);
    }
    auto* next = new StepPage(session_, tasks_, *step, customRows_);
    connect(next, &StepPage::failed, this, &StepPanel::failed);
    next->follow(*step);
    next->showFindings(findings_[step->id]);
    setWidget(next);
}

/// One of the page's controls may be the caller, so their signals are blocked now and the page is deleted
/// later.
void StepPanel::discardPage() {
    if (!widget()) return;
    for (QObject* child : widget()->findChildren<QObject*>()) child->blockSignals(true);
    if (widget()->isAncestorOf(QApplication::focusWidget())) Q_EMIT focusGivenUp();
    takeWidget()->deleteLater();
}

}  // namespace edgewise
