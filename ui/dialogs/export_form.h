#pragma once

#include <QSettings>

#include "core/output/export.h"

class QCheckBox;
class QComboBox;
class QFormLayout;
class QLineEdit;

namespace edgewise {

class NumberField;

/// The form rows that exporting one photo and exporting many have in common. Each kind of export saves its
/// own settings: a size chosen for a batch must not shrink the next single photo.
class ExportForm : public QObject {
    Q_OBJECT

public:
    /// Adds its rows to `form`, and loads their values from the QSettings group `settingsGroup`. If a field
    /// with a `pattern` for file names is given, that is saved too, and is part of presets.
    ExportForm(QFormLayout& form, const QString& settingsGroup, QLineEdit* pattern = nullptr);

    const FileFormat& format() const;
    void setFormat(const FileFormat& format);
    /// The length in pixels to reduce the long side to, or 0 for the full size.
    int longSide() const;
    /// Throws Error if the chosen profile cannot be read.
    ExportOptions options() const;
    /// Saves the choices for the next export of this kind.
    void saveSettings();

Q_SIGNALS:
    void changed();

private:
    void addPresets(QFormLayout& form, int row);
    QVariantMap values() const;
    void setValues(const QVariantMap& values);
    void followFormat();
    void chooseProfileFile();
    void selectProfile(const QString& nameOrFile);

    QSettings settings_;
    QComboBox *format_, *depth_, *profile_, *metadata_;
    NumberField *quality_, *longSide_;
    QCheckBox* reduce_;
    QLineEdit* pattern_;
};

}  // namespace edgewise
