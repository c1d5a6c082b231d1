#pragma once

#include "ui/canvas/canvas.h"

namespace edgewise {

/// Shows the whole straightened photo with the crop over it. Drag an edge or a corner, move the crop, or draw
/// a new one; Ctrl-drag along the horizon to level it.
class CropTool : public Tool {
    Q_OBJECT

public:
    CropTool(Session& session, Canvas& canvas);

    QString hint() const override;
    QCursor cursor() const override;
    void activate() override;
    void deactivate() override { Q_EMIT mended(); }
    void press(const Pointer& pointer) override;
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    void abandon() override { state_ = State::Idle; }
    void cancel() override;
    void hover(const std::optional<Pointer>& pointer) override;
    bool key(QKeyCombination keys) override;
    void paint(QPainter& painter, const QTransform& sourceToWidget) override;
    void adjustPreview(Document& document) const override;

    QWidget* makeBar();

Q_SIGNALS:
    void finished();
    void failed(const QString& message);
    void mended();

private:
    enum class State { Idle, Sizing, Moving, Levelling };

    /// The document's, or a new one.
    Step crop() const;
    /// The photo as the tool shows it, and the crop in its pixels.
    Framing uncropped() const;
    QRectF box() const;
    QPointF placeOf(const Pointer& pointer) const;
    Qt::Edges edgesNear(const Pointer& pointer) const;
    QRectF resized(QPointF to) const;
    void previewCrop(const Session::StepChange& change);
    void previewBox(const QRectF& box);
    QWidget* makeRatioBox();
    void reshape(QSizeF shape);
    void setRatio(QSizeF ratio);
    void swapSides();
    void finish();
    void turn(int quarters);
    void flip(Qt::Orientation orientation);

    Session& session_;
    Canvas& canvas_;
    State state_ = State::Idle;
    Qt::Edges edges_;
    bool overBox_ = false;
    /// What Escape goes back to.
    std::optional<Step> cropBefore_;
    StepId currentBefore_ = StepId::None;
    QRectF grabbed_;
    QPointF start_, end_;
};

}  // namespace edgewise
