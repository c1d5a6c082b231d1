#pragma once

namespace edgewise {

/// Gives the running application its look.
void applyTheme();

}  // namespace edgewise
