#pragma once

#include <QString>

#include "core/edit/step.h"

namespace edgewise {

/// The user's name for a step, or else what it does and where, such as "Darken · Sky".
QString titleOf(const Step& step);

}  // namespace edgewise
