#pragma once

#include <QVariantMap>
#include <QWidget>

#include "core/output/export.h"

class QComboBox;

namespace edgewise {

class NumberField;

/// A row of the export form that has several values. They have the same keys in presets and in the settings.
class ExportRow : public QWidget {
    Q_OBJECT

public:
    virtual QVariantMap values() const = 0;
    virtual void setValues(const QVariantMap& values) = 0;
    /// Throws Error for a choice that cannot be used.
    virtual void addTo(ExportOptions& options) const = 0;

Q_SIGNALS:
    void changed();
};

/// Full size, a long side in pixels, or a size of paper with its resolution.
class SizeRow : public ExportRow {
    Q_OBJECT

public:
    SizeRow();

    QVariantMap values() const override;
    void setValues(const QVariantMap& values) override;
    void addTo(ExportOptions& options) const override;

private:
    enum Kind { Full, LongSide, Print };

    QComboBox *kind_, *paper_;
    NumberField *longSide_, *ppi_;
};

/// The copyright line or a picture, with its place and size.
class WatermarkRow : public ExportRow {
    Q_OBJECT

public:
    WatermarkRow();

    QVariantMap values() const override;
    void setValues(const QVariantMap& values) override;
    /// The copyright must be in the options already.
    void addTo(ExportOptions& options) const override;

private:
    void choose(const QString& mark);

    QComboBox *mark_, *place_;
    NumberField* size_;
};

}  // namespace edgewise
