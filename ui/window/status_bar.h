#pragma once

#include <QStatusBar>

#include "ui/canvas/canvas.h"
#include "ui/threads/tasks.h"

class QLabel;

namespace edgewise {

/// The tool's hint, running work, the photo's facts, the zoom, and whether the preview is exact.
class StatusBar : public QStatusBar {
    Q_OBJECT

public:
    StatusBar(const Session& session, Canvas& canvas, Tasks& tasks);
    void setHint(const QString& text);

private:
    void addProgress(Tasks& tasks);
    /// Shows while a render takes long.
    void addWait(const Session& session, const Canvas& canvas);

    QLabel* hint_;
};

}  // namespace edgewise
