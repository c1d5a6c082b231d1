#pragma once

#include <QMouseEvent>
#include <QWidget>

#include "ui/canvas/tool.h"
#include "ui/canvas/viewport.h"
#include "ui/preview/preview_worker.h"
#include "ui/session/session.h"

namespace edgewise {

/// Shows the session's document, asks for frames as it or the view changes, and feeds the tool.
class Canvas : public QWidget {
    Q_OBJECT

public:
    /// With another canvas to `share` with, the two keep their caches within one budget.
    explicit Canvas(Session& session, const Canvas* share = nullptr);

    /// Without a tool, dragging pans.
    void setTool(Tool* tool);
    /// Whether the tool used the key.
    bool offerKey(QKeyCombination keys);
    /// Ends the gesture under way or, if there is none, cancels what the tool is doing.
    void escape();

    const Viewport& viewport() const { return viewport_; }
    QTransform sourceToWidget() const;
    Point middleOfView() const;
    /// What is on the screen around a point of the source, in sRGB.
    QColor colourAt(Point at) const;
    void zoomToFit();
    void zoomTo(double zoom);
    void zoomBy(double factor);

    void setSplit(bool shown);
    /// Both last while a key is held.
    void holdOriginal(bool held);
    void holdPan(bool held);
    void setMarkClipping(bool marked);
    void setMonitorProfile(SharedProfile profile);
    const SharedProfile& monitorProfile() const { return monitor_; }

    /// For other work that should keep within the same budget.
    std::unique_ptr<RenderCache> newCache() const { return worker_.newCache(); }

    const PreviewFrame& frame() const { return result_; }
    /// A picture of the whole document that has just opened, until the first frame comes.
    void showMeanwhile(const PreviewFrame& frame);
    bool showsPhoto() const { return !result_.image.isNull() || !backdrop_.image.isNull(); }
    /// Whether the frame on screen answers the latest change, and whether it is exact too.
    bool isCurrent() const { return result_.serial == serial_; }
    bool isExact() const { return isCurrent() && result_.kind == PreviewFrame::Kind::Exact; }

    bool hasFailed() const { return failedSerial_ == serial_; }
    bool isSettled() const { return isExact() || hasFailed(); }

Q_SIGNALS:
    /// The zoom, or which frame is on screen.
    void statusChanged();
    void histogramChanged(const edgewise::Histogram& histogram);
    void findingsChanged(const edgewise::FindingsByStep& findings);
    void painted();
    void monitorChanged();
    void failed(const QString& message);
    /// The exact frame has come, after one that failed.
    void mended();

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

    /// Both ask for a frame if one is needed; the first also repaints.
    void refresh();
    void followDocument();
    PreviewRequest requestForDocument() const;
    void updateOverlay();
    void take(const PreviewFrame& frame);
    void paintFrame(QPainter& painter, const PreviewFrame& frame) const;
    void paintComparison(QPainter& painter, const QRectF& photo) const;
    /// The mouse and the pen share these.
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
    Affine toSource_;  ///< From the pixels of what is shown, which may be cropped and turned.
    Tool* tool_ = nullptr;
    Drag drag_ = Drag::None;
    Qt::MouseButton dragButton_ = Qt::NoButton;
    QPointF lastPosition_;
    std::optional<QRectF> moveUnderWay_;  ///< From where to where, while the tool hears of it.
    bool splitShown_ = false, originalHeld_ = false, panHeld_ = false, markClipping_ = false;
    double split_ = 0.5;
    SharedProfile monitor_ = Profile::srgb();

    Hash requested_;
    bool originalRequested_ = false;
    std::uint64_t serial_ = 1, failedSerial_ = 0;
    std::uint64_t firstSerial_ = 0;  ///< Frames from before the first are of another photo.
    PreviewFrame result_, backdrop_, original_;
    PreviewWorker worker_;
};

}  // namespace edgewise
