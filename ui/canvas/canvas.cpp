#include "ui/canvas/canvas.h"

#include <QPainter>

namespace edgewise {
namespace {

/// The pattern behind transparent pixels.
QBrush chequers() {
    QImage tile(16, 16, QImage::Format_RGB32);
    for (int y = 0; y < 16; ++y) {
        for (int x = 0; x < 16; ++x) tile.setPixel(x, y, (x < 8) == (y < 8) ? 0xff6a6a6a : 0xff8a8a8a);
    }
    return {tile};
}

void paintLabel(QPainter& painter, const QString& text, QPointF anchor, bool alignRight) {
    const QSizeF size = painter.fontMetrics().size(0, text) + QSizeF(16, 8);
    const QRectF box(anchor - QPointF(alignRight ? size.width() : 0, 0), size);
    painter.setPen(Qt::NoPen);
    painter.setBrush(QColor(0, 0, 0, 160));
    painter.drawRoundedRect(box, 4, 4);
    painter.setPen(Qt::white);
    painter.drawText(box, Qt::AlignCenter, text);
}

}  // namespace

Canvas::Canvas(Session& session, const Canvas* share)
    : session_(session), worker_(share ? &share->worker_ : nullptr) {
    setAttribute(Qt::WA_OpaquePaintEvent);
    setMouseTracking(true);
    setTabletTracking(true);
    setFocusPolicy(Qt::StrongFocus);
    setAccessibleName(tr("Photo"));
    setMinimumSize(240, 180);
    connect(&worker_, &PreviewWorker::frameReady, this, &Canvas::receiveFrame);
    connect(&worker_, &PreviewWorker::failed, this, [this](std::uint64_t serial, const QString& message) {
        if (serial != serial_) return;
        failedSerial_ = serial;
        Q_EMIT findingsChanged({});
        Q_EMIT failed(tr("The picture cannot be brought up to date: %1").arg(message));
        Q_EMIT statusChanged();
    });
    connect(&worker_, &PreviewWorker::histogramReady, this,
            [this](std::uint64_t serial, const Histogram& next) {
                if (serial >= firstSerial_) Q_EMIT histogramChanged(next);
            });
    connect(&worker_, &PreviewWorker::findingsReady, this,
            [this](std::uint64_t serial, const FindingsByStep& findings) {
                if (serial >= firstSerial_) Q_EMIT findingsChanged(findings);
            });
    connect(&session, &Session::changed, this, &Canvas::followDocument);
    connect(&session, &Session::opened, this, [this] {
        result_ = backdrop_ = original_ = {};
        firstSerial_ = serial_ + 1;
        requestedHash_ = {};
        viewport_.fit();
        update();
        if (std::exchange(failedSerial_, 0) != 0) Q_EMIT errorCleared();
    });
    connect(&session, &Session::abandoned, this, [this] {
        if (drag_ != Drag::Tool) return;
        drag_ = Drag::None;
        tool_->abandon();
        update();
    });
}

void Canvas::setTool(Tool* tool) {
    if (tool == tool_) return;
    if (drag_ == Drag::Tool) session_.abandon();
    if (tool_) {
        tool_->disconnect(this);
        tool_->deactivate();
    }
    tool_ = tool;
    if (tool_) {
        connect(tool_, &Tool::changed, this, [this] {
            updateCursor(lastPosition_);
            updateOverlay();
        });
        connect(tool_, &Tool::previewChanged, this, &Canvas::refresh);
        tool_->activate();
    }
    updateCursor(lastPosition_);
    refresh();
}

bool Canvas::offerKey(QKeyCombination keys) {
    return session_.isOpen() && tool_ && drag_ != Drag::Tool && tool_->key(keys);
}

void Canvas::escape() {
    const bool wasBusy = drag_ == Drag::Tool || session_.inGesture();
    session_.abandon();
    if (tool_ && !wasBusy) tool_->cancel();
}

Point Canvas::middleOfView() const {
    return toSource_(fromQt(viewport_.visible().center()));
}

QColor Canvas::colourAt(Point at) const {
    const QImage& image = result_.image;
    if (image.isNull()) return Qt::gray;
    const QPointF place = toQt(result_.toSource.inverse(at)) - result_.area.topLeft();
    const QPoint centre(int(place.x() * image.width() / result_.area.width()),
                        int(place.y() * image.height() / result_.area.height()));
    Rgb sum{};
    for (int i = 0; i < 9; ++i) {
        const QColor pixel = image.pixelColor(std::clamp(centre.x() + i % 3 - 1, 0, image.width() - 1),
                                              std::clamp(centre.y() + i / 3 - 1, 0, image.height() - 1));
        sum = {sum[0] + pixel.redF() / 9, sum[1] + pixel.greenF() / 9, sum[2] + pixel.blueF() / 9};
    }
    ColourTransform::reading(monitor_).apply(
        {std::span(&sum[0], 1), std::span(&sum[1], 1), std::span(&sum[2], 1)});
    Rgb srgb = convertPrimaries(sum, monitor_->primaries, Primaries::srgb());
    for (float& value : srgb) value = std::clamp(value, 0.F, 1.F);
    return QColor::fromRgbF(srgb[0], srgb[1], srgb[2]);
}

QPointF Canvas::zoomAnchor() const {
    return underMouse() ? lastPosition_ : QRectF(rect()).center();
}

void Canvas::zoomToFit() {
    viewport_.fit();
    finishMove();
}

void Canvas::zoomTo(double zoom) {
    viewport_.zoomTo(zoom, zoomAnchor());
    viewport_.coverCanvas();
    finishMove();
}

void Canvas::zoomBy(double factor) {
    zoomAt(zoomAnchor(), factor);
}

void Canvas::zoomAt(QPointF position, double factor) {
    viewport_.zoomBy(factor, position);
    finishMove();
}

void Canvas::finishMove() {
    refresh();
    Q_EMIT viewMoved();
}

void Canvas::setView(const Viewport::View& view) {
    viewport_.setView(view);
    refresh();
}

void Canvas::setSplit(bool shown) {
    splitShown_ = shown;
    refresh();
}

void Canvas::holdOriginal(bool held) {
    originalHeld_ = held;
    refresh();
}

void Canvas::holdPan(bool held) {
    panHeld_ = held;
    updateCursor(lastPosition_);
}

void Canvas::setMarkClipping(bool marked) {
    markClipping_ = marked;
    refresh();
}

void Canvas::setMonitorProfile(SharedProfile profile) {
    monitor_ = std::move(profile);
    requestedHash_ = {};
    refresh();
    Q_EMIT monitorChanged();
}

PreviewRequest Canvas::requestForDocument() const {
    Document document = session_.document();
    document.selection = {};
    PreviewRequest request{.document = document,
                           .histogramDocument = document,
                           .edited = std::max(document.indexOf(session_.activeId()), 0),
                           .inGesture = session_.inGesture() || drag_ == Drag::Pan,
                           .wantsOriginal = splitShown_ || originalHeld_,
                           .markClipping = markClipping_,
                           .monitor = monitor_};
    Steps& steps = request.document.steps;
    if (session_.view()) {
        for (std::size_t i = request.edited; i < steps.size(); ++i)
            steps[i].enabled = int(i) == request.edited || (steps[i].enabled && steps[i].changesGeometry());
        request.document.changeListOf(session_.activeId(), [&](Steps& list, Steps::iterator step) {
            step->view = session_.view();
            step->enabled = true;
            for (Step& later : std::span(step + 1, list.end()))
                later.enabled = later.enabled && later.changesGeometry();
        });
    }
    if (tool_ && session_.isOpen())
        tool_->adjustPreview(request.document = request.document.withFramingBound());
    if (steps.size() > document.steps.size()) request.edited = int(steps.size()) - 1;
    return request;
}

void Canvas::refresh() {
    followDocument();
    update();
}

void Canvas::followDocument() {
    PreviewRequest request = requestForDocument();
    const Hash before = sourceToWidget().hash();
    const Size sizeBefore = viewport_.picture();
    if (session_.isOpen()) {
        const Framing framing = request.document.framing();
        viewport_.setPicture(framing.size);
        toSource_ = framing.toSource;
    }
    viewport_.setCanvas(size(), devicePixelRatioF());
    const QRectF visible = request.visible = viewport_.visible();
    request.shown = viewport_.shown();

    // `wantsOriginal` is not hashed, because hiding the original again needs no new frame.
    Hash wanted = request.document.hash()
                      .add(request.histogramDocument.hash())
                      .add(markClipping_)
                      .add(viewport_.zoom());
    wanted.add(visible.x()).add(visible.y()).add(visible.width()).add(visible.height());
    if (wanted != requestedHash_ || (request.wantsOriginal && !originalRequested_)) {
        requestedHash_ = wanted;
        originalRequested_ = request.wantsOriginal;
        request.serial = ++serial_;
        worker_.request(std::move(request));
    } else if (!request.inGesture) {
        worker_.endGesture();
    }
    // Otherwise nothing on the canvas changes until the frame comes.
    if (sourceToWidget().hash() != before || viewport_.picture() != sizeBefore) update();
    if (tool_) updateOverlay();
    Q_EMIT statusChanged();
}

void Canvas::updateOverlay() {
    const std::optional<double> reach = pointerMove_ ? tool_->overlayReach() : std::nullopt;
    reach ? update(pointerMove_->adjusted(-*reach, -*reach, *reach, *reach).toAlignedRect()) : update();
}

void Canvas::receiveFrame(const PreviewFrame& frame) {
    using Kind = PreviewFrame::Kind;
    if (frame.serial < firstSerial_) return;
    const PreviewFrame& replaced = frame.kind == Kind::Original ? original_ : result_;
    if (frame.kind != Kind::Backdrop && frame.area == replaced.area && frame.toSource == replaced.toSource &&
        frame.toSource == toSource_) {
        const QTransform toArea = QTransform::fromScale(frame.area.width() / frame.image.width(),
                                                        frame.area.height() / frame.image.height());
        const QRectF part =
            toArea.mapRect(QRectF(frame.repainted).adjusted(-1, -1, 1, 1)).translated(frame.area.topLeft());
        // One more pixel is added so that the region is never empty, and `painted` follows every frame.
        update(QRegion(viewport_.toWidget().mapRect(part).toAlignedRect()) + QRect(0, 0, 1, 1));
    } else {
        update();
    }
    if (frame.kind == Kind::Original) {
        original_ = frame;
    } else {
        if (frame.kind != Kind::Backdrop) result_ = frame;
        if (frame.isWhole) backdrop_ = frame;
    }
    if (isExact() && std::exchange(failedSerial_, 0) != 0) Q_EMIT errorCleared();
    Q_EMIT statusChanged();
}

void Canvas::showPlaceholder(const PreviewFrame& frame) {
    backdrop_ = frame;
    update();
}

void Canvas::paintFrame(QPainter& painter, const PreviewFrame& frame) const {
    const QImage& image = frame.marked.isNull() ? frame.image : frame.marked;
    if (image.isNull()) return;
    if (frame.toSource != toSource_) {  // The crop has changed since.
        painter.save();
        painter.setTransform(toQt(frame.toSource.projective.then(toSource_.projective.inverse())) *
                             viewport_.toWidget());
        painter.drawImage(frame.area, image);
        return painter.restore();
    }
    QRectF target = viewport_.toWidget().mapRect(frame.area);
    const double ratio = devicePixelRatioF();
    if (frame.image.hasAlphaChannel()) painter.fillRect(target, chequers());
    const bool unscaled = (target.size() * ratio).toSize() == frame.image.size();
    if (unscaled)
        target =
            QRectF(QPointF((target.topLeft() * ratio).toPoint()) / ratio, QSizeF(frame.image.size()) / ratio);
    const bool showsPixels =
        viewport_.zoom() >= 2 && !viewport_.isFit() && frame.area.width() == frame.image.width();
    painter.setRenderHint(QPainter::SmoothPixmapTransform, !unscaled && !showsPixels);
    painter.drawImage(target, image);
}

void Canvas::paintComparison(QPainter& painter, const QRectF& photo) const {
    painter.setClipRect(originalHeld_ ? photo : photo & QRectF(0, 0, splitX(), height()));
    paintFrame(painter, original_);
    painter.setClipping(false);
    painter.setRenderHint(QPainter::Antialiasing);
    const QRectF inView = photo & rect();
    if (originalHeld_) return paintLabel(painter, tr("Before"), inView.topLeft() + QPointF(10, 10), false);

    const double x = std::round(splitX());
    paintLabel(painter, tr("Before"), {x - 10, inView.top() + 10}, true);
    paintLabel(painter, tr("After"), {x + 10, inView.top() + 10}, false);
    painter.fillRect(QRectF(x - 1, inView.top(), 2, inView.height()), QColor(255, 255, 255, 220));
    painter.setPen(QColor(0, 0, 0, 120));
    painter.setBrush(Qt::white);
    painter.drawRoundedRect(QRectF(x - 4, inView.center().y() - 18, 8, 36), 4, 4);
}

void Canvas::paintEvent(QPaintEvent*) {
    QPainter painter(this);
    const Size picture = viewport_.picture();
    const QRectF photo = viewport_.toWidget().mapRect(QRectF(0, 0, picture.width, picture.height));
    const bool covered = result_.toSource == toSource_ &&
                         result_.area.adjusted(-0.01, -0.01, 0.01, 0.01).contains(viewport_.visible());
    const QRegion surround =
        covered ? QRegion(rect()) - photo.toRect().adjusted(1, 1, -1, -1) : QRegion(rect());
    for (const QRect& part : surround) painter.fillRect(part, palette().dark());
    if (!session_.isOpen()) return;

    painter.setClipRect(photo);
    if (!covered) paintFrame(painter, backdrop_);
    paintFrame(painter, result_);
    if (splitShown_ || originalHeld_) paintComparison(painter, photo);
    painter.setClipping(false);
    painter.setRenderHint(QPainter::Antialiasing);
    if (tool_ && !originalHeld_) tool_->paint(painter, {toSource_, viewport_.toWidget(), tool_->placement()});
    Q_EMIT painted();
}

bool Canvas::event(QEvent* event) {
    // Qt 6.4 has no public event for a new scale, but repaints after one.
    if (event->type() == QEvent::Paint && viewport_.pixelRatio() != devicePixelRatioF()) refresh();
    if (event->type() != QEvent::NativeGesture) return QWidget::event(event);
    const auto& gesture = *static_cast<QNativeGestureEvent*>(event);
    if (gesture.gestureType() == Qt::ZoomNativeGesture && gesture.value() > -1)
        zoomAt(mapFromGlobal(gesture.globalPosition()), 1 + gesture.value());
    event->accept();
    return true;
}

void Canvas::resizeEvent(QResizeEvent*) {
    refresh();
}

}  // namespace edgewise
