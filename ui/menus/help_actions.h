#pragma once

class QMainWindow;
class QMenu;

namespace edgewise {

/// The Help menu. Its list of shortcuts is read from the window's other menus, so it cannot go stale.
void fillHelpMenu(QMainWindow& window, QMenu& menu);

}  // namespace edgewise
