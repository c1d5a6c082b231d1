#pragma once

#include "ui/canvas/canvas.h"
#include "ui/tools/early_drag.h"
#include "ui/tools/object_picker.h"
#include "ui/tools/selection_outline.h"

namespace edgewise {

/// The Move tool's counterpart on the second photo. It drags that photo's selection across to the main photo
/// as a new Paste step, which is previewed as it moves.
class CarryTool : public Tool {
    Q_OBJECT

public:
    struct Pane {
        Session& session;
        Canvas& canvas;
    };
    CarryTool(Pane from, Pane to, ObjectPicker& objects);

    QString hint() const override { return tr("Drag the selection onto your photo."); }
    QCursor cursor() const override {
        return from_.session.selection().empty() ? Qt::CrossCursor : Qt::SizeAllCursor;
    }
    void deactivate() override { early_.forget(); }
    void press(const Pointer& pointer) override;
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    void abandon() override;
    void hover(const std::optional<Pointer>& pointer) override;
    void paint(QPainter& painter, const ScreenMap& sourceToWidget) override;

private:
    /// The Paste step that puts `grabPoint_` at `at`, in the main photo's pixels.
    Step stepFor(Point at) const;

    Pane from_, to_;
    ObjectPicker& objects_;
    SelectionOutline outline_;
    /// The point under the pointer at the press, in the second photo's pixels.
    Point grabPoint_;
    bool dragging_ = false;
    EarlyDrag early_;
    /// The step being previewed. It is None until the pointer first enters the main canvas.
    StepId pasteId_ = StepId::None;
};

}  // namespace edgewise
