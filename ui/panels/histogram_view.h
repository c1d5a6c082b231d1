#pragma once

#include <QWidget>

#include "ui/preview/screen_image.h"

namespace edgewise {

/// Red, green and blue over each other. A mark lights in a top corner when that end is clipped.
class HistogramView : public QWidget {
    Q_OBJECT

public:
    HistogramView();
    void setHistogram(const Histogram& histogram);

Q_SIGNALS:
    void clicked();

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;

private:
    Histogram histogram_;
};

}  // namespace edgewise
