#pragma once

#include <QWidget>

namespace edgewise {

/// Plots the sparse norm filter's weight for a neighbour against its difference in tone from the centre
/// pixel, to show what p and the threshold do.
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
