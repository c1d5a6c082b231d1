#pragma once

#include <QSettings>

#include "core/output/export.h"

class QCheckBox;
class QComboBox;
class QFormLayout;
class QLineEdit;

namespace edgewise {

class NumberField;

/// The choices that exporting one photo and exporting many have in common. Each kind of export
/// remembers its own: a size chosen for a batch must not shrink the next single photo.
class ExportForm : public QObject {
    Q_OBJECT

public:
    /// Adds its rows to `form`. `memory` names its group of settings. A `pattern` for names is remembered
    /// too, and is part of presets.
    ExportForm(QFormLayout& form, const QString& memory, QLineEdit* pattern = nullptr);

    const FileFormat& format() const;
    void setFormat(const FileFormat& format);
    /// 0 for the full size.
    int longSide() const;
    /// Throws Error if the chosen profile cannot be read.
    ExportOptions options() const;
    void remember();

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
