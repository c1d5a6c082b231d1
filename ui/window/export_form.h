#pragma once

#include <QWidget>

#include "core/render/export.h"

class QCheckBox;
class QComboBox;
class QFormLayout;
class QSpinBox;

namespace edgewise {

/// The choices that exporting one photo and exporting many have in common. They start as they were last used.
class ExportForm : public QObject {
    Q_OBJECT

public:
    /// Adds its rows to `form`.
    explicit ExportForm(QFormLayout& form);

    const FileFormat& format() const;
    void setFormat(const FileFormat& format);
    /// 0 for the full size.
    int longSide() const;
    /// Throws Error if the chosen profile cannot be read.
    ExportOptions options() const;
    void remember() const;

Q_SIGNALS:
    void changed();

private:
    void followFormat();
    void chooseProfileFile();
    void selectProfile(const QString& nameOrFile);

    QComboBox *format_, *depth_, *profile_;
    QSpinBox *quality_, *longSide_;
    QCheckBox *reduce_, *metadata_;
};

}  // namespace edgewise
