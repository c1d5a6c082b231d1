#pragma once

#include "ui/tools/selector.h"

class QToolButton;

namespace edgewise {

/// Makes the button whose menu chooses how selections are shown. The tint's colour is kept in the
/// application's settings.
QToolButton* makeMaskMenu(Selector& selector);

}  // namespace edgewise
