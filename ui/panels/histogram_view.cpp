#include "ui/panels/histogram_view.h"

#include <QPainter>

namespace edgewise {
namespace {

/// The fraction of clipped pixels above which a corner's triangle lights up.
constexpr float kClippingThreshold = 0.001F;
/// The number of columns drawn. Each sums two of the histogram's bins.
constexpr int kColumns = 128;

}  // namespace

HistogramView::HistogramView() {
    setFixedHeight(68);
    setAccessibleName(tr("Histogram"));
}

void HistogramView::setHistogram(const Histogram& histogram) {
    histogram_ = histogram;
    const QString clipping = tr("%1% black, %2% blown.")
                                 .arg(100 * histogram.blocked, 0, 'f', 1)
                                 .arg(100 * histogram.blown, 0, 'f', 1);
    setAccessibleDescription(clipping);
    setToolTip(clipping + " " + tr("Click to mark them on the photo (J)."));
    update();
}

void HistogramView::paintEvent(QPaintEvent*) {
    const auto column = [&](int c, int i) {
        return histogram_.shares[c][2 * std::size_t(i)] + histogram_.shares[c][2 * std::size_t(i) + 1];
    };
    float tallest = 1e-6F;  // The ends do not count: a spike there would flatten the rest.
    for (int c = 0; c < 3; ++c) {
        for (int i = 1; i < kColumns - 1; ++i) tallest = std::max(tallest, column(c, i));
    }

    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(Qt::NoPen);
    painter.setBrush(palette().dark());
    painter.drawRoundedRect(rect(), 4, 4);
    const QRectF plot = QRectF(rect()).adjusted(3, 12, -3, -2);
    painter.setCompositionMode(QPainter::CompositionMode_Plus);
    const std::array colours{QColor(118, 14, 14), QColor(10, 98, 22), QColor(8, 24, 100)};
    for (int c = 0; c < 3; ++c) {
        QPolygonF outline{plot.bottomRight(), plot.bottomLeft()};
        for (int i = 0; i < kColumns; ++i) {
            const double tall = std::min(std::pow(column(c, i) / tallest, 0.7F), 1.F);
            outline << QPointF(plot.left() + plot.width() * i / (kColumns - 1),
                               plot.bottom() - plot.height() * tall);
        }
        painter.setBrush(colours[c]);
        painter.drawPolygon(outline);
    }

    painter.setCompositionMode(QPainter::CompositionMode_SourceOver);
    const auto mark = [&](double x, double inwards, bool lit, QColor colour) {
        painter.setBrush(lit ? colour : palette().mid().color());
        painter.drawPolygon(QPolygonF{QPointF(x, 4), QPointF(x + 8 * inwards, 4), QPointF(x, 12)});
    };
    mark(4, 1, histogram_.blocked > kClippingThreshold, QColor(70, 130, 255));
    mark(width() - 4, -1, histogram_.blown > kClippingThreshold, QColor(255, 80, 70));
}

void HistogramView::mousePressEvent(QMouseEvent*) {
    Q_EMIT clicked();
}

}  // namespace edgewise
