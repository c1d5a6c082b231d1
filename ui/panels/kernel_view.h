#pragma once

#include <QWidget>

#include "core/image/image.h"

namespace edgewise {

/// Shows how one point was smeared.
class KernelView : public QWidget {
    Q_OBJECT

public:
    KernelView();
    /// Null if there is none.
    void setKernel(const SharedImage& weights);
    /// Shown in its place, unless it is empty.
    void setExcuse(const QString& excuse);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    QImage kernel_;
    QString excuse_;
};

}  // namespace edgewise
