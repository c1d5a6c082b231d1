#pragma once

#include <QStatusBar>

#include "ui/canvas/canvas.h"
#include "ui/threads/tasks.h"

class QLabel;

namespace edgewise {

/// Shows the tool's hint, the progress of tasks, the photo's size, depth and colour space, the zoom, and
/// whether the preview is exact.
class StatusBar : public QStatusBar {
    Q_OBJECT

public:
    StatusBar(const Session& session, Canvas& canvas, Tasks& tasks);
    void setHint(const QString& text);

private:
    void addProgress(Tasks& tasks);
    /// Adds a bar that appears when a render has given no new frame for half a second.
    void addBusyIndicator(const Session& session, const Canvas& canvas);

    QLabel* hint_;
};

}  // namespace edgewise
