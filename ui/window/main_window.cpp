#include "ui/window/main_window.h"

#include <QBoxLayout>
#include <QButtonGroup>
#include <QCloseEvent>
#include <QMenuBar>
#include <QMimeData>
#include <QPushButton>
#include <QSettings>
#include <QSplitter>
#include <QStackedWidget>
#include <QToolButton>

#include "ui/base/listing.h"
#include "ui/base/preferences.h"
#include "ui/base/qt_text.h"
#include "ui/menus/edit_actions.h"
#include "ui/menus/hand_over.h"
#include "ui/menus/help_actions.h"
#include "ui/menus/shoot_actions.h"
#include "ui/menus/view_actions.h"
#include "ui/panels/histogram_view.h"
#include "ui/panels/history_list.h"
#include "ui/panels/step_panel.h"
#include "ui/panels/widgets.h"
#include "ui/steps/step_editors.h"
#include "ui/window/application.h"
#include "ui/window/keyboard.h"
#include "ui/window/placement.h"
#include "ui/window/status_bar.h"
#include "ui/window/welcome.h"

namespace edgewise {

MainWindow::MainWindow()
    : notices_(new NoticeBar),
      canvas_(new Canvas(session_)),
      source_(new SourcePane(*canvas_)),
      panel_(new StepPanel(session_, tasks_)),
      splitter_(new QSplitter),
      workspace_{*this, session_, tasks_, autosave_, *notices_},
      shoot_(std::make_unique<Shoot>(workspace_, *canvas_)) {
    setAcceptDrops(true);
    setContextMenuPolicy(Qt::NoContextMenu);
    auto* status = new StatusBar(session_, *canvas_, tasks_);
    setStatusBar(status);
    makeMenus();
    makePages();

    connect(tools_.get(), &Toolbox::hintChanged, status, &StatusBar::setHint);
    connect(steps_.get(), &StepActions::addRequested, editors_.get(), &StepEditors::addStep);
    connect(canvas_, &Canvas::findingsChanged, panel_, &StepPanel::setFindings);
    connect(files_.get(), &FileActions::secondPhotoRequested, edit_.get(), &EditActions::openBeside);
    connect(source_, &SourcePane::openRequested, files_.get(), &FileActions::open);
    connect(canvas_, &Canvas::pagingRequested, this, [this](int photos) {
        if (shoot_->openRow() >= 0) shootActions_->goBy(photos);
    });
    connect(shootActions_->gridAction(), &QAction::toggled, status, [=, this](bool isGrid) {
        if (isGrid || tools_->isUsing(Toolbox::kHand)) tools_->use(Toolbox::kHand);
        if (isGrid)
            status->setHint(
                tr("Double-click a photo to see it large. Ctrl+click and Shift+click choose several."));
    });
    connect(tools_.get(), &Toolbox::toolChanged, this, [this] {
        if (!tools_->isUsing(Toolbox::kHand)) shootActions_->gridAction()->setChecked(false);
        // In the crop tool, X swaps width and height.
        shootActions_->rejectAction()->setShortcut(tools_->isUsing("crop") ? QKeySequence() : Qt::Key_X);
    });
    connect(panel_, &StepPanel::focusGivenUp, canvas_, qOverload<>(&QWidget::setFocus));
    connectErrorNotices();

    connect(notices_, &NoticeBar::problemShown, this, [this](NoticeBar::Topic topic) {
        if (topic == NoticeBar::Topic::Writing && std::exchange(closing_, false))
            workspace_.showStatus(tr("Edgewise stays open, because not everything went well."));
    });
    connect(&tasks_, &Tasks::changed, this, [this] {
        if (closing_ && !tasks_.isWriting()) close();
    });
    connect(&session_, &Session::changed, this, [this] {
        setWindowTitle(session_.isOpen() ? session_.name().replace("[*]", "[*][*]") + "[*]" : QString());
        setWindowModified(session_.hasUnsavedWork());
    });
    restoreSettings();
}

/// The widgets refer to the session, so they must go before it does.
MainWindow::~MainWindow() {
    tasks_.disconnect();
    // Some tasks use the shoot, which is destroyed before `tasks_`.
    tasks_.stopAll();
    session_.disconnect();
    source_->session().disconnect();
    hide();
    keyboard_.reset();
    view_.reset();
    tools_.reset();
    editors_.reset();
    delete takeCentralWidget();
}

void MainWindow::connectErrorNotices() {
    const auto show = [this](const QString& text) { notices_->showProblem(text); };
    connect(&tasks_, &Tasks::failed, notices_, [this](const QString& text, Tasks::Kind kind) {
        notices_->showProblem(
            text, kind >= Tasks::Kind::Write ? NoticeBar::Topic::Writing : NoticeBar::Topic::General);
    });
    connect(&session_, &Session::refused, notices_, show);
    connect(panel_, &StepPanel::failed, notices_, show);
    notices_->showFailuresOf(*canvas_, NoticeBar::Topic::Preview);
    notices_->showFailuresOf(source_->canvas(), NoticeBar::Topic::SecondPreview);
    connect(qobject_cast<Application*>(qApp), &Application::interrupted, this,
            [=, this](const QString& cause) {
                session_.abandon();
                show(tr("That could not be done: %1").arg(cause));
            });
}

void MainWindow::makeMenus() {
    files_ = std::make_unique<FileActions>(workspace_, *shoot_, *menuBar()->addMenu(tr("&File")));
    QMenu& edit = *menuBar()->addMenu(tr("&Edit"));
    view_ = std::make_unique<ViewActions>(workspace_, *canvas_, *menuBar()->addMenu(tr("&View")));
    tools_ = std::make_unique<Toolbox>(workspace_, *canvas_, *source_, *menuBar()->addMenu(tr("&Tools")));
    editors_ = std::make_unique<StepEditors>(EditorContext{workspace_, *tools_, *canvas_, *source_}, *panel_);
    steps_ = std::make_unique<StepActions>(workspace_, *menuBar()->addMenu(tr("&Steps")));
    shootActions_ = std::make_unique<ShootActions>(workspace_, *shoot_, *files_, *source_,
                                                   *menuBar()->addMenu(tr("&Photos")));
    tools_->setHandBar(shootActions_->makeBar());
    edit_ = std::make_unique<EditActions>(workspace_,
                                          EditActions::Parts{*canvas_, *source_, *tools_, *steps_}, edit);
    keyboard_ = std::make_unique<Keyboard>(*this, *canvas_, source_->canvas());
    fillHelpMenu(*this, *menuBar()->addMenu(tr("&Help")));
    menuBar()->setCornerWidget(makeCorner());
}

QWidget* MainWindow::makePhotoArea(QSplitter* photos) {
    photos->addWidget(canvas_);
    photos->addWidget(source_);
    photos->setChildrenCollapsible(false);
    photos->setHandleWidth(3);

    auto* middle = new QWidget;
    QBoxLayout* column = tightColumn(middle);
    tools_->options()->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    column->addWidget(tools_->options());
    column->addWidget(photos, 1);
    column->addWidget(strip_ = shootActions_->makeStrip());
    connect(shootActions_->gridAction(), &QAction::toggled, this, [=, this](bool isGrid) {
        photos->setHidden(isGrid);
        column->setStretchFactor(strip_, isGrid ? 1 : 0);
    });
    connect(&source_->session(), &Session::opened, photos, [=, this] {
        if (source_->isHidden()) photos->setSizes({6000, source_->isComparing() ? 6000 : 4000});
    });

    auto* photoArea = new QWidget;
    QBoxLayout* row = tightColumn(photoArea);
    row->setDirection(QBoxLayout::LeftToRight);
    row->addWidget(tools_->buttons());
    row->addWidget(middle, 1);
    return photoArea;
}

QWidget* MainWindow::makeCorner() {
    QToolButton* split = buttonFor(view_->splitAction());
    split->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    mainButton_ = new QPushButton;
    mainButton_->setProperty("role", "primary");
    setMainAction(files_->exportAction());
    auto* corner = new QWidget;
    auto* row = new QHBoxLayout(corner);
    row->setContentsMargins(0, 2, 10, 2);
    row->addWidget(split);
    row->addWidget(mainButton_);
    return corner;
}

void MainWindow::setMainAction(QAction* action) {
    if (const QAction* old = std::exchange(mainAction_, action)) {
        old->disconnect(mainButton_);
        mainButton_->disconnect(old);
    }
    mainButton_->setText(action->iconText().remove(u'…'));
    mainButton_->setToolTip(action->toolTip());
    mainButton_->setEnabled(action->isEnabled());
    connect(mainButton_, &QPushButton::clicked, action, &QAction::trigger);
    connect(action, &QAction::enabledChanged, mainButton_, &QWidget::setEnabled);
}

const HandOver& MainWindow::takeOver(const Path& photo, const Path& output, const ExportOptions& options) {
    auto* handOver = new HandOver(workspace_, output, options);
    handOver->setParent(this);
    setMainAction(handOver->action());
    connect(
        handOver, &HandOver::written, this,
        [this](Hash document) {
            // An edit that was made meanwhile is not in the file.
            if (document != session_.document().hash())
                return workspace_.showStatus(
                    tr("The file is written. Choose Done again for your later edits."));
            closeConfirmedFor_ = document;
            close();
        },
        Qt::QueuedConnection);
    std::error_code ignored;
    files_->openAlone(photo, equivalent(photo, output, ignored), [handOver] { handOver->photoOpened(); });
    return *handOver;
}

QWidget* MainWindow::makeSidebar() {
    auto* histogram = new HistogramView;
    connect(canvas_, &Canvas::histogramChanged, histogram, &HistogramView::setHistogram);
    connect(histogram, &HistogramView::clicked, view_->clippingAction(), &QAction::trigger);
    auto* lists = new QStackedWidget;
    lists->addWidget(panel_);
    lists->addWidget(new HistoryList(session_));
    auto* header = new QHBoxLayout;
    header->setSpacing(2);
    auto* tabs = new QButtonGroup(lists);
    for (const QString& title : {tr("Steps"), tr("History")}) {
        auto* tab = new QToolButton;
        tab->setText(title);
        tab->setProperty("role", "tab");
        tab->setCheckable(true);
        tab->setChecked(header->count() == 0);
        tabs->addButton(tab, header->count());
        header->addWidget(tab);
    }
    connect(tabs, &QButtonGroup::idClicked, lists, [=, this](int index) {
        // Hiding the panel would pass the focus along, and scroll to it.
        if (panel_->isAncestorOf(focusWidget())) canvas_->setFocus();
        lists->setCurrentIndex(index);
    });
    connect(steps_.get(), &StepActions::addRequested, tabs->button(0), &QAbstractButton::click);
    connect(steps_.get(), &StepActions::renameRequested, tabs->button(0), &QAbstractButton::click);
    connect(steps_.get(), &StepActions::renameRequested, panel_, &StepPanel::renameCurrent);
    connect(panel_, &StepPanel::menuRequested, steps_.get(), &StepActions::showStepMenu);
    header->addStretch();
    header->addWidget(steps_->makeButtons());
    auto* top = new QVBoxLayout;
    top->setContentsMargins(8, 6, 8, 4);
    top->setSpacing(4);
    top->addWidget(histogram);
    top->addLayout(header);

    auto* sidebar = new QWidget;
    sidebar->setMinimumWidth(336);
    QBoxLayout* column = tightColumn(sidebar);
    column->addLayout(top);
    column->addWidget(lists, 1);
    return sidebar;
}

void MainWindow::makePages() {
    auto* welcome = new Welcome;
    connect(welcome, &Welcome::openRequested, files_.get(), &FileActions::chooseAndOpen);
    connect(welcome, &Welcome::folderRequested, files_.get(), &FileActions::chooseFolderAndOpen);
    connect(welcome, &Welcome::fileChosen, files_.get(), &FileActions::open);
    connect(welcome, &Welcome::sampleChosen, files_.get(), &FileActions::openSample);

    auto* photos = new QSplitter;
    splitter_->addWidget(makePhotoArea(photos));
    splitter_->addWidget(makeSidebar());
    splitter_->setStretchFactor(0, 1);
    splitter_->setChildrenCollapsible(false);
    splitter_->setObjectName("sides");

    auto* pages = new QStackedWidget;
    pages->addWidget(welcome);
    pages->addWidget(splitter_);
    connect(&session_, &Session::opened, this, [=, this] {
        notices_->floatOver(session_.isOpen() ? static_cast<QWidget&>(*photos) : *welcome);
        pages->setCurrentIndex(session_.isOpen() ? 1 : 0);
        if (session_.isOpen() && !strip_->isAncestorOf(focusWidget())) canvas_->setFocus();
    });
    auto* centre = new QWidget;
    tightColumn(centre)->addWidget(pages);
    notices_->setParent(centre);
    notices_->floatOver(*welcome);
    setCentralWidget(centre);
}

void MainWindow::restoreSettings() {
    restorePlacement(*this);
    splitter_->restoreState(QSettings().value("window/splitter").toByteArray());
    splitter_->setHandleWidth(5);  // The state has a width too.
    try {
        for (Canvas* canvas : {canvas_, &source_->canvas()})
            canvas->setMonitorProfile(loadMonitorProfile(monitorProfileFile()));
    } catch (const Error& failure) {
        notices_->showProblem(
            tr("Showing sRGB, because the monitor profile cannot be used. %1").arg(toQt(failure.what())));
    }
}

void MainWindow::closeEvent(QCloseEvent* event) {
    session_.abandon();
    // A sidecar that is failing is tried only once, or the question below would never be asked.
    if (session_.isAutosaved() || (!closing_ && closeConfirmedFor_ != session_.document().hash()))
        shoot_->sidecarLink().flush();
    closing_ = tasks_.isWriting();
    if (closing_) {
        workspace_.showStatus(tr("Edgewise will close once the file is written."));
        return event->ignore();
    }
    const auto confirm = [this] {
        closeConfirmedFor_ = session_.document().hash();
        QMetaObject::invokeMethod(this, &QWidget::close, Qt::QueuedConnection);
    };
    const bool awaitsDone =
        mainAction_ != files_->exportAction() && mainAction_->isEnabled() && session_.history().canUndo();
    if ((awaitsDone || session_.hasUnsavedWork()) && closeConfirmedFor_ != session_.document().hash()) {
        event->ignore();
        if (!awaitsDone) return files_->whenSafeToLeave(confirm);
        return ask(
            this, tr("Hand the edited photo back?"),
            tr("The program that opened it gets your edits only if you do."),
            {{tr("Hand it back"), [this] { mainAction_->trigger(); }}, {tr("Close without"), confirm, true}});
    }
    files_->discardRecoveryCopy();
    savePlacement(*this);
    QSettings().setValue("window/splitter", splitter_->saveState());
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    const QList<QUrl> urls = event->mimeData()->urls();
    if (!urls.isEmpty() && urls.front().isLocalFile()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
    QStringList files;
    for (const QUrl& url : event->mimeData()->urls()) {
        if (url.isLocalFile()) files << fromUrl(url);
    }
    const QString file = files.value(0);
    const bool isOnStrip = strip_->isAncestorOf(childAt(event->position().toPoint()));
    const bool isForOpenPhoto =
        session_.isOpen() && files.size() == 1 && !isOnStrip && !isFolder(file) && !isProjectName(file);
    if (!isForOpenPhoto) return files_->openAll(files);
    file.endsWith(".json", Qt::CaseInsensitive) ? steps_->applyRecipe(file) : edit_->openBeside(file);
}

}  // namespace edgewise
