#pragma once

#include <QImage>

#include "core/document/document.h"
#include "core/solve/regions/region_options.h"
#include "ui/canvas/screen_map.h"
#include "ui/threads/tasks.h"

class QPainter;

namespace edgewise {

/// Segments a photo in the background, highlights the region under the pointer, and turns a clicked region
/// into a selection part.
class RegionPicker : public QObject {
    Q_OBJECT

public:
    explicit RegionPicker(Tasks& tasks);
    ~RegionPicker() override;

    /// Segments `scene` into `count` regions. It is cheap if nothing has changed, and a new count reuses the
    /// region tree. Under new options the old regions stay until the new ones are ready.
    void follow(const Document& scene, int count, RegionOptions options);
    void hover(const std::optional<Point>& at);
    /// Calls `onPicked` later with the region at `at`, or never if there is no region there yet.
    void pick(Point at, const std::function<void(SelectionPart)>& onPicked);
    /// Draws the borders of all regions, and highlights the one under the pointer.
    void paint(QPainter& painter, const ScreenMap& sourceToWidget) const;

Q_SIGNALS:
    void changed();

private:
    struct Segmentation;
    /// Starts to segment what waits, unless a task is running.
    void catchUp();
    /// Cuts the region tree into `count_` regions, and redraws their borders.
    void cutTree();
    /// The region at a point in source pixels, or -1 outside the photo or before the segmentation is ready.
    int labelAt(Point at) const;

    Tasks& tasks_;
    Hash sceneHash_, wanted_;  ///< The second covers the options too.
    /// What to segment once the running task has ended. It has no source if nothing waits.
    Document waiting_;
    RegionOptions options_;
    /// Expires when the running task has ended, in whatever way.
    std::weak_ptr<void> running_;
    int count_ = 0, hovered_ = -1;
    std::shared_ptr<Segmentation> segmentation_;
};

}  // namespace edgewise
