#include "ui/panels/step_list.h"

#include <QDropEvent>
#include <QLineEdit>
#include <QStyledItemDelegate>

#include "ui/base/qt_text.h"

namespace edgewise {
namespace {

constexpr int kRowHeight = 24;

StepId stepIn(const QListWidgetItem& item) {
    return StepId(item.data(Qt::UserRole).toULongLong());
}

QString captionOf(const Step& step) {
    QStringList parts{titleOf(step)};
    for (const Parameter& parameter : step.declared()) {
        const bool isUsed = step.uses(parameter);
        if (parameter.kind == Parameter::Kind::File && step.file(parameter.key) && isUsed &&
            step.name.empty())
            parts << toQt(step.file(parameter.key)->name);
    }
    if (!step.mask.empty())
        parts << (step.maskLink.group != 0 ? StepList::tr("linked mask") : StepList::tr("masked"));
    if (step.opacity < 1) parts << StepList::tr("%1%").arg(std::lround(100 * step.opacity));
    if (!step.enabled) parts << StepList::tr("off");
    return parts.join("  ·  ");
}

/// Edits the name alone, and not the rest of the caption.
class NameDelegate : public QStyledItemDelegate {
public:
    NameDelegate(QObject* parent, Session& session) : QStyledItemDelegate(parent), session_(session) {}

    QWidget* createEditor(QWidget* parent, const QStyleOptionViewItem&,
                          const QModelIndex& row) const override {
        constexpr int kLongestName = 80;
        const std::optional<Step> step = session_.step(StepId(row.data(Qt::UserRole).toULongLong()));
        if (!step) return nullptr;
        auto* field = new QLineEdit(titleOf(*step), parent);
        field->setAccessibleName(StepList::tr("Name"));
        field->setMaxLength(kLongestName);
        field->setProperty("step", row.data(Qt::UserRole));
        field->selectAll();
        return field;
    }
    void setEditorData(QWidget*, const QModelIndex&) const override {}

