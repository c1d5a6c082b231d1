#pragma once

#include "ui/canvas/canvas.h"
#include "ui/threads/tasks.h"
#include "ui/tools/brush.h"
#include "ui/tools/object_picker.h"
#include "ui/tools/selection_outline.h"
#include "ui/tools/stroke_overlay.h"

namespace edgewise {

/// Paints, erases and picks the strokes of a Colorize step.
class PaintTool : public Tool {
    Q_OBJECT

public:
    PaintTool(Session& session, const Canvas& canvas, Tasks& tasks, Brush& brush, ObjectPicker& objects);

    QString hint() const override;
    Homography placement() const override { return step() ? session_.currentPlacement() : Homography(); }
    QCursor cursor() const override;
    void activate() override;
    void deactivate() override;
    void press(const Pointer& pointer) override;
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    void abandon() override { drawn_.reset(); }
    void hover(const std::optional<Pointer>& pointer) override;
    bool key(QKeyCombination keys) override;
    std::optional<double> overlayReach() const override;
    void paint(QPainter& painter, const ScreenMap& sourceToWidget) override;

private:
    /// The current step, if it is a Colorize step.
    std::optional<Step> step() const;
    /// Makes a Colorize step current. If there is none it previews a new one, which the caller must commit.
    StepId goToColorize();
    /// The topmost stroke under the pointer, or nothing if that is an eraser stroke.
    std::optional<SharedStroke> strokeAt(const Pointer& pointer) const;
    std::optional<std::size_t> pickedIndex() const;
    /// Fills the object under the pointer with the brush's colour, once the model has found it.
    void fillObject(const Pointer& pointer);
    void recolourPicked();
    void recordUsedColour();
    void followSelection();
    /// Renders the step's imported stroke picture for the overlay, in the background, if it has changed.
    void followImportedPicture();

    Session& session_;
    const Canvas& canvas_;
    Tasks& tasks_;
    Brush& brush_;
    ObjectPicker& objects_;
    bool active_ = false;
    /// The stroke being drawn, and the step that it goes to.
    std::optional<Stroke> drawn_;
    StepId drawnOn_ = StepId::None;
    std::optional<Pointer> pointer_;
    /// The hash of the stroke selected in Pick mode.
    Hash picked_;

    StrokeOverlay overlay_;
    SelectionOutline outline_;
    QImage imported_;
    Hash importedKey_;
};

}  // namespace edgewise
