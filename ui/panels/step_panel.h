#pragma once

#include <QScrollArea>

#include "ui/panels/step_page.h"

namespace edgewise {

/// Shows the page of the current step, or else the basics.
class StepPanel : public QScrollArea {
    Q_OBJECT

public:
    StepPanel(Session& session, Tasks& tasks);

    void setOwnRows(StepPage::OwnRows ownRows) { ownRows_ = std::move(ownRows); }
    void setFindings(const FindingsByStep& findings);

Q_SIGNALS:
    void failed(const QString& message);
    /// The control that has the focus is about to go.
    void focusGivenUp();

private:
    void follow();
    void retirePage();
    StepPage* page() const { return qobject_cast<StepPage*>(widget()); }

    Session& session_;
    Tasks& tasks_;
    StepPage::OwnRows ownRows_;
    FindingsByStep findings_;
};

}  // namespace edgewise