    void setModelData(QWidget* field, QAbstractItemModel*, const QModelIndex&) const override {
        const auto rename = [&session = session_, id = StepId(field->property("step").toULongLong()),
                             name = static_cast<QLineEdit*>(field)->text().simplified()] {
            session.edit(StepList::tr("Rename step"), [&](Document& document) {
                document.changeListOf(id, [&](Steps&, Steps::iterator step) {
                    step->name = name == translated(step->type->label) ? "" : name.toStdString();
                });
            });
        };
        session_.whenIdle(rename);
    }

private:
    Session& session_;
};

}  // namespace

bool canMoveStep(Document document, StepId id, int places) {
    bool can = false;
    document.changeListOf(id, [&](Steps& steps, Steps::iterator step) {
        const std::ptrdiff_t to = step - steps.begin() + places;
        can = to >= 0 && to < std::ssize(steps) && !step->crops() && !steps[to].crops();
    });
    return can;
}

void moveCurrentStep(Session& session, int places) {
    session.edit(StepList::tr("Reorder steps"), [&](Document& document) {
        if (!canMoveStep(document, session.currentId(), places)) return;
        document.changeListOf(session.currentId(), [&](Steps&, Steps::iterator step) {
            places > 0 ? std::rotate(step, step + 1, step + 1 + places)
                       : std::rotate(step + places, step, step + 1);
        });
    });
}

StepList::StepList(Session& session) : session_(session) {
    setAccessibleName(tr("Steps"));
    setDragDropMode(InternalMove);
    setItemDelegate(new NameDelegate(this, session));
    setEditTriggers(DoubleClicked);
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    connect(&session, &Session::changed, this, &StepList::follow);
    connect(this, &QListWidget::currentRowChanged, this, [this](int index) {
        if (updating_ || index < 0) return;
        session_.setCurrent(stepIn(*item(index)));
        Q_EMIT stepChosen();
    });
    connect(this, &QListWidget::itemChanged, this, [this](const QListWidgetItem* changed) {
        if (updating_) return;
        const bool on = changed->checkState() == Qt::Checked;
        session_.editStep(stepIn(*changed), on ? tr("Switch step on") : tr("Switch step off"),
                          [on](Step& step) { step.enabled = on; });
    });
}

bool StepList::eventFilter(QObject* watched, QEvent* event) {
    if (watched == window() && event->type() == QEvent::Resize) updateGeometry();
    return watched != window() && QListWidget::eventFilter(watched, event);
}

void StepList::showEvent(QShowEvent* event) {
    window()->installEventFilter(this);
    updateGeometry();
    QListWidget::showEvent(event);
}

void StepList::renameCurrent() {
    if (currentItem() && state() != EditingState) editItem(currentItem());
}

QSize StepList::sizeHint() const {
    // The height depends on the window and not on the number of steps: the first touch of a Basics control
    // adds a step, and that must not move the control.
    const int rows = std::clamp((window()->height() - 600) / 50 + 3, 5, 9);
    return {200, rows * kRowHeight + 6};
}

void StepList::follow() {
    const Document document = session_.document();
    Steps steps;
    forEachStep(document.steps, [&](const Step& step) { steps.push_back(step); });
    const int fixedRows = document.source.development ? 1 : 0;
    if (fixedRows > 0) steps.insert(steps.begin(), *document.source.development);
    updating_ = true;
    const int rows = int(steps.size()) + 1;

    while (count() > rows) delete takeItem(count() - 1);
    while (count() < rows) (new QListWidgetItem(tr("Basics"), this))->setSizeHint({0, kRowHeight});
    item(0)->setFlags(Qt::ItemIsEnabled | Qt::ItemIsSelectable);
    item(0)->setToolTip(tr("Exposure, highlights, shadows and detail"));
    for (int i = 0; i < std::ssize(steps); ++i) {
        QListWidgetItem& row = *item(i + 1);
        row.setData(Qt::UserRole, qulonglong(steps[i].id));
        row.setText((document.holderOf(steps[i].id) ? "  ↳ " : "") + captionOf(steps[i]));
        const Qt::ItemFlags movable = Qt::ItemIsUserCheckable | Qt::ItemIsDragEnabled | Qt::ItemIsEditable;
        row.setFlags(Qt::ItemIsEnabled | Qt::ItemIsSelectable | (i < fixedRows ? Qt::NoItemFlags : movable));
        row.setData(Qt::CheckStateRole, i < fixedRows      ? QVariant()
                                        : steps[i].enabled ? Qt::Checked
                                                           : Qt::Unchecked);
    }
    const auto current = std::ranges::find(steps, session_.currentId(), &Step::id);
    setCurrentRow(current == steps.end() ? 0 : int(current - steps.begin()) + 1);
    updating_ = false;
}

/// The rows follow the document, so the list must not move them itself.
void StepList::dropEvent(QDropEvent* event) {
    const QModelIndex target = indexAt(event->position().toPoint());
    const int gap = !target.isValid()
                        ? count()
                        : target.row() + (event->position().y() > visualRect(target).center().y() ? 1 : 0);
    // A step moves within its own list, past those of its like that lie between it and the gap.
    const Document document = session_.document();
    int places = 0;
    for (int row = std::min(gap, currentRow() + 1); row < std::max(gap, currentRow()); ++row) {
        const StepId id = stepIn(*item(row));
        if (session_.isListed(id) && document.holderOf(id) == document.holderOf(session_.currentId()))
            places += gap > currentRow() ? 1 : -1;
    }
    moveCurrentStep(session_, places);
    event->setDropAction(Qt::IgnoreAction);
    setState(NoState);
    viewport()->update();
}

QString titleOf(const Step& step) {
    return step.name.empty() ? translated(step.type->label) : toQt(step.name).simplified();
}

}  // namespace edgewise
