#include "ui/panels/widgets.h"

#include <QAction>
#include <QBoxLayout>
#include <QFileDialog>
#include <QLabel>
#include <QMessageBox>
#include <QPushButton>
#include <QScreen>
#include <QToolButton>

#include "core/io/file_format.h"
#include "ui/base/preferences.h"
#include "ui/base/qt_text.h"

namespace edgewise {
namespace {

QFileDialog* fileDialog(QWidget* parent, const QString& title, const QString& filter) {
    auto* dialog = new QFileDialog(parent->window(), title, recentFolder(), filter);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->resize(QSize(860, 540).boundedTo(parent->screen()->availableSize() * 0.9));
    return dialog;
}

QStringList picturePatterns(bool withProjects) {
    QStringList patterns;
    if (withProjects) patterns << "*.edgewise";
    for (const std::string_view extension : pictureExtensions())
        patterns << "*." + toQt(extension) << "*." + toQt(extension).toUpper();
    return patterns;
}

}  // namespace

QIcon themedIcon(const QString& name) {
    return QIcon(":/icons/" + name + ".svg");
}

QLabel* plainLabel(const QString& text, const char* role) {
    auto* label = new QLabel;
    label->setTextFormat(Qt::PlainText);
    label->setText(text);
    if (role) label->setProperty("role", role);
    return label;
}

QBoxLayout* tightColumn(QWidget* widget, int spacing) {
    auto* column = new QVBoxLayout(widget);
    column->setContentsMargins(0, 0, 0, 0);
    column->setSpacing(spacing);
    return column;
}

QWidget* labelledRow(const QString& text) {
    auto* row = new QWidget;
    QLabel* label = plainLabel(text);
    label->setFixedWidth(kLabelWidth);
    QBoxLayout* layout = tightColumn(row, 6);
    layout->setDirection(QBoxLayout::LeftToRight);
    layout->addWidget(label);
    return row;
}

QToolButton* addButton(QWidget& row, const QString& text, const std::function<void()>& clicked) {
    auto* button = new QToolButton;
    button->setText(text);
    button->setProperty("role", "segment");
    button->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    button->setMinimumWidth(40);
    row.layout()->addWidget(button);
    QObject::connect(button, &QToolButton::clicked, &row, clicked);
    return button;
}

QBoxLayout* sideBySide(const std::vector<std::pair<QWidget*, QString>>& controls) {
    auto* row = new QHBoxLayout;
    row->setContentsMargins({});
    row->setSpacing(6);
    for (const auto& [control, name] : controls) {
        control->setAccessibleName(name);
        row->addWidget(control, 1);
    }
    return row;
}

void retire(QWidget* widget) {
    for (QObject* child : widget->findChildren<QObject*>()) child->blockSignals(true);
    // Hiding would pass the focus on, perhaps to a field that swallows the tools' keys.
    if (QWidget* focus = widget->window()->focusWidget(); widget->isAncestorOf(focus)) focus->clearFocus();
    widget->hide();
    widget->parentWidget()->layout()->removeWidget(widget);
    widget->deleteLater();
}

QToolButton* iconButton(const QString& icon, const QString& name) {
    auto* button = new QToolButton;
    button->setIcon(themedIcon(icon));
    button->setToolTip(name);
    button->setAccessibleName(name);
    return button;
}

QToolButton* buttonFor(QAction* action) {
    auto* button = new QToolButton;
    button->setDefaultAction(action);
    button->setAccessibleName(action->iconText());
    return button;
}

QString pictureFilter(bool withProjects) {
    const QString kind = withProjects ? QObject::tr("Photos and projects") : QObject::tr("Pictures");
    return kind + " (" + picturePatterns(withProjects).join(' ') + ");;" + QObject::tr("All files (*)");
}

void chooseFile(QWidget* parent, const QString& title, const QString& filter,
                const std::function<void(const QString&)>& chosen) {
    QFileDialog* dialog = fileDialog(parent, title, filter);
    dialog->setFileMode(QFileDialog::ExistingFile);
    dialog->setOption(QFileDialog::HideNameFilterDetails);
    QObject::connect(dialog, &QFileDialog::fileSelected, parent, chosen);
    dialog->open();
}

void chooseFiles(QWidget* parent, const QString& title, const std::function<void(const QStringList&)>& chosen,
                 bool withProjects) {
    QFileDialog* dialog = fileDialog(parent, title, pictureFilter(withProjects));
    dialog->setFileMode(QFileDialog::ExistingFiles);
    dialog->setOption(QFileDialog::HideNameFilterDetails);
    QObject::connect(dialog, &QFileDialog::filesSelected, parent, chosen);
    dialog->open();
}

void chooseFolder(QWidget* parent, const QString& title, const std::function<void(const QString&)>& chosen) {
    QFileDialog* dialog = fileDialog(parent, title, {});
    dialog->setFileMode(QFileDialog::Directory);
    QObject::connect(dialog, &QFileDialog::fileSelected, parent, chosen);
    dialog->open();
}

void chooseNewFile(QWidget* parent, const QString& title, const QString& filter, const QString& suggestion,
                   const std::function<void(const QString&)>& chosen, bool confirm) {
    QFileDialog* dialog = fileDialog(parent, title, filter);
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    dialog->setDefaultSuffix(QFileInfo(suggestion).suffix());
    dialog->setOption(QFileDialog::DontConfirmOverwrite, !confirm);
    dialog->selectFile(suggestion);
    QObject::connect(dialog, &QFileDialog::fileSelected, parent, chosen);
    dialog->open();
}

void ask(QWidget* parent, const QString& question, const QString& detail,
         const std::vector<Answer>& answers) {
    auto* box = new QMessageBox(QMessageBox::NoIcon, QObject::tr("Edgewise"), {}, QMessageBox::Cancel,
                                parent->window());
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->setTextFormat(Qt::PlainText);
    box->setText(question + "\n\n" + detail);
    box->setDefaultButton(QMessageBox::Cancel);
    for (const Answer& answer : answers) {
        QPushButton* button = box->addButton(
            answer.text, answer.destructive ? QMessageBox::DestructiveRole : QMessageBox::AcceptRole);
        if (&answer == &answers.front() && !answer.destructive) box->setDefaultButton(button);
        QObject::connect(button, &QPushButton::clicked, parent, answer.action, Qt::QueuedConnection);
    }
    box->open();
}

}  // namespace edgewise
