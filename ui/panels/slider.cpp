#include "ui/panels/slider.h"

#include <QStyleOptionSlider>
#include <QStylePainter>

namespace edgewise {

void Slider::paintEvent(QPaintEvent*) {
    QStyleOptionSlider option;
    initStyleOption(&option);
    const auto centreAt = [&](int position) {
        QStyleOptionSlider moved = option;
        moved.sliderPosition = position;
        return QRectF(style()->subControlRect(QStyle::CC_Slider, &moved, QStyle::SC_SliderHandle, this))
            .center();
    };
    const QPointF rest = centreAt(rest_);
    const auto track = [&](double from, double to) {
        return QRectF(std::min(from, to), rest.y() - 1.5, std::abs(to - from), 3);
    };
    QStylePainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(Qt::NoPen);
    painter.setOpacity(isEnabled() ? 1 : 0.4);
    QLinearGradient colours(0, 0, width(), 0);
    for (int i = 0; i < colours_.size(); ++i)
        colours.setColorAt(i / double(colours_.size() - 1), colours_[i]);
    painter.setBrush(colours_.isEmpty() ? QBrush(QColor(0x4a4a4a)) : QBrush(colours));
    painter.drawRoundedRect(track(0, width()), 1.5, 1.5);
    painter.setBrush(palette().brush(QPalette::Active, QPalette::Highlight));
    if (colours_.isEmpty() && value() != rest_)
        painter.drawRoundedRect(track(rest_ == minimum() ? 0 : rest.x(), centreAt(sliderPosition()).x()), 1.5,
                                1.5);
    if (rest_ > minimum()) painter.fillRect(QRectF(rest - QPointF(0.5, 4.5), QSizeF(1, 9)), QColor(0x808080));
    painter.setOpacity(1);
    option.subControls = QStyle::SC_SliderHandle;
    painter.drawComplexControl(QStyle::CC_Slider, option);
}

}  // namespace edgewise
