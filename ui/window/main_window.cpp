#include "ui/window/main_window.h"

#include <QBoxLayout>
#include <QCloseEvent>
#include <QMenuBar>
#include <QMimeData>
#include <QPushButton>
#include <QScreen>
#include <QSettings>
#include <QShortcut>
#include <QSplitter>
#include <QStackedWidget>
#include <QToolButton>

#include "ui/panels/histogram_view.h"
#include "ui/panels/step_list.h"
#include "ui/panels/step_panel.h"
#include "ui/panels/widgets.h"
#include "ui/session/preferences.h"
#include "ui/session/qt_text.h"
#include "ui/window/preferences_dialog.h"
#include "ui/window/status_bar.h"
#include "ui/window/step_actions.h"
#include "ui/window/view_actions.h"
#include "ui/window/welcome.h"

namespace edgewise {
namespace {

QBoxLayout* tightColumn(QWidget* widget) {
    auto* column = new QVBoxLayout(widget);
    column->setContentsMargins(0, 0, 0, 0);
    column->setSpacing(0);
    return column;
}

}  // namespace

MainWindow::MainWindow()
    : notices_(new NoticeBar),
      canvas_(new Canvas(session_)),
      panel_(new StepPanel(session_, tasks_)),
      splitter_(new QSplitter),
      workspace_{*this, session_, tasks_, *notices_} {
    setAcceptDrops(true);
    setContextMenuPolicy(Qt::NoContextMenu);
    auto* status = new StatusBar(session_, *canvas_, tasks_);
    setStatusBar(status);
    files_ = std::make_unique<FileActions>(workspace_, *canvas_, *menuBar()->addMenu(tr("&File")));
    fillEditMenu(*menuBar()->addMenu(tr("&Edit")));
    view_ = std::make_unique<ViewActions>(workspace_, *canvas_, *menuBar()->addMenu(tr("&View")));
    steps_ = std::make_unique<StepActions>(workspace_, *menuBar()->addMenu(tr("&Steps")));
    status->setHint(tr("Drag to pan, scroll to zoom, double-click for 100%. Hold \\ to see the original."));
    connect(steps_.get(), &StepActions::addRequested, this,
            [this](const StepType& type) { session_.addStep(Step(type)); });
    menuBar()->setCornerWidget(makeCorner());
    makePages();

    connect(&tasks_, &Tasks::failed, notices_, &NoticeBar::showProblem);
    connect(&tasks_, &Tasks::failed, this, [this] { closing_ = false; });
    connect(&tasks_, &Tasks::changed, this, [this] {
        if (closing_ && !tasks_.isWriting()) close();
    });
    connect(canvas_, &Canvas::failed, notices_, &NoticeBar::showProblem);
    connect(panel_, &StepPanel::failed, notices_, &NoticeBar::showProblem);
    connect(&session_, &Session::changed, this, [this] {
        setWindowTitle(session_.isOpen() ? session_.name().replace("[*]", "[*][*]") + "[*]" : QString());
        setWindowModified(session_.hasUnsavedWork());
    });
    restoreSettings();
}

/// The widgets refer to the session, so they must go before it does.
MainWindow::~MainWindow() {
    tasks_.disconnect();
    session_.disconnect();
    view_.reset();
    delete takeCentralWidget();
}

void MainWindow::fillEditMenu(QMenu& menu) {
    const QUndoStack& history = session_.history();
    QAction* undo = workspace_.addAction(menu, tr("&Undo"), QKeySequence::Undo, [this] { session_.undo(); });
    QAction* redo = workspace_.addAction(menu, tr("&Redo"), {}, [this] { session_.redo(); });
    redo->setShortcuts({Qt::CTRL | Qt::SHIFT | Qt::Key_Z, Qt::CTRL | Qt::Key_Y});
    connect(&menu, &QMenu::aboutToShow, this, [=, &history] {
        undo->setText(tr("&Undo %1").arg(asMenuText(history.undoText())));
        redo->setText(tr("&Redo %1").arg(asMenuText(history.redoText())));
        undo->setEnabled(history.canUndo());
        redo->setEnabled(history.canRedo());
    });
    menu.addSeparator();
    menu.addAction(tr("Pre&ferences…"), this, [this] { (new PreferencesDialog(this, *canvas_))->open(); });
    new QShortcut(Qt::Key_Escape, this, [this] { session_.abandon(); });
}

QWidget* MainWindow::makeCorner() {
    QToolButton* split = buttonFor(view_->splitAction());
    split->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    auto* exportButton = new QPushButton(tr("Export"));
    exportButton->setProperty("role", "primary");
    exportButton->setEnabled(false);
    connect(exportButton, &QPushButton::clicked, files_->exportAction(), &QAction::trigger);
    connect(files_->exportAction(), &QAction::enabledChanged, exportButton, &QWidget::setEnabled);
    auto* corner = new QWidget;
    auto* row = new QHBoxLayout(corner);
    row->setContentsMargins(0, 2, 10, 2);
    row->addWidget(split);
    row->addWidget(exportButton);
    return corner;
}

QWidget* MainWindow::makeSidebar() {
    auto* histogram = new HistogramView;
    connect(canvas_, &Canvas::histogramChanged, histogram, &HistogramView::setHistogram);
    connect(histogram, &HistogramView::clicked, view_->clippingAction(), &QAction::trigger);
    auto* top = new QVBoxLayout;
    top->setContentsMargins(12, 10, 12, 4);
    top->setSpacing(6);
    top->addWidget(histogram);
    top->addWidget(steps_->makeHeader());
    top->addWidget(new StepList(session_));

    auto* sidebar = new QWidget;
    sidebar->setMinimumWidth(324);
    QBoxLayout* column = tightColumn(sidebar);
    column->addLayout(top);
    column->addWidget(panel_, 1);
    return sidebar;
}

void MainWindow::makePages() {
    auto* welcome = new Welcome;
    connect(welcome, &Welcome::openRequested, files_.get(), &FileActions::chooseAndOpen);
    connect(welcome, &Welcome::fileChosen, files_.get(), &FileActions::open);
    connect(welcome, &Welcome::sampleChosen, files_.get(), &FileActions::openSample);

    splitter_->addWidget(canvas_);
    splitter_->addWidget(makeSidebar());
    splitter_->setStretchFactor(0, 1);
    splitter_->setChildrenCollapsible(false);
    splitter_->setHandleWidth(1);

    auto* pages = new QStackedWidget;
    pages->addWidget(welcome);
    pages->addWidget(splitter_);
    connect(&session_, &Session::opened, this, [this, pages] {
        pages->setCurrentIndex(session_.isOpen() ? 1 : 0);
        if (session_.isOpen()) canvas_->setFocus();
    });
    auto* centre = new QWidget;
    QBoxLayout* column = tightColumn(centre);
    column->addWidget(notices_);
    column->addWidget(pages, 1);
    setCentralWidget(centre);
}

void MainWindow::restoreSettings() {
    const QSettings settings;
    if (!restoreGeometry(settings.value("window/geometry").toByteArray()))
        resize(QSize(1600, 1000).boundedTo(screen()->availableSize() - QSize(4, 32)));
    splitter_->restoreState(settings.value("window/splitter").toByteArray());
    try {
        canvas_->setMonitorProfile(loadMonitorProfile(monitorProfileFile()));
    } catch (const Error& failure) {
        notices_->showProblem(
            tr("Showing sRGB, because the monitor profile cannot be used. %1").arg(toQt(failure.what())));
    }
}

void MainWindow::closeEvent(QCloseEvent* event) {
    closing_ = tasks_.isWriting();
    if (closing_) {
        workspace_.tell(tr("Edgewise will close once the file is written."));
        return event->ignore();
    }
    if (session_.hasUnsavedWork() && releasedWork_ != session_.document().hash()) {
        event->ignore();
        return files_->whenSafeToLeave([this] {
            releasedWork_ = session_.document().hash();
            QMetaObject::invokeMethod(this, &QWidget::close, Qt::QueuedConnection);
        });
    }
    files_->forgetWork();
    QSettings settings;
    settings.setValue("window/geometry", saveGeometry());
    settings.setValue("window/splitter", splitter_->saveState());
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    const QList<QUrl> urls = event->mimeData()->urls();
    if (!urls.isEmpty() && urls.front().isLocalFile()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
    const QString file = event->mimeData()->urls().value(0).toLocalFile();
    if (session_.isOpen() && file.endsWith(".json", Qt::CaseInsensitive)) return steps_->applyRecipe(file);
    files_->open(file);
}

}  // namespace edgewise
