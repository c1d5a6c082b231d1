#include "ui/workspace/toolbox.h"

#include <QBoxLayout>
#include <QToolBar>

#include "ui/base/qt_text.h"
#include "ui/panels/widgets.h"
#include "ui/tools/options_bar.h"

namespace edgewise {

Toolbox::Toolbox(const Workspace& workspace, Canvas& canvas, SourcePane& source, QMenu& menu)
    : workspace_(workspace),
      canvas_(canvas),
      source_(source),
      menu_(menu),
      objects_(workspace.tasks),
      modelOffer_(workspace, objects_),
      selector_(workspace.session, source.session(), objects_),
      select_(workspace.session, selector_, workspace.tasks),
      secondSelect_(source.session(), selector_, workspace.tasks),
      pick_(workspace.session),
      buttons_(new QToolBar),
      options_(new QWidget) {
    buttons_->setOrientation(Qt::Vertical);
    buttons_->setIconSize({22, 22});
    tightColumn(options_);
    options_->setFixedHeight(OptionsBar::kHeight);
    add({.name = kHand, .text = tr("&Hand"), .key = Qt::Key_H, .sortOrder = 0});
    add({kSelect, tr("&Select"), Qt::Key_S, &select_, &secondSelect_, makeSelectBar(selector_), 20});
    add({.name = "pick", .mainTool = &pick_, .sortOrder = INT_MAX});

    const auto followCanvases = [this] {
        if (canvas_.isCurrent() || canvas_.hasFailed()) objects_.caughtUp(workspace_.session);
        if (source_.canvas().isCurrent() || !source_.session().isOpen()) objects_.caughtUp(source_.session());
    };
    for (const Canvas* each : {&canvas, &source.canvas()})
        connect(each, &Canvas::statusChanged, this, followCanvases);
    connect(&objects_, &ObjectPicker::changed, this, followCanvases, Qt::QueuedConnection);
    connect(&objects_, &ObjectPicker::picked, this,
            [this] { workspace_.notices.withdraw(NoticeBar::Topic::General); });
    connect(&pick_, &PickTool::finished, this, &Toolbox::endPick);
    connect(&source.session(), &Session::opened, this, [this] {
        selector_.setFocus(source_.session().isOpen() && !source_.isComparing() ? source_.session()
                                                                                : workspace_.session);
        source_.canvas().setTool(source_.isComparing() ? nullptr : entryOf(activeName_).secondTool);
    });
    connect(&workspace.session, &Session::opened, this, [this] { use(kHand); });
    use(kHand);
}

Toolbox::~Toolbox() {
    // A canvas tells its tool when the pointer leaves, which it does as the window goes.
    for (Canvas* canvas : {&canvas_, &source_.canvas()}) canvas->setTool(nullptr);
    delete options_;  // The bars refer to the tools.
}

QWidget* Toolbox::buttons() const {
    return buttons_;
}

void Toolbox::add(Entry entry) {
    const auto next = std::ranges::upper_bound(entries_, entry.sortOrder, {}, &Entry::sortOrder);
    if (!entry.text.isEmpty()) {
        QAction* action = entry.action = workspace_.addAction(
            menu_, entry.text, entry.key,
            [this, name = entry.name] { name == kSelect ? select(Selector::Target::Selection) : use(name); });
        action->setCheckable(true);
        action->setIcon(themedIcon(toQt(entry.name)));
        action->setToolTip(QString("%1 (%2)").arg(action->iconText(), QKeySequence(entry.key).toString()));
        for (QWidget* list : std::initializer_list<QWidget*>{&menu_, buttons_})
            list->insertAction(next == entries_.end() ? nullptr : next->action, action);
        buttons_->widgetForAction(action)->setAccessibleName(action->iconText());
    }
    if (entry.bar) {
        options_->layout()->addWidget(entry.bar);
        entry.bar->hide();
    }
    if (entry.mainTool) connect(entry.mainTool, &Tool::changed, this, &Toolbox::emitHint);
    entries_.insert(next, std::move(entry));
}

void Toolbox::setHandBar(QWidget* bar) {
    options_->layout()->addWidget(std::ranges::find(entries_, kHand, &Entry::name)->bar = bar);
}

const Toolbox::Entry& Toolbox::entryOf(std::string_view name) const {
    const auto found = std::ranges::find(entries_, name, &Entry::name);
    if (found == entries_.end()) throw std::logic_error("there is no tool " + std::string(name));
    return *found;
}

void Toolbox::use(std::string_view name) {
    const Entry& chosen = entryOf(name);
    workspace_.session.abandon();
    // Qt would hand a hidden bar's focus to the next control, perhaps a field that swallows the tools' keys.
    if (options_->isAncestorOf(workspace_.window.focusWidget())) canvas_.setFocus();
    if (std::exchange(activeName_, chosen.name) != chosen.name) objects_.resetExtent();
    for (const Session* session : {&workspace_.session, &source_.session()}) objects_.hover(*session, {});
    for (const Entry& entry : entries_) {
        if (entry.action) entry.action->setChecked(&entry == &chosen);
        if (entry.bar && &entry != &chosen) entry.bar->hide();
    }
    if (chosen.bar) chosen.bar->show();
    canvas_.setTool(chosen.mainTool);
    source_.canvas().setTool(source_.isComparing() ? nullptr : chosen.secondTool);
    Q_EMIT toolChanged();
    emitHint();
}

void Toolbox::select(Selector::Target target) {
    selector_.change([&](Selector::Settings& settings) {
        if (std::exchange(settings.target, target) == target && isUsing(kSelect)) return;
        // A new selection or mask does not begin as "Behind a thing" left the tool.
        if (settings.mode == Selector::Mode::Subtract) settings.mode = Selector::Mode::Add;
        settings.opensGaps = false;
    });
    if (target != Selector::Target::Selection) selector_.setFocus(workspace_.session);
    use(kSelect);
}

void Toolbox::pick(const QString& hint, PickTool::Shape shape, PickTool::Callback take) {
    workspace_.notices.withdraw(NoticeBar::Topic::General);
    workspace_.window.statusBar()->clearMessage();  // It would hide the hint.
    pick_.ask(hint, shape, std::move(take));
    if (!isUsing("pick")) beforePick_ = activeName_;
    use("pick");
}

void Toolbox::leaveStep() {
    const bool editsMask = isUsing(kSelect) && selector_.settings().target != Selector::Target::Selection;
    if (editsMask || isUsing("crop") || isUsing("pick")) use(kHand);
}

void Toolbox::emitHint() {
    Q_EMIT hintChanged(
        activeTool()
            ? activeTool()->hint()
            : tr("Drag to pan, scroll to zoom, double-click for 100%. Hold \\ to see the original."));
}

}  // namespace edgewise
