#pragma once

#include "core/image/stroke.h"
#include "ui/canvas/canvas.h"

namespace edgewise {

class OptionsBar;

/// The base of the retouching brushes. As Heal and Remove use it, a stroke is applied only when it ends,
/// because an object that is only half covered would be filled in again from its other half.
class RetouchTool : public Tool {
    Q_OBJECT

public:
    /// `key` is that of the type of step that it paints in. `size` is the brush's initial width, in screen
    /// pixels.
    RetouchTool(Session& session, const Canvas& canvas, std::string_view key, double size);

    QCursor cursor() const override { return Qt::BlankCursor; }
    Homography placement() const override { return session_.document().placementOf(attachedStep()); }
    void deactivate() override { abandon(); }
    void press(const Pointer& pointer) override;
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    void abandon() override;
    void hover(const std::optional<Pointer>& pointer) override;
    bool key(QKeyCombination keys) override;
    void paint(QPainter& painter, const ScreenMap& sourceToWidget) override;

    void addSizeControl(OptionsBar& bar);

Q_SIGNALS:
    /// The `[` or `]` key has changed the brush's size.
    void resized(double size);

protected:
    virtual Stroke::Kind kindFor(const Pointer&) const { return Stroke::Kind::Paint; }
    /// Makes the edit, and commits it if the stroke has ended. False if there was none to make.
    virtual bool apply(Stroke stroke) = 0;

    /// The current step, if it is of the tool's type and attached to an object. The tool then paints on that.
    StepId attachedStep() const;
    /// Makes a step of the tool's type current, as part of a gesture. It adds one if there is none, or if a
    /// later Paste, Remove or Clone step overlaps `area`.
    StepId goToStep(Rect area);
    bool touchesPhoto(const Stroke& stroke) const;
    /// In screen pixels.
    double brushSize() const { return size_; }
    const std::optional<Pointer>& pointer() const { return pointer_; }

    Session& session_;
    const Canvas& canvas_;
    std::string_view key_;

private:
    double size_;
    std::optional<Pointer> pointer_;
    /// The latest stroke. It stays in view from the press until the preview shows its effect.
    std::optional<Stroke> drawn_;
    bool drawing_ = false;
};

}  // namespace edgewise
