#pragma once

#include <QWidget>

namespace edgewise {

/// How much a neighbour counts, against how far its tone is from the pixel's: what p and the threshold do.
class WeightPlot : public QWidget {
    Q_OBJECT

public:
    WeightPlot();
    void setFilter(float p, float threshold);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    float p_ = 1, threshold_ = 1;
};

}  // namespace edgewise
