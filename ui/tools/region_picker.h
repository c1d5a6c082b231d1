#pragma once

#include <QImage>

#include "core/document/document.h"
#include "ui/threads/tasks.h"

class QPainter;

namespace edgewise {

/// A photo's regions, found in the background, for hovering over and clicking.
class RegionPicker : public QObject {
    Q_OBJECT

public:
    explicit RegionPicker(Tasks& tasks);
    ~RegionPicker() override;

    /// Cheap if nothing has changed.
    void follow(const Document& scene, int count);
    void hover(const std::optional<Point>& at);
    /// Calls `take` later, or never if there is no region there yet.
    void pick(Point at, const std::function<void(SelectionPart)>& take);
    /// All borders, and the region under the pointer lit.
    void paint(QPainter& painter, const QTransform& sourceToWidget) const;

Q_SIGNALS:
    void changed();

private:
    struct Found;
    void cut();
    int labelAt(Point at) const;

    Tasks& tasks_;
    Hash photo_;
    int count_ = 0, lit_ = -1;
    std::shared_ptr<Found> found_;
};

}  // namespace edgewise
