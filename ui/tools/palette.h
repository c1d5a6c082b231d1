#pragma once

#include "ui/tools/brush.h"

namespace edgewise {

/// Makes a grid of built-in and recent colours. A click sets the brush's colour; a Shift-click passes the
/// colour to `change` instead.
QWidget* makePalette(Brush& brush, const std::function<void(const QColor&)>& change);

QIcon swatchIcon(const QColor& colour, QSize size);

}  // namespace edgewise
