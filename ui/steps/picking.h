#pragma once

#include "ui/workspace/toolbox.h"

class QToolButton;

/// Setting a step from the pixels under a click.
namespace edgewise {

/// The picture to read: a document's result, or else the sensor data of its raw file.
struct PickedInput {
    Document document;
    bool isSensorData = false;
};

/// Asks for a click. Then calls `measure` on a background thread, with what `input` gives at that moment
/// within `reach` pixels of the click. The edit that it returns is made once no gesture is under way.
void pickPixels(const Workspace& workspace, Toolbox& tools, const QString& hint, int reach,
                const std::function<PickedInput()>& input,
                const std::function<std::function<void()>(const Image&, Point)>& measure);

/// Asks for a click on something neutral, and calls `edit` with the mean colour there.
void pickGrey(const Workspace& workspace, Toolbox& tools, const std::function<PickedInput()>& input,
              const std::function<void(Rgb)>& edit);

/// Makes a button call `start`, which must begin a pick, and stay down while that lasts. A second click
/// gives up the pick.
void makePicker(QToolButton& button, Toolbox& tools, const std::function<void()>& start);

}  // namespace edgewise
