#pragma once

#include <QMouseEvent>
#include <QWidget>

#include "ui/canvas/tool.h"
#include "ui/canvas/viewport.h"
#include "ui/preview/preview_worker.h"
#include "ui/session/session.h"

namespace edgewise {

/// Shows the session's document, asks for new frames as the document or the viewport changes, and passes
/// input to the tool.
class Canvas : public QWidget {
    Q_OBJECT

public:
    /// If `share` is given, the caches of the two canvases share one memory budget.
    explicit Canvas(Session& session, const Canvas* share = nullptr);

    /// Without a tool, dragging pans.
    void setTool(Tool* tool);
    /// Passes a key to the tool, and returns whether the tool used it.
    bool offerKey(QKeyCombination keys);
    /// Ends the gesture under way or, if there is none, cancels what the tool is doing.
    void escape();

    const Viewport& viewport() const { return viewport_; }
    ScreenMap sourceToWidget() const { return {toSource_, viewport_.toWidget()}; }
    /// The centre of the visible part of the picture, in source pixels.
    Point middleOfView() const;
    /// The mean of 3 x 3 pixels of the current frame around a point of the source, in sRGB.
    QColor colourAt(Point at) const;
    void zoomToFit();
    void zoomTo(double zoom);
    void zoomBy(double factor);
    void setView(const Viewport::View& view);

    /// Shows the original to the left of a divider that can be dragged.
    void setSplit(bool shown);
    /// Shows the original instead of the result, for as long as a key is held.
    void holdOriginal(bool held);
    /// Makes dragging pan with any tool, for as long as a key is held.
    void holdPan(bool held);
    void setMarkClipping(bool marked);
    void setMonitorProfile(SharedProfile profile);
    const SharedProfile& monitorProfile() const { return monitor_; }

    /// Makes a cache for other work, which shares this canvas's memory budget.
    std::unique_ptr<RenderCache> newCache() const { return worker_.newCache(); }

    const PreviewFrame& frame() const { return result_; }
    /// Shows a ready-made frame of the whole document that has just opened, until the first rendered frame
    /// comes.
    void showPlaceholder(const PreviewFrame& frame);
    bool showsPhoto() const { return !result_.image.isNull() || !backdrop_.image.isNull(); }
    /// Whether the frame on screen is for the latest request.
    bool isCurrent() const { return result_.serial == serial_; }
    bool isExact() const { return isCurrent() && result_.kind == PreviewFrame::Kind::Exact; }

    /// Whether rendering the latest request has failed.
    bool hasFailed() const { return failedSerial_ == serial_; }
    bool isSettled() const { return isExact() || hasFailed(); }

Q_SIGNALS:
    /// The zoom, the latest request or the frame on screen may have changed.
    void statusChanged();
    /// The user has zoomed or panned.
    void viewMoved();
    /// Left or Right was pressed where there is nothing to pan or nudge. `photos` is -1 or 1.
    void pagingRequested(int photos);
    void histogramChanged(const edgewise::Histogram& histogram);
    void findingsChanged(const edgewise::FindingsByStep& findings);
    void painted();
    void monitorChanged();
    void failed(const QString& message);
    /// An earlier failure no longer applies: an exact frame has come, or another document has opened.
    void errorCleared();

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override { pointerPressed(*event); }
    void mouseMoveEvent(QMouseEvent* event) override { pointerMoved(*event); }
    void mouseReleaseEvent(QMouseEvent* event) override { pointerReleased(*event); }
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void tabletEvent(QTabletEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    enum class Drag { None, Pan, Split, Tool };

    /// Calls `followDocument`, and repaints the whole canvas.
    void refresh();
    void finishMove();
    /// Updates the viewport, and asks for a frame if the document or the view differs from the last
    /// request's.
    void followDocument();
    PreviewRequest requestForDocument() const;
    void updateOverlay();
    void receiveFrame(const PreviewFrame& frame);
    void paintFrame(QPainter& painter, const PreviewFrame& frame) const;
    /// Paints the original over all of the photo, or over the part to the left of the split.
    void paintComparison(QPainter& painter, const QRectF& photo) const;
    /// The mouse and the pen share these three handlers.
    void pointerPressed(const QSinglePointEvent& event);
    void pointerMoved(const QSinglePointEvent& event);
    void pointerReleased(const QSinglePointEvent& event);
    void zoomAt(QPointF position, double factor);
    Pointer pointerOf(const QSinglePointEvent& event) const;
    double splitX() const { return split_ * width(); }
    bool isOnSplit(QPointF position) const;
    QPointF zoomAnchor() const;
    void updateCursor(QPointF position);

    Session& session_;
    Viewport viewport_;
    PixelMap toSource_;  ///< From the pixels of what is shown, which may be cropped and corrected.
    Tool* tool_ = nullptr;
    Drag drag_ = Drag::None;
    Qt::MouseButton dragButton_ = Qt::NoButton;
    QPointF lastPosition_;
    /// The box from the pointer's last position to its new one. It is set only while the tool handles that
    /// move.
    std::optional<QRectF> pointerMove_;
    bool splitShown_ = false, originalHeld_ = false, panHeld_ = false, markClipping_ = false;
    /// The divider's position, as a fraction of the canvas's width.
    double split_ = 0.5;
    SharedProfile monitor_ = Profile::srgb();

    /// Identifies the document and the view of the latest request.
    Hash requestedHash_;
    bool originalRequested_ = false;
    /// The serial numbers of the latest request, and of the latest that failed or 0.
    std::uint64_t serial_ = 1, failedSerial_ = 0;
    /// The serial number of the open document's first request. Earlier frames are of another photo.
    std::uint64_t firstSerial_ = 0;
    PreviewFrame result_, backdrop_, original_;
    PreviewWorker worker_;
};

}  // namespace edgewise
