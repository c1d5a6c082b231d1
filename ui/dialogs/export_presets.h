#pragma once

#include <QVariantMap>
#include <QWidget>

class QComboBox;
class QPushButton;

namespace edgewise {

/// Named sets of an export form's values: a few that come with the program, and the user's own.
class ExportPresets : public QWidget {
    Q_OBJECT

public:
    ExportPresets();

    /// Shows the preset that these values agree with, if any. Save takes them.
    void follow(const QVariantMap& values);

Q_SIGNALS:
    void chosen(const QVariantMap& values);

private:
    void fill();
    void askForName();
    /// Without values, the preset goes.
    void store(const QString& name, const QVariantMap& values);

    QComboBox* list_;
    QPushButton* remove_;
    QVariantMap values_;
};

}  // namespace edgewise
