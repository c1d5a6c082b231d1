#pragma once

#include "ui/menus/culling.h"

namespace edgewise {

/// The options of the Hand tool: the open photo's stars and camera settings, the filter, and a button for
/// each of `views`.
QWidget* makePhotoBar(const Session& session, const Shoot& shoot, Culling& culling,
                      const std::vector<QAction*>& views);

}  // namespace edgewise
