#include "ui/panels/curve_view.h"

#include <QMouseEvent>
#include <QPainter>

#include "core/image/spline.h"

namespace edgewise {
namespace {

/// One 8-bit level, and the least distance along x between two control points.
constexpr double kLevel = 1. / 255, kLeastGap = 3 * kLevel;
constexpr double kGrabRadius = 9;  // In screen pixels.
constexpr std::array<QRgb, 4> kCurveColours{0xe8e8e8, 0xf0655f, 0x62c462, 0x5a9cf5};

}  // namespace

CurveView::CurveView() {
    curves_.fill({{0, 0}, {1, 1}});
    setAccessibleName(tr("Curve"));
    setToolTip(tr("<p>Click to add a point, drag to move it, double-click to remove it.</p>"));
    setFocusPolicy(Qt::StrongFocus);
    setFixedHeight(208);
    setCursor(Qt::CrossCursor);
}

void CurveView::setCurves(const Curves& curves) {
    if (curves[channel_].size() != points().size() && !dragOffset_) selected_ = -1;
    curves_ = curves;
    update();
}

void CurveView::setChannel(int channel) {
    channel_ = channel;
    selected_ = -1;
    cancelGesture();
    update();
}

void CurveView::setHistogram(SharedImage counts) {
    counts_ = std::move(counts);
    update();
}

QRectF CurveView::plot() const {
    return QRectF(rect()).adjusted(6, 6, -6, -6);
}

QPointF CurveView::positionOf(Point point) const {
    return plot().bottomLeft() + QPointF(point.x * plot().width(), -point.y * plot().height());
}

Point CurveView::valueAt(QPointF place) const {
    return {(place.x() - plot().left()) / plot().width(), (plot().bottom() - place.y()) / plot().height()};
}

int CurveView::pointNear(QPointF place) const {
    const auto distance = [&](Point point) { return QLineF(place, positionOf(point)).length(); };
    const auto nearest = std::ranges::min_element(points(), {}, distance);
    return distance(*nearest) <= kGrabRadius ? int(nearest - points().begin()) : -1;
}

void CurveView::moveSelectedTo(Point to) {
    Points next = points();
    const double x = next[selected_].x, least = selected_ == 0 ? 0 : next[selected_ - 1].x + kLeastGap,
                 most = selected_ + 1 == std::ssize(next) ? 1 : next[selected_ + 1].x - kLeastGap;
    const auto rounded = [](double value) { return std::round(value * 1000) / 1000; };
    next[selected_] = {std::clamp(rounded(to.x), std::min(least, x), std::max(most, x)),
                       std::clamp(rounded(to.y), 0., 1.)};
    Q_EMIT moved(next);
}

void CurveView::removeSelected() {
    if (selected_ < 0 || points().size() <= 2) return;
    Points next = points();
    next.erase(next.begin() + std::exchange(selected_, -1));
    Q_EMIT moved(next);
    Q_EMIT ended();
}

void CurveView::mousePressEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton) return;
    const QPointF place = event->position();
    selected_ = pointNear(place);
    update();
    if (selected_ >= 0) {
        dragOffset_ = positionOf(points()[selected_]) - place;
        return;
    }
    const Point value = valueAt(place);
    const double x = std::clamp(value.x, 0., 1.);
    Points next = points();
    const auto tooClose =
        std::ranges::find_if(next, [x](Point other) { return std::abs(other.x - x) < kLeastGap; });
    // A click on the curve adds a point at the curve's present value, and not at the pointer.
    const Point onCurve{x, std::clamp(Spline(next)(x), 0., 1.)};
    const bool isOnCurve = std::abs(positionOf(onCurve).y() - place.y()) <= kGrabRadius;
    const auto taken = tooClose != next.end()
                           ? tooClose
                           : next.insert(std::ranges::upper_bound(next, x, {}, &Point::x), onCurve);
    selected_ = int(taken - next.begin());
    dragOffset_ = isOnCurve ? positionOf(*taken) - place : QPointF();
    curves_[channel_] = next;
    moveSelectedTo(valueAt(place + *dragOffset_));
}

void CurveView::mouseMoveEvent(QMouseEvent* event) {
    if (dragOffset_ && selected_ < std::ssize(points()))
        moveSelectedTo(valueAt(event->position() + *dragOffset_));
}

