#pragma once

#include <QDialog>

class QFormLayout;
class QLabel;
class QLineEdit;

namespace edgewise {

/// Rows, a line for what is wrong with them, and two buttons. It deletes itself when it closes.
class FormDialog : public QDialog {
    Q_OBJECT

public:
    FormDialog(QWidget* parent, const QString& title, const QString& verb);

    /// Stays open and shows the message if `submit` throws.
    void accept() final;

protected:
    /// Calls `finish` when it has what it needs, perhaps after a further question.
    virtual void submit() = 0;
    void finish();

    QFormLayout& form() const { return *form_; }
    /// A field with a button beside it.
    QLineEdit* addPathRow(const QString& label, const QString& text, const std::function<void()>& browse);

private:
    QFormLayout* form_;
    QLabel* problem_;
};

}  // namespace edgewise
