#pragma once

#include <QWidget>

#include "ui/preview/screen_image.h"

namespace edgewise {

/// Draws the red, green and blue histograms over each other. A triangle lights up in a top corner when that
/// end of the range is clipped.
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
