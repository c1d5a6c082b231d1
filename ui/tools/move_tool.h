#pragma once

#include "ui/canvas/canvas.h"
#include "ui/tools/early_drag.h"
#include "ui/tools/object_picker.h"
#include "ui/tools/paste_handles.h"
#include "ui/tools/pasting.h"
#include "ui/tools/selection_outline.h"

namespace edgewise {

/// Turns a drag of the selection into a new Paste step, or drags the current Paste step and its handles.
class MoveTool : public Tool {
    Q_OBJECT

public:
    MoveTool(Session& session, const Canvas& canvas, ObjectPicker& objects);

    QString hint() const override;
    QCursor cursor() const override;
    void activate() override;
    void deactivate() override;
    void press(const Pointer& pointer) override;
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    void abandon() override;
    void hover(const std::optional<Pointer>& pointer) override;
    bool key(QKeyCombination keys) override;
    void paint(QPainter& painter, const ScreenMap& sourceToWidget) override;

    /// The current step or the one that it is attached to, if that is a paste and no selection is waiting to
    /// become one.
    std::optional<Step> paste() const;
    void flip(Qt::Orientation orientation);
    /// The places of `handlesOf`, clamped to lie within the widget.
    QList<QPointF> handles() const;

private:
    /// Empty without a paste or its outline.
    std::vector<PasteHandle> unclampedHandles() const;
    PasteHandle handleAt(Point at) const;
    void followOutline();
    /// Whether there is nothing to drag, so that a click selects an object.
    bool picksObject() const { return !paste() && session_.selection().empty() && objects_.hasModel(); }

    Session& session_;
    const Canvas& canvas_;
    ObjectPicker& objects_;
    SelectionOutline outline_;
    bool active_ = false;
    PasteHandle dragged_;
    /// The step as it was at the press. It is set only during a drag.
    std::optional<Step> stepAtPress_;
    Point start_;
    EarlyDrag early_;
};

}  // namespace edgewise
