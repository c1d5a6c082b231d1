#pragma once

#include <QDialog>

class QFormLayout;
class QLabel;
class QLineEdit;

namespace edgewise {

/// The base of dialogs that have a form, a line for error messages, and Cancel and accept buttons. It deletes
/// itself when it closes.
class FormDialog : public QDialog {
    Q_OBJECT

public:
    /// `verb` is the text of the accept button.
    FormDialog(QWidget* parent, const QString& title, const QString& verb);

    /// Stays open and shows the message if `submit` throws.
    void accept() final;

protected:
    /// Validates the form and acts on it. It must call `finish` to close the dialog, perhaps after a further
    /// question.
    virtual void submit() = 0;
    void finish();

    QFormLayout& form() const { return *form_; }
    /// Adds a text field with a Browse button beside it, and returns the field.
    QLineEdit* addPathRow(const QString& label, const QString& text, const std::function<void()>& browse);

private:
    QFormLayout* form_;
    QLabel* problem_;
};

}  // namespace edgewise
