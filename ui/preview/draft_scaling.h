#pragma once

#include <QImage>

#include "core/image/geometry.h"

/// Lays a draft, which has a size of its own, into a frame of the screen's size.
namespace edgewise {

/// Makes an opaque image transparent wherever a pixel and its neighbours equal those of `other`. `at` is the
/// position of the image within `other`.
void clearWhereSame(QImage& image, const QImage& other, QPoint at);

/// Scales `from` bilinearly to the rectangle `place` of `image`, and writes only the part `clip`. Where
/// `from` is transparent, `under` shows if it is given. QPainter does the same at several times the cost.
void drawScaled(const QImage& from, const QRectF& place, QImage& image, Rect clip, const QImage& under = {});

}  // namespace edgewise
