#include "ui/dialogs/form_dialog.h"

#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>

#include "ui/base/qt_text.h"
#include "ui/panels/widgets.h"

namespace edgewise {

FormDialog::FormDialog(QWidget* parent, const QString& title, const QString& verb)
    : QDialog(parent), form_(new QFormLayout), problem_(plainLabel({}, "problem")) {
    setAttribute(Qt::WA_DeleteOnClose);
    setWindowTitle(title);
    setMinimumWidth(560);
    form_->setHorizontalSpacing(16);
    form_->setVerticalSpacing(9);
    problem_->setObjectName("problem");
    problem_->setWordWrap(true);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    QPushButton* go = buttons->addButton(verb, QDialogButtonBox::AcceptRole);
    connect(buttons, &QDialogButtonBox::accepted, this, &FormDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(18, 18, 18, 14);
    column->addLayout(form_, 1);
    column->addWidget(problem_);
    column->addWidget(buttons);
    go->setDefault(true);
}

void FormDialog::accept() {
    try {
        submit();
    } catch (const std::exception& failure) {
        problem_->setText(toQt(describe(failure)));
    }
}

void FormDialog::finish() {
    QDialog::accept();
    // When a question closes just before, a window manager may be handing the focus back to this dialog.
    parentWidget()->activateWindow();
}

QLineEdit* FormDialog::addPathRow(const QString& label, const QString& text,
                                  const std::function<void()>& browse) {
    auto* field = new QLineEdit(text);
    field->setObjectName("path");
    field->setAccessibleName(label);
    auto* button = new QPushButton(tr("Browse…"));
    button->setAutoDefault(false);
    connect(button, &QPushButton::clicked, this, browse);
    auto* row = new QHBoxLayout;
    row->setSpacing(6);
    row->addWidget(field, 1);
    row->addWidget(button);
    form_->addRow(label, row);
    field->setFocus();
    return field;
}

}  // namespace edgewise
