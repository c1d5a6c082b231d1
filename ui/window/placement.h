#pragma once

class QWidget;

namespace edgewise {

/// Puts the window where it last was, as far as the present screen allows, and shrinks it whenever it comes
/// to a screen that is too small for it. Call it before the window is shown.
void restorePlacement(QWidget& window);
/// Saves the window's geometry in the settings, for the next run.
void savePlacement(const QWidget& window);

}  // namespace edgewise
