#pragma once

#include "ui/canvas/canvas.h"
#include "ui/tools/object_picker.h"
#include "ui/tools/selection_outline.h"

namespace edgewise {

/// Turns a drag of the selection into a new Paste step, or moves, scales and rotates the current Paste step.
class MoveTool : public Tool {
    Q_OBJECT

public:
    MoveTool(Session& session, const Canvas& canvas, ObjectPicker& objects);

    QString hint() const override;
    QCursor cursor() const override;
    void activate() override;
    void deactivate() override { active_ = false; }
    void press(const Pointer& pointer) override;
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    void abandon() override { stepAtPress_.reset(); }
    void hover(const std::optional<Pointer>& pointer) override;
    bool key(QKeyCombination keys) override;
    void paint(QPainter& painter, const QTransform& sourceToWidget) override;

    /// The current step, if it is a paste and no selection is waiting to become one.
    std::optional<Step> paste() const;
    void flip(Qt::Orientation orientation);
    /// The four corners and then the rotation knob, in the widget's pixels and clamped to lie within it.
    QList<QPointF> handles() const;

private:
    enum class DragTarget { Body, Corner, Knob };

    /// The same points as `handles`, before clamping. It is empty without a paste or its outline.
    QList<QPointF> unclampedHandles() const;
    DragTarget dragTargetAt(Point at) const;
    /// The step with its pivot moved to the centre of its region, and the same placement.
    Step centred(Step step) const;
    void followOutline();
    /// Whether there is nothing to drag, so that a click selects an object.
    bool picksObject() const { return !paste() && session_.selection().empty() && objects_.hasModel(); }

    Session& session_;
    const Canvas& canvas_;
    ObjectPicker& objects_;
    SelectionOutline outline_;
    bool active_ = false;
    DragTarget dragTarget_ = DragTarget::Body;
    /// The step as it was at the press. It is set only during a drag.
    std::optional<Step> stepAtPress_;
    Point start_;
};

/// Whether the selection is what a single click took, so that another click may replace it.
bool isOneObject(const Selection& selection);

/// A Paste step that copies `region` from `source` so that its point `pivot` lands on `at`. An empty source
/// means the photo itself. The blend's settings are chosen to suit the region.
Step pasteOf(const Source& source, const Selection& region, Point pivot, Point at, double scale = 1);

}  // namespace edgewise
