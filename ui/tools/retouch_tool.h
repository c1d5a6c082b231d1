#pragma once

#include "core/image/stroke.h"
#include "ui/canvas/canvas.h"

namespace edgewise {

class OptionsBar;

/// A brush that acts when its stroke ends. A half-covered object would only grow back.
class RetouchTool : public Tool {
    Q_OBJECT

public:
    /// `size` is on the screen.
    RetouchTool(Session& session, const Canvas& canvas, double size);

    QCursor cursor() const override { return Qt::BlankCursor; }
    void deactivate() override { abandon(); }
    void press(const Pointer& pointer) override;
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    void abandon() override;
    void hover(const std::optional<Pointer>& pointer) override;
    bool key(QKeyCombination keys) override;
    void paint(QPainter& painter, const QTransform& sourceToWidget) override;

    void addSizeControl(OptionsBar& bar);

Q_SIGNALS:
    /// By a key.
    void resized(double size);

protected:
    virtual Stroke::Kind kindFor(const Pointer&) const { return Stroke::Kind::Paint; }
    /// Makes the edit, and commits it. False if there was none to make.
    virtual bool apply(Stroke stroke) = 0;

    /// Part of a gesture. Makes a step of this kind current. It adds one if there is none, or if a later step
    /// would cover `area`.
    StepId goToStep(std::string_view key, Rect area);
    const std::optional<Pointer>& pointer() const { return pointer_; }

    Session& session_;
    const Canvas& canvas_;

private:
    double size_;
    std::optional<Pointer> pointer_;
    std::optional<Stroke> drawn_;  ///< It stays in view from the press until the photo shows its effect.
    bool drawing_ = false;
};

/// Part of a gesture. Adds a step under the last ones for tone and detail, so that their sliders do not make
/// it search again.
StepId previewRetouchingStep(Session& session, Step step);

}  // namespace edgewise
