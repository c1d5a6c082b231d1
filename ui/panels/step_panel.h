#pragma once

#include <QScrollArea>

#include "ui/panels/step_page.h"

namespace edgewise {

/// Shows the page of the current step, or else the basics.
class StepPanel : public QScrollArea {
    Q_OBJECT

public:
    StepPanel(Session& session, Tasks& tasks);

    void setCustomRows(StepPage::CustomRows customRows) { customRows_ = std::move(customRows); }
    void setFindings(const FindingsByStep& findings);

Q_SIGNALS:
    void failed(const QString& message);
    /// The control that has the focus is about to be deleted, so the receiver should move the focus.
    void focusGivenUp();

private:
    void follow();
    void discardPage();
    StepPage* page() const { return qobject_cast<StepPage*>(widget()); }

    Session& session_;
    Tasks& tasks_;
    StepPage::CustomRows customRows_;
    FindingsByStep findings_;
};

}  // namespace edgewise
