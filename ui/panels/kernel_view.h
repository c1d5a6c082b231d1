#pragma once

#include <QWidget>

#include "core/image/image.h"

namespace edgewise {

/// Shows a blur kernel (a point spread function) as a small grey picture, with its size.
class KernelView : public QWidget {
    Q_OBJECT

public:
    KernelView();
    /// `weights` is null if no kernel is in use.
    void setKernel(const SharedImage& weights);
    /// Sets a text that is shown instead of the kernel, unless it is empty.
    void setWarning(const QString& warning);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    QImage kernel_;
    QString warning_;
};

}  // namespace edgewise
