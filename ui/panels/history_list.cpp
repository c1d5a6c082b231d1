#include "ui/panels/history_list.h"

#include <QScopedValueRollback>

namespace edgewise {

HistoryList::HistoryList(Session& session) : session_(session) {
    setAccessibleName(tr("History"));

    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setUniformItemSizes(true);
    connect(&session, &Session::changed, this, &HistoryList::follow);
    connect(this, &QListWidget::currentRowChanged, this, [this](int row) {
        if (!updating_ && row >= 0) session_.goToHistoryIndex(row);
    });
}

void HistoryList::showEvent(QShowEvent* event) {
    QListWidget::showEvent(event);
    follow();
}

void HistoryList::follow() {
    if (!isVisible() || session_.inGesture()) return;
    const QScopedValueRollback guard(updating_, true);
    const History& history = session_.history();
    const int rows = int(history.entries().size()) + 1;
    while (count() > rows) delete takeItem(count() - 1);
    while (count() < rows) (new QListWidgetItem(tr("As opened"), this))->setSizeHint({0, 24});
    for (int row = 1; row < rows; ++row) {
        item(row)->setText(history.entries()[row - 1].caption());
        item(row)->setForeground(
            palette().brush(row > history.index() ? QPalette::Disabled : QPalette::Active, QPalette::Text));
    }
    setCurrentRow(history.index());
}

}  // namespace edgewise
