#pragma once

#include <QIcon>
#include <QMargins>

class QBoxLayout;
class QLabel;
class QToolButton;
class QWidget;
class QAction;

/// Makes the small widgets and standard dialogs that the panels and the window share.
namespace edgewise {

/// The width of the step panel's column of labels, in screen pixels.
constexpr int kLabelWidth = 110;
/// The right margin is narrower, because the scroll bar adds to it.
constexpr QMargins kPageMargins(12, 6, 6, 8);

QIcon themedIcon(const QString& name);

/// A label that never shows rich text, so a file's name cannot pass for markup. `role` picks a look from the
/// style sheet.
QLabel* plainLabel(const QString& text = {}, const char* role = nullptr);

/// Lays `widget` out from top to bottom without margins.
QBoxLayout* tightColumn(QWidget* widget, int spacing = 0);
/// A row of the step panel: its label, and room for more.
QWidget* labelledRow(const QString& text);
/// A button that shares a row's room equally with others.
QToolButton* addButton(QWidget& row, const QString& text, const std::function<void()>& clicked);

/// Lays controls out side by side, and gives each its accessible name.
QBoxLayout* sideBySide(const std::vector<std::pair<QWidget*, QString>>& controls);
/// Takes a widget out of its layout and deletes it later, with its signals blocked: one of its controls may
/// be the caller.
void retire(QWidget* widget);

/// A button with only an icon. `name` is its tooltip and its accessible name.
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
/// Asks for a file to write, without blocking. With `confirm`, the dialog asks before one is replaced.
void chooseNewFile(QWidget* parent, const QString& title, const QString& filter, const QString& suggestion,
                   const std::function<void(const QString&)>& chosen, bool confirm = true);

/// A button of a question or a notice, and what it does.
struct Answer {
    QString text;
    std::function<void()> action;
    bool destructive = false;
};
/// Shows a question without blocking. The first answer is the default unless it is destructive. A Cancel
/// button is added.
void ask(QWidget* parent, const QString& question, const QString& detail, const std::vector<Answer>& answers);

}  // namespace edgewise
