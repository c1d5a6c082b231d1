#pragma once

#include "ui/tools/brush.h"

namespace edgewise {

/// Starting tones and recent colours for the brush. With Shift, a click hands one to `change` instead.
QWidget* makePalette(Brush& brush, const std::function<void(const QColor&)>& change);

QIcon swatchIcon(const QColor& colour, QSize size);

}  // namespace edgewise
