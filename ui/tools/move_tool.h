#pragma once

#include "ui/canvas/canvas.h"
#include "ui/tools/selection_outline.h"

namespace edgewise {

/// Drags the selection off as a new Paste step, or moves, scales and turns the current one.
class MoveTool : public Tool {
    Q_OBJECT

public:
    MoveTool(Session& session, const Canvas& canvas);

    QString hint() const override;
    QCursor cursor() const override;
    void activate() override;
    void deactivate() override { active_ = false; }
    void press(const Pointer& pointer) override;
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    void abandon() override { grabbed_.reset(); }
    void hover(const std::optional<Pointer>& pointer) override;
    bool key(QKeyCombination keys) override;
    void paint(QPainter& painter, const QTransform& sourceToWidget) override;

    /// The current step, if it is a paste and no selection is waiting to become one.
    std::optional<Step> paste() const;
    void flip(Qt::Orientation orientation);
    /// The four corners, then the knob that turns; in the widget's pixels, and always within it.
    QList<QPointF> handles() const;

private:
    enum class Grip { Body, Corner, Knob };

    /// Where the handles would be in a widget without end.
    QList<QPointF> frame() const;
    Grip gripAt(Point at) const;
    /// The same placement, about the middle of the region.
    Step centred(Step step) const;
    void followOutline();

    Session& session_;
    const Canvas& canvas_;
    SelectionOutline outline_;
    bool active_ = false;
    Grip grip_ = Grip::Body;
    std::optional<Step> grabbed_;  ///< As it was at the press.
    Point start_;
};

/// A Paste step that puts the point `held` of a region of `source` at `at`. An empty source is the photo
/// itself.
Step pasteOf(const Source& source, const Selection& region, Point held, Point at, double scale = 1);

}  // namespace edgewise
