#include "ui/panels/kernel_view.h"

#include <QPainter>

namespace edgewise {

KernelView::KernelView() {
    setFixedHeight(64);
    setAccessibleName(tr("The blur's kernel"));
}

void KernelView::setKernel(const SharedImage& weights) {
    const Image none;
    const Image& kernel = weights ? *weights : none;
    kernel_ = QImage(kernel.width(), kernel.height(), QImage::Format_Grayscale8);
    float peak = 0;
    for (int y = 0; y < kernel.height(); ++y) peak = std::max(peak, std::ranges::max(kernel.row(0, y)));
    for (int y = 0; y < kernel.height(); ++y) {
        std::ranges::transform(kernel.row(0, y), kernel_.scanLine(y),
                               [=](float weight) { return uchar(255 * std::sqrt(weight / peak)); });
    }
    update();
}

void KernelView::setWarning(const QString& warning) {
    warning_ = warning;
    update();
}

void KernelView::paintEvent(QPaintEvent*) {
    QPainter painter(this);
    if (!warning_.isEmpty()) return painter.drawText(rect(), Qt::AlignVCenter | Qt::TextWordWrap, warning_);
    const QRectF box(0, 0, height(), height());
    painter.fillRect(box, Qt::black);
    QRectF target({}, QSizeF(kernel_.size()) *
                          (box.width() / std::max({kernel_.width() + 2, kernel_.height() + 2, 11})));
    target.moveCenter(box.center());
    painter.drawImage(target, kernel_);
    painter.setPen(palette().placeholderText().color());
    painter.drawText(
        rect().adjusted(height() + 10, 0, 0, 0), Qt::AlignVCenter | Qt::TextWordWrap,
        kernel_.isNull() ? tr("None in use") : tr("%1 × %2 px").arg(kernel_.width()).arg(kernel_.height()));
}

}  // namespace edgewise
