#pragma once

#include <QSlider>

namespace edgewise {

/// A horizontal slider whose track is filled from its resting position to the handle, so that an untouched
/// one is empty whatever its range.
class Slider : public QSlider {
    Q_OBJECT

public:
    Slider() : QSlider(Qt::Horizontal) {}

    void setRestingPosition(int position) { rest_ = position; }
    /// Paints the track with these colours, evenly spread, in place of the fill.
    void setColours(const QList<QColor>& colours) { colours_ = colours; }

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    int rest_ = 0;
    QList<QColor> colours_;
};

}  // namespace edgewise
