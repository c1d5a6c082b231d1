#pragma once

#include <QSettings>

#include "core/output/export.h"

class QComboBox;
class QFormLayout;
class QLineEdit;

namespace edgewise {

class ExportRow;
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
    /// What becomes of a result of this size. Throws Error for a print size that cannot be read.
    ExportSize sizeOf(Size result) const;
    /// Throws Error for a choice that cannot be used, such as a profile that cannot be read.
    ExportOptions options() const;
    /// Saves the choices for the next export of this kind.
    void saveSettings();

Q_SIGNALS:
    void changed();

private:
    void loadSettings();
    void addPresets(QFormLayout& form, int row);
    QVariantMap values() const;
    void setValues(const QVariantMap& values);
    void followFormat();
    void chooseProfileFile();
    void selectProfile(const QString& nameOrFile);

    QSettings settings_;
    QComboBox *format_, *depth_, *profile_, *sharpening_, *metadata_;
    NumberField* quality_;
    ExportRow *size_, *watermark_;
    QLineEdit *copyright_, *pattern_;
};

}  // namespace edgewise
