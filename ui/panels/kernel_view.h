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

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    QImage kernel_;
};

}  // namespace edgewise
