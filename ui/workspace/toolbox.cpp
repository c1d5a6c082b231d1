#include "ui/workspace/toolbox.h"

#include <QBoxLayout>
#include <QToolBar>
#include <QToolButton>

#include "ui/panels/widgets.h"
#include "ui/tools/options_bar.h"

namespace edgewise {

Toolbox::Toolbox(const Workspace& workspace, Canvas& canvas, SourcePane& source, QMenu& menu)
    : workspace_(workspace),
      canvas_(canvas),
      source_(source),
      selector_(workspace.session, source.session()),
      paint_(workspace.session, canvas, workspace.tasks, brush_),
      select_(workspace.session, selector_, workspace.tasks),
      selectBeside_(source.session(), selector_, workspace.tasks),
      move_(workspace.session, canvas),
      carry_({source.session(), source.canvas()}, {workspace.session, canvas}),
      heal_(workspace.session),
      crop_(workspace.session, canvas),
      pick_(workspace.session),
      eyedropperBeside_(source.session()),
      buttons_(new QToolBar),
      options_(new QWidget) {
    buttons_->setOrientation(Qt::Vertical);
    buttons_->setIconSize({22, 22});
    tightColumn(options_);
    add(Kind::Hand, "hand", tr("&Hand"), Qt::Key_H, {nullptr, nullptr}, menu);
    add(Kind::Brush, "brush", tr("Colour &brush"), Qt::Key_B, {&paint_, &eyedropperBeside_, brush_.makeBar()},
        menu);
    add(Kind::Select, "select", tr("&Select"), Qt::Key_S, {&select_, &selectBeside_, selector_.makeBar()},
        menu);
    add(Kind::Move, "move", tr("&Move"), Qt::Key_V, {&move_, &carry_, makeMoveBar()}, menu);
    add(Kind::Heal, "heal", tr("H&eal"), Qt::Key_E, {&heal_, nullptr}, menu);
    add(Kind::Crop, "crop", tr("&Crop and straighten"), Qt::Key_C, {&crop_, nullptr, crop_.makeBar()}, menu);
    entries_[Kind::Pick] = {&pick_, nullptr};
    for (const auto& [kind, entry] : entries_) {
        if (entry.main) connect(entry.main, &Tool::changed, this, &Toolbox::announce);
    }

    eyedropperBeside_.ask({}, PickTool::Shape::Point, [this](Point at, Point, bool) {
        brush_.chooseColour(source_.canvas().colourAt(at));
    });
    connect(&crop_, &CropTool::finished, this, [this] { use(Kind::Hand); });
    connect(&pick_, &PickTool::finished, this, [this] { use(Kind::Hand); });
    connect(&source, &SourcePane::pasteRequested, this, [this] {
        carry_.pasteInView();
        use(Kind::Move);
    });
    workspace.notices.follow(crop_, NoticeBar::Topic::Tool);
    connect(&source.session(), &Session::opened, this, [this] {
        const Session& beside = source_.session();
        selector_.setFocus(beside.isOpen() ? source_.session() : workspace_.session);
        if (beside.isOpen() && kind_ != Kind::Brush)
            use(beside.selection().empty() ? Kind::Select : Kind::Move);
    });
    connect(&workspace.session, &Session::opened, this, [this] {
        use(Kind::Hand);
        const std::optional<Step> step = workspace_.session.currentStep();
        if (step && !step->type->frame) useToolOfStep();
    });
    use(Kind::Hand);
}

Toolbox::~Toolbox() {
    delete options_;  // The bars refer to the tools.
}

QWidget* Toolbox::buttons() const {
    return buttons_;
}

void Toolbox::add(Kind kind, const QString& icon, const QString& name, Qt::Key key, Entry entry,
                  QMenu& menu) {
    entry.action = workspace_.addAction(menu, name, key, [this, kind] {
        kind == Kind::Select ? select(Selector::Target::Selection) : use(kind);
    });
    entry.action->setCheckable(true);
    entry.action->setIcon(themedIcon(icon));
    entry.action->setToolTip(QString("%1 (%2)").arg(entry.action->iconText(), QKeySequence(key).toString()));
    buttons_->addAction(entry.action);
    buttons_->widgetForAction(entry.action)->setAccessibleName(entry.action->iconText());
    if (entry.bar) options_->layout()->addWidget(entry.bar);
    entries_[kind] = entry;
}

QWidget* Toolbox::makeMoveBar() {
    auto* bar = new OptionsBar;
    const std::array buttons{
        bar->addButton({"flip", tr("Flip across")}, [this] { move_.flip(Qt::Horizontal); }),
        bar->addButton({"flip-vertical", tr("Flip upside down")}, [this] { move_.flip(Qt::Vertical); }),
        bar->addButton({"brush", tr("Brush the outline")}, [this] {
            selector_.change([](Selector::Settings& settings) {
                settings.shape = Selector::Shape::Brush;
                settings.mode = Selector::Mode::Add;
            });
            select(Selector::Target::PastedRegion);
        })};
    connect(&move_, &Tool::changed, bar, [this, buttons] {
        for (QToolButton* button : buttons) button->setEnabled(move_.paste().has_value());
    });
    return bar;
}

void Toolbox::use(Kind kind) {
    workspace_.session.abandon();
    // Qt would hand a hidden bar's focus to the next control, perhaps a field that swallows the tools' keys.
    if (options_->isAncestorOf(workspace_.window.focusWidget())) canvas_.setFocus();
    kind_ = kind;
    for (const auto& [each, entry] : entries_) {
        if (entry.action) entry.action->setChecked(each == kind);
        if (entry.bar && each != kind) entry.bar->hide();
    }
    const Entry& entry = entries_.at(kind);
    if (entry.bar) entry.bar->show();
    canvas_.setTool(entry.main);
    source_.canvas().setTool(entry.beside);
    announce();
}

void Toolbox::select(Selector::Target target) {
    selector_.change([=](Selector::Settings& settings) { settings.target = target; });
    if (target != Selector::Target::Selection) selector_.setFocus(workspace_.session);
    use(Kind::Select);
}

void Toolbox::pick(const QString& hint, PickTool::Shape shape, PickTool::Take take) {
    pick_.ask(hint, shape, std::move(take));
    use(Kind::Pick);
}

void Toolbox::useToolOfStep() {
    const std::optional<Step> step = workspace_.session.currentStep();
    if (!step) return;
    if (step->type->frame) return use(Kind::Crop);
    if (step->type->takesStrokes) return use(Kind::Brush);
    if (step->type->takesRegion)
        return use(kind_ == Kind::Heal ? Kind::Heal : step->region.empty() ? Kind::Select : Kind::Move);
    use(Kind::Hand);
}

void Toolbox::announce() {
    const Tool* tool = entries_.at(kind_).main;
    Q_EMIT hintChanged(
        tool ? tool->hint()
             : tr("Drag to pan, scroll to zoom, double-click for 100%. Hold \\ to see the original."));
}

}  // namespace edgewise
