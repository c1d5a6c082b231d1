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

    /// Shows the preset that agrees with the form's `values`, if any. They are what "Save as" will store.
    void follow(const QVariantMap& values);

Q_SIGNALS:
    void chosen(const QVariantMap& values);

private:
    void fill();
    void askForName();
    /// Saves a user preset, or deletes it if `values` is empty.
    void store(const QString& name, const QVariantMap& values);

    QComboBox* list_;
    QPushButton* remove_;
    QVariantMap values_;
};

}  // namespace edgewise
