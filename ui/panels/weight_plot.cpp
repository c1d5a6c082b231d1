#include "ui/panels/weight_plot.h"

#include <QPainter>

#include "core/filter/sparse_norm.h"

namespace edgewise {

WeightPlot::WeightPlot() {
    setFixedHeight(62);
    setAccessibleName(tr("Weight against difference in tone"));
    setToolTip(
        tr("<p>How much a neighbouring pixel counts, by how far its tone differs. "
           "The sooner the curve falls, the better edges are kept.</p>"));
}

void WeightPlot::setFilter(float p, float threshold) {
    if (p == p_ && threshold == threshold_) return;
    p_ = p;
    threshold_ = threshold;
    update();
}

void WeightPlot::paintEvent(QPaintEvent*) {
    // The difference in tone at the right end of the plot, where black to white is 1.
    constexpr float kWidestDifference = 0.5F;
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(Qt::NoPen);
    painter.setBrush(palette().dark());
    painter.drawRoundedRect(rect(), 4, 4);

    const QRectF plot = QRectF(rect()).adjusted(8, 7, -8, -18);
    QPolygonF curve;
    for (int x = 0; x <= int(plot.width()); x += 2) {
        const float weight = sparseNormWeight(kWidestDifference * float(x / plot.width()), p_, threshold_);
        curve << QPointF(plot.left() + x, plot.bottom() - weight * plot.height());
    }
    QColor accent = palette().highlight().color();
    painter.setPen(QPen(accent, 1.5));
    painter.drawPolyline(curve);
    accent.setAlpha(50);
    painter.setPen(Qt::NoPen);
    painter.setBrush(accent);
    painter.drawPolygon(curve << plot.bottomRight() << plot.bottomLeft());

    QFont small = font();
    small.setPointSizeF(small.pointSizeF() * 0.85);
    painter.setFont(small);
    painter.setPen(palette().placeholderText().color());
    const QRectF axis = QRectF(rect()).adjusted(8, 0, -8, -2);
    painter.drawText(axis, Qt::AlignLeft | Qt::AlignBottom, tr("Same tone"));
    painter.drawText(axis, Qt::AlignRight | Qt::AlignBottom, tr("Across an edge"));
}

}  // namespace edgewise
