#pragma once

namespace edgewise {

/// Gives the running QApplication its name, look and input habits.
void setUpApplication();

}  // namespace edgewise
