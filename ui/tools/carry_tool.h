#pragma once

#include "ui/canvas/canvas.h"
#include "ui/tools/selection_outline.h"

namespace edgewise {

/// Works on the second photo: drags its selection across to the first, where it blends in as it moves.
class CarryTool : public Tool {
    Q_OBJECT

public:
    struct Side {
        Session& session;
        Canvas& canvas;
    };
    CarryTool(Side from, Side to);

    QString hint() const override { return tr("Drag the selection onto your photo."); }
    QCursor cursor() const override { return Qt::SizeAllCursor; }
    void press(const Pointer& pointer) override;
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    void abandon() override;
    void paint(QPainter& painter, const QTransform& sourceToWidget) override;

    /// Without a drag: into the middle of the view.
    void pasteInView();

private:
    Step stepFor(Point at) const;

    Side from_, to_;
    SelectionOutline outline_;
    Point held_;
    bool carrying_ = false;
    StepId landed_ = StepId::None;
};

}  // namespace edgewise
