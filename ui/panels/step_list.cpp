#include "ui/panels/step_list.h"

#include <QDropEvent>

#include "ui/session/qt_text.h"

namespace edgewise {
namespace {

constexpr int kRowHeight = 26;

StepId stepIn(const QListWidgetItem& item) {
    return StepId(item.data(Qt::UserRole).toULongLong());
}

QString captionOf(const Step& step) {
    QStringList parts{translated(step.type->label)};
    if (const SharedAsset source = step.file("source")) parts << toQt(source->name);
    if (!step.mask.empty()) parts << StepList::tr("masked");
    if (step.opacity < 1) parts << StepList::tr("%1%").arg(std::lround(100 * step.opacity));
    if (!step.enabled) parts << StepList::tr("off");
    return parts.join("  ·  ");
}

}  // namespace

bool canMoveStep(const Document& document, StepId id, int places) {
    const int from = document.indexOf(id), to = from + places;
    return from >= 0 && to >= 0 && to < std::ssize(document.steps) && !document.steps[from].type->frame &&
           !document.steps[to].type->frame;
}

void moveCurrentStep(Session& session, int places) {
    session.edit(StepList::tr("Reorder steps"), [&](Document& document) {
        if (!canMoveStep(document, session.currentId(), places)) return;
        const int from = document.indexOf(session.currentId());
        const Step step = document.steps[from];
        document.steps.erase(document.steps.begin() + from);
        document.steps.insert(document.steps.begin() + from + places, step);
    });
}

StepList::StepList(Session& session) : session_(session) {
    setAccessibleName(tr("Steps"));
    setDragDropMode(InternalMove);
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    connect(&session, &Session::changed, this, &StepList::follow);
    connect(this, &QListWidget::currentRowChanged, this, [this](int index) {
        if (following_ || index < 0) return;
        session_.setCurrent(stepIn(*item(index)));
        Q_EMIT stepChosen();
    });
    connect(this, &QListWidget::itemChanged, this, [this](const QListWidgetItem* changed) {
        if (following_) return;
        const bool on = changed->checkState() == Qt::Checked;
        session_.editStep(stepIn(*changed), on ? tr("Switch step on") : tr("Switch step off"),
                          [on](Step& step) { step.enabled = on; });
    });
}

QSize StepList::sizeHint() const {
    return {200, std::clamp(count(), 2, 5) * kRowHeight + 6};
}

void StepList::follow() {
    const Document document = session_.document();
    const Steps& steps = document.steps;
    following_ = true;
    if (count() != std::ssize(steps)) updateGeometry();
    while (count() > std::ssize(steps)) delete takeItem(count() - 1);
    while (count() < std::ssize(steps)) addItem(QString());
    for (int i = 0; i < count(); ++i) {
        item(i)->setSizeHint({0, kRowHeight});
        item(i)->setData(Qt::UserRole, qulonglong(steps[i].id));
        item(i)->setText(captionOf(steps[i]));
        item(i)->setCheckState(steps[i].enabled ? Qt::Checked : Qt::Unchecked);
    }
    setCurrentRow(document.indexOf(session_.currentId()));
    following_ = false;
}

/// The rows follow the document, so the list must not move them itself.
void StepList::dropEvent(QDropEvent* event) {
    const QModelIndex target = indexAt(event->position().toPoint());
    const int gap = !target.isValid()
                        ? count()
                        : target.row() + (event->position().y() > visualRect(target).center().y() ? 1 : 0);
    moveCurrentStep(session_, (gap > currentRow() ? gap - 1 : gap) - currentRow());
    event->setDropAction(Qt::IgnoreAction);
    setState(NoState);
    viewport()->update();
}

}  // namespace edgewise
