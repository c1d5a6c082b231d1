#include "ui/menus/help_actions.h"

#include <QApplication>
#include <QDialog>
#include <QHeaderView>
#include <QMainWindow>
#include <QMenuBar>
#include <QMessageBox>
#include <QTreeWidget>
#include <QVBoxLayout>

namespace edgewise {
namespace {

/// Gives this file's free functions a translation context.
struct Help {
    Q_DECLARE_TR_FUNCTIONS(Help)
};

void showShortcuts(QMainWindow& window) {
    auto* list = new QTreeWidget;
    list->setAccessibleName(Help::tr("Shortcuts"));
    list->setColumnCount(2);
    list->setHeaderHidden(true);
    list->setSelectionMode(QAbstractItemView::NoSelection);
    list->setColumnWidth(0, 330);
    auto* gestures = new QTreeWidgetItem(list, {Help::tr("On the photo")});
    for (const QStringList& row :
         {QStringList{Help::tr("See the original"), Help::tr("Hold \\")},
          {Help::tr("Pan with any tool"), Help::tr("Hold Space, or middle button")},
          {Help::tr("Pan, or nudge what is pasted"), Help::tr("Arrow keys")},
          {Help::tr("Zoom at the cursor"), Help::tr("Wheel")},
          {Help::tr("Smaller or larger brush, or part of an object"), "[  ]"},
          {Help::tr("Take a colour; subtract from a selection"), Help::tr("Ctrl-click")},
          {Help::tr("Abandon a gesture; cancel a crop"), Help::tr("Esc")},
          {Help::tr("Keep a crop"), Help::tr("Enter")},
          {Help::tr("Swap a crop's width and height"), "X"},
          {Help::tr("Reset a slider"), Help::tr("Double-click it")}}) {
        new QTreeWidgetItem(gestures, row);
    }
    for (const QAction* title : window.menuBar()->actions()) {
        auto* group = new QTreeWidgetItem(list, {title->iconText()});
        for (const QAction* action : title->menu()->actions()) {
            if (!action->shortcut().isEmpty())
                new QTreeWidgetItem(group, {action->iconText().remove(u'…'),
                                            action->shortcut().toString(QKeySequence::NativeText)});
        }
    }
    list->expandAll();

    auto* dialog = new QDialog(&window);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(Help::tr("Shortcuts"));
    dialog->resize(QSize(600, 620).boundedTo(window.size()));
    (new QVBoxLayout(dialog))->addWidget(list);
    dialog->open();
}

}  // namespace

void fillHelpMenu(QMainWindow& window, QMenu& menu) {
    menu.addAction(Help::tr("&Shortcuts"), Qt::Key_F1, &window, [&window] { showShortcuts(window); });
    menu.addAction(Help::tr("&About Edgewise"), &window, [&window] {
        const QString text = Help::tr(
            "Edgewise %1\n\nA photo editor built on one filter, after the paper “Sparse Norm Filtering” by "
            "Ye, Tao, "
            "Song, Jacobs and Wu. MIT licence.\n\n"
            "Sample photos: Clemens Engelhardt, Rachel Michetti and Stefan van der Walt (CC0), and NASA.");
        auto* box =
            new QMessageBox(QMessageBox::NoIcon, Help::tr("About"),
                            text.arg(QApplication::applicationVersion()), QMessageBox::Close, &window);
        box->setAttribute(Qt::WA_DeleteOnClose);
        box->setIconPixmap(QApplication::windowIcon().pixmap(64));
        box->open();
    });
}

}  // namespace edgewise
