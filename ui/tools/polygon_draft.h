#pragma once

#include "ui/canvas/tool.h"

namespace edgewise {

/// The corners of a polygon that is being clicked, in the photo's pixels. They enter the document only once
/// it is closed.
class PolygonDraft {
public:
    bool empty() const { return corners_.empty(); }
    bool canClose() const { return corners_.size() >= 3; }

    /// Adds a corner. Returns true instead if the click closes the polygon, by falling on its first corner
    /// or, as a double click does, on its last.
    bool press(const Pointer& pointer);
    /// Moves the corner that the press added.
    void drag(const Pointer& pointer);
    void hover(const std::optional<Pointer>& pointer);
    void takeBackCorner();
    /// Empties the draft, and returns its corners.
    std::vector<Point> take();

    void paint(QPainter& painter, const ScreenMap& sourceToWidget) const;

private:
    bool closesAt(const Pointer& pointer) const;

    std::vector<Point> corners_;
    std::optional<Pointer> pointer_;
    bool holdsCorner_ = false;
    /// Where a click last closed a polygon, until the pointer leaves there. The second half of a double click
    /// must not start another.
    std::optional<Point> closedAt_;
};

}  // namespace edgewise
