#pragma once

#include <QWidget>

#include "core/edit/step.h"

namespace edgewise {

/// Shows how a Deblur step thinks one point was smeared.
class KernelView : public QWidget {
    Q_OBJECT

public:
    KernelView();
    void follow(const Step& deblur);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    Hash shown_;
    QImage kernel_;
};

}  // namespace edgewise