void CurveView::mouseReleaseEvent(QMouseEvent* event) {
    if (event->button() == Qt::LeftButton && std::exchange(dragOffset_, std::nullopt)) Q_EMIT ended();
}

void CurveView::mouseDoubleClickEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton) return;
    selected_ = pointNear(event->position());
    removeSelected();
}

void CurveView::keyPressEvent(QKeyEvent* event) {
    const int key = event->key(), count = int(points().size());
    const auto along = [key](Qt::Key back, Qt::Key forward) {
        return int(key == forward) - int(key == back);
    };
    const Point step{kLevel * along(Qt::Key_Left, Qt::Key_Right), kLevel * along(Qt::Key_Down, Qt::Key_Up)};
    if (dragOffset_) return;
    if (const int other = along(Qt::Key_PageUp, Qt::Key_PageDown); other != 0) {
        selected_ = (std::max(selected_, -other) + other + count) % count;
        update();
    } else if (key == Qt::Key_Delete || key == Qt::Key_Backspace) {
        removeSelected();
    } else if (selected_ >= 0 && step != Point()) {
        moveSelectedTo(points()[selected_] + step);
        Q_EMIT ended();
    } else {
        QWidget::keyPressEvent(event);
    }
}

void CurveView::paintHistogram(QPainter& painter) const {
    std::vector<double> heights(counts_->width());
    for (int c = 0; c < 3; ++c) {
        if (channel_ != 0 && channel_ != c + 1) continue;
        for (int x = 0; x < counts_->width(); ++x) heights[x] += (*counts_)(c, x, 0);
    }
    // Clipped tones pile up at the ends, and would flatten all the rest.
    const double tallest = std::max(*std::max_element(heights.begin() + 1, heights.end() - 1), 1.);
    QPolygonF outline{positionOf({0, 0})};
    for (std::size_t x = 0; x < heights.size(); ++x)
        outline << positionOf(
            {double(x) / double(heights.size() - 1), std::min(0.85 * std::sqrt(heights[x] / tallest), 1.)});
    QColor fill(kCurveColours[channel_]);
    fill.setAlpha(45);
    painter.setPen(Qt::NoPen);
    painter.setBrush(fill);
    painter.drawPolygon(outline << positionOf({1, 0}));
}

void CurveView::paintCurve(QPainter& painter, int channel) const {
    constexpr int kSegments = 200;
    const Spline spline(curves_[channel]);
    QPolygonF line;
    for (int i = 0; i <= kSegments; ++i)
        line << positionOf({double(i) / kSegments, spline(double(i) / kSegments)});
    QColor colour(kCurveColours[channel]);
    colour.setAlpha(channel == channel_ ? 255 : 120);
    painter.setPen(QPen(colour, channel == channel_ ? 1.6 : 1));
    painter.drawPolyline(line);
}

void CurveView::paintEvent(QPaintEvent*) {
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(Qt::NoPen);
    painter.setBrush(palette().base());
    painter.drawRoundedRect(rect(), 4, 4);
    if (counts_) paintHistogram(painter);
    painter.setPen(QColor(255, 255, 255, 28));
    painter.drawLine(positionOf({0, 0}), positionOf({1, 1}));
    for (const double quarter : {0.25, 0.5, 0.75}) {
        painter.drawLine(positionOf({quarter, 0}), positionOf({quarter, 1}));
        painter.drawLine(positionOf({0, quarter}), positionOf({1, quarter}));
    }
    for (int other = 0; other < 4; ++other) {
        if (other != channel_ && curves_[other] != Points{{0, 0}, {1, 1}}) paintCurve(painter, other);
    }
    paintCurve(painter, channel_);
    for (int i = 0; i < std::ssize(points()); ++i) {
        painter.setBrush(i == selected_ ? QColor(kCurveColours[channel_]) : palette().base().color());
        painter.drawEllipse(positionOf(points()[i]), 4, 4);
    }
    if (selected_ < 0) return;
    const Point point = points()[selected_];
    painter.setPen(QColor(0xa2a2a2));
    painter.drawText(
        plot().adjusted(4, 2, 0, 0),
        QString("%1 → %2").arg(std::lround(point.x / kLevel)).arg(std::lround(point.y / kLevel)));
}

}  // namespace edgewise
