#pragma once

#include <QIcon>
#include <QMargins>

class QBoxLayout;
class QLabel;
class QToolButton;
class QWidget;
class QAction;

/// Small widgets that the panels and the window make alike.
namespace edgewise {

constexpr int kLabelWidth = 110;
constexpr QMargins kPageMargins(12, 8, 4, 8);  // The scroll bar makes up the right one.

QIcon themedIcon(const QString& name);

/// Never rich text, so a file's name cannot pass for markup. `role` picks a look from the style sheet.
QLabel* plainLabel(const QString& text = {}, const char* role = nullptr);

/// Lays `widget` out from top to bottom without margins.
QBoxLayout* tightColumn(QWidget* widget, int spacing = 0);
/// A row of the step panel: its label, and room for more.
QWidget* labelledRow(const QString& text);
/// A button that shares a row's room equally with others.
QToolButton* addButton(QWidget& row, const QString& text, const std::function<void()>& clicked);

/// `name` is its tooltip and its accessible name.
QToolButton* iconButton(const QString& icon, const QString& name);
QToolButton* buttonFor(QAction* action);

/// "Pictures (*.jpg ...)" in both letter cases, for file dialogs.
QString pictureFilter(bool withProjects = false);

/// Asks for an existing file without blocking. `chosen` is not called if the user cancels.
void chooseFile(QWidget* parent, const QString& title, const QString& filter,
                const std::function<void(const QString&)>& chosen);
void chooseFiles(QWidget* parent, const QString& title, const std::function<void(const QStringList&)>& chosen,
                 bool withProjects = false);
void chooseFolder(QWidget* parent, const QString& title, const std::function<void(const QString&)>& chosen);
/// The same for a file to write; with `confirm`, the dialog asks before one is replaced.
void chooseNewFile(QWidget* parent, const QString& title, const QString& filter, const QString& suggestion,
                   const std::function<void(const QString&)>& chosen, bool confirm = true);

struct Answer {
    QString text;
    std::function<void()> action;
    bool destroys = false;
};
/// Asks without blocking. The first answer is the default unless it destroys; Cancel is added.
void ask(QWidget* parent, const QString& question, const QString& detail, const std::vector<Answer>& answers);

}  // namespace edgewise
