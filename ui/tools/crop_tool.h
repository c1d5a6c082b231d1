#pragma once

#include "ui/canvas/canvas.h"
#include "ui/tools/guides.h"

namespace edgewise {

/// Shows the whole straightened photo with the crop over it. Drag an edge or a corner, move the crop, or draw
/// a new one; Ctrl-drag along the horizon to level it. While it is guiding, drags draw guides for the
/// perspective instead.
class CropTool : public Tool {
    Q_OBJECT

public:
    CropTool(Session& session, Canvas& canvas);

    QString hint() const override;
    QCursor cursor() const override;
    void activate() override;
    void deactivate() override;
    void press(const Pointer& pointer) override;
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    void abandon() override;
    void cancel() override;
    void hover(const std::optional<Pointer>& pointer) override;
    bool key(QKeyCombination keys) override;
    void paint(QPainter& painter, const ScreenMap& sourceToWidget) override;
    void adjustPreview(Document& document) const override;

    QWidget* makeBar();
    bool isGuiding() const { return isGuiding_; }
    void setGuiding(bool guiding);
Q_SIGNALS:
    /// The user has accepted or cancelled the crop, and is done with the tool.
    void finished();
    /// A typed ratio or a guide is invalid. The message stays on show until `errorCleared` is sent.
    void failed(const QString& message);
    void errorCleared();

private:
    enum class State { Idle, Sizing, Moving, Levelling, Guiding };

    /// The document's crop step, or a default one if it has none.
    Step crop() const;
    /// The photo as the tool shows it: turned, flipped and straightened, but not cropped.
    Framing uncropped() const;
    /// The crop rectangle, in the pixels of `uncropped`.
    QRectF box() const;
    /// The pointer's position in the pixels of `uncropped`.
    QPointF positionOf(const Pointer& pointer) const;
    Qt::Edges edgesNear(const Pointer& pointer) const;
    /// The crop rectangle that results from dragging `edges_` to `to`.
    QRectF resized(QPointF to) const;
    void previewCrop(const Session::StepChange& change);
    void previewBox(const QRectF& box);
    /// Gives the crop these guides, and from two on the angles that they ask for.
    void previewGuides(const std::vector<Segment>& guides);
    QWidget* makeRatioBox();
    /// Previews a crop with the aspect ratio of `shape`.
    void reshape(QSizeF shape);
    /// Locks the crop to an aspect ratio, or frees it if `ratio` is empty.
    void setRatio(QSizeF ratio);
    void swapSides();
    void finish();
    /// Turns the photo clockwise by a quarter turn for 1, and back for -1.
    void turn(int quarters);
    void flip(Qt::Orientation orientation);

    Session& session_;
    Canvas& canvas_;
    State state_ = State::Idle;
    /// The edges under the pointer, or those being dragged.
    Qt::Edges edges_;
    bool overBox_ = false;
    /// The crop and the current step when the tool was activated, which Escape restores.
    std::optional<Step> cropBefore_;
    StepId currentBefore_ = StepId::None;
    QRectF boxAtPress_;
    /// The ends of the drag, in the pixels of `uncropped`.
    QPointF start_, end_;
    bool isGuiding_ = false;
    std::vector<Segment> draggedGuides_;  ///< The crop's guides, while one of them is dragged.
};

}  // namespace edgewise
