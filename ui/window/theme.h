#pragma once

namespace edgewise {

/// Sets the running application's style, dark palette, font and style sheet.
void applyTheme();

}  // namespace edgewise
