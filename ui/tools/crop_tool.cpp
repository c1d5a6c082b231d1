#include "ui/tools/crop_tool.h"

#include <QPainter>

#include "core/document/registry.h"
#include "core/render/upright.h"
#include "core/steps/crop.h"
#include "ui/tools/options_bar.h"
#include "ui/tools/overlay.h"
#include "ui/tools/ratio_box.h"

namespace edgewise {
namespace {

std::optional<Step> cropOf(const Document& document) {
    const auto found =
        std::find_if(document.steps.rbegin(), document.steps.rend(), std::mem_fn(&Step::crops));
    return found == document.steps.rend() ? std::nullopt : std::optional(*found);
}

/// The aspect ratio that the crop is locked to, such as 3 by 2. It is 0 by 0 if the shape is free.
QSizeF aspectRatioOf(const Step& crop) {
    return {crop["ratio-width"], crop["ratio-height"]};
}

Step& setAspectRatio(Step& crop, QSizeF ratio) {
    return crop.set("ratio-width", ratio.width()).set("ratio-height", ratio.height());
}

/// `ratio` in portrait or landscape orientation, to match `shape`. A square counts as landscape.
QSizeF orientedLike(QSizeF ratio, QSizeF shape) {
    return (ratio.width() >= ratio.height()) == (shape.width() >= shape.height()) ? ratio
                                                                                  : ratio.transposed();
}

/// The crop rectangle as fractions, from 0 to 1, of the uncropped width and height.
QRectF fractionalBoxOf(const Step& crop) {
    return QRectF(QPointF(crop["left"], crop["top"]), QPointF(crop["right"], crop["bottom"])).normalized();
}

Step& setFractionalBox(Step& crop, const QRectF& fractions) {
    return crop.setNearest("left", fractions.left())
        .setNearest("top", fractions.top())
        .setNearest("right", fractions.right())
        .setNearest("bottom", fractions.bottom());
}

QRectF movedInside(QRectF box, Size size) {
    box.moveTo(std::max(std::min(box.left(), size.width - box.width()), 0.),
               std::max(std::min(box.top(), size.height - box.height()), 0.));
    return box;
}

}  // namespace

CropTool::CropTool(Session& session, Canvas& canvas) : session_(session), canvas_(canvas) {}

QString CropTool::hint() const {
    if (isGuiding_)
        return crop().strokes("guides").size() < 2
                   ? tr("Draw along two edges that should be vertical, or two that should be horizontal.")
                   : tr("Drag the guides' ends, or draw up to four. Delete removes the last. Enter goes back "
                        "to the crop.");
    return tr(
        "Drag the edges or a new crop. Ctrl-drag along the horizon to level it. Enter keeps it, Esc "
        "cancels.");
}

QCursor CropTool::cursor() const {
    if (isGuiding_) return Qt::CrossCursor;
    if (edges_ == (Qt::LeftEdge | Qt::TopEdge) || edges_ == (Qt::RightEdge | Qt::BottomEdge))
        return Qt::SizeFDiagCursor;
    if (edges_ == (Qt::RightEdge | Qt::TopEdge) || edges_ == (Qt::LeftEdge | Qt::BottomEdge))
        return Qt::SizeBDiagCursor;
    if (edges_) return edges_ & (Qt::LeftEdge | Qt::RightEdge) ? Qt::SizeHorCursor : Qt::SizeVerCursor;
    return overBox_ ? Qt::SizeAllCursor : Qt::CrossCursor;
}

void CropTool::activate() {
    cropBefore_ = cropOf(session_.document());
    currentBefore_ = session_.currentId();
    if (!session_.goToStep("crop")) session_.previewNewStep(makeStep("crop"));
    session_.commit(tr("Add Crop"));
}

void CropTool::deactivate() {
    setGuiding(false);
    Q_EMIT errorCleared();
}

void CropTool::setGuiding(bool guiding) {
    isGuiding_ = guiding;
    state_ = State::Idle;
    Q_EMIT changed();
}

void CropTool::abandon() {
    state_ = State::Idle;
}

/// Cancelling is an edit like any other, so undo brings the cancelled crop back.
void CropTool::cancel() {
    if (isGuiding_) return setGuiding(false);
    if (cropBefore_) session_.previewNewStep(*cropBefore_);
    const auto restore = [this](Document& document) {
        if (!cropBefore_) std::erase_if(document.steps, std::mem_fn(&Step::crops));
    };
    session_.preview(restore, currentBefore_);
    session_.commit(tr("Cancel crop"));
    finish();
}

void CropTool::finish() {
    canvas_.setFocus();  // Moving the focus applies a ratio that is still being typed.
    Q_EMIT finished();
}

Step CropTool::crop() const {
    return cropOf(session_.document()).value_or(makeStep("crop"));
}

void CropTool::adjustPreview(Document& document) const {
    for (Step& step : document.steps) {
        if (step.crops()) setAspectRatio(setFractionalBox(step, {0, 0, 1, 1}), {0, 0}).enabled = true;
    }
}

Framing CropTool::uncropped() const {
    Document document = session_.document();
    adjustPreview(document);
    return document.framing();
}

QRectF CropTool::box() const {
    const Rect cropRect = cropBoxOf(crop(), session_.document().uncropped().size).cropped;
    return QRect(cropRect.left, cropRect.top, cropRect.width(), cropRect.height());
}

QPointF CropTool::positionOf(const Pointer& pointer) const {
    return toQt(uncropped().toSource.inverse(pointer.at));
}

Qt::Edges CropTool::edgesNear(const Pointer& pointer) const {
    const QPointF at = positionOf(pointer);
    const QRectF cropRect = box();
    const double tolerance = 10 * pointer.pixel;
    if (!cropRect.adjusted(-tolerance, -tolerance, tolerance, tolerance).contains(at)) return {};
    const auto side = [&](double place, double first, double last, Qt::Edge before, Qt::Edge after) {
        return std::abs(place - first) < tolerance  ? Qt::Edges(before)
               : std::abs(place - last) < tolerance ? Qt::Edges(after)
                                                    : Qt::Edges();
    };
    return side(at.x(), cropRect.left(), cropRect.right(), Qt::LeftEdge, Qt::RightEdge) |
           side(at.y(), cropRect.top(), cropRect.bottom(), Qt::TopEdge, Qt::BottomEdge);
}

void CropTool::previewCrop(const Session::StepChange& change) {
    Step next = crop();
    next.enabled = true;
    change(next);
    session_.previewNewStep(next);
    Q_EMIT errorCleared();
}

void CropTool::previewBox(const QRectF& box) {
    const Size size = uncropped().size;
    previewCrop([&](Step& crop) {
        setFractionalBox(crop, QTransform::fromScale(1. / size.width, 1. / size.height).mapRect(box));
        setAspectRatio(crop, orientedLike(aspectRatioOf(crop), box.size()));
    });
}

void CropTool::previewGuides(const std::vector<Segment>& guides) {
    const std::optional<CameraAngles> angles =
        guides.size() < 2 ? anglesOf(crop()) : guidedAngles(session_.document(), guides);
    if (!angles) {
        Q_EMIT failed(
            tr("No perspective makes those guides upright. Follow edges that are vertical or horizontal in "
               "reality."));
        return;
    }
    if (Step next = crop(); setGuides(next, guides) == crop()) return;
    previewCrop([&](Step& crop) { setAngles(setGuides(crop, guides), *angles); });
}

void CropTool::hover(const std::optional<Pointer>& pointer) {
    if (!pointer || state_ != State::Idle) return;
    edges_ = edgesNear(*pointer);
    overBox_ = box().contains(positionOf(*pointer)) && fractionalBoxOf(crop()) != QRectF(0, 0, 1, 1);
}

void CropTool::press(const Pointer& pointer) {
    if (isGuiding_) {
        state_ = State::Guiding;
        draggedGuides_ = guidesOf(crop());
        return takeGuide(draggedGuides_, pointer);
    }
    hover(pointer);
    start_ = end_ = positionOf(pointer);
    boxAtPress_ = box();
    state_ = pointer.modifiers & Qt::ControlModifier ? State::Levelling
             : !edges_ && overBox_                   ? State::Moving
                                                     : State::Sizing;
    if (state_ != State::Sizing || edges_) return;
    const Size size = uncropped().size;
    boxAtPress_ = QRectF(std::clamp(start_.x(), 0., double(size.width)),
                         std::clamp(start_.y(), 0., double(size.height)), 0, 0);
    edges_ = Qt::RightEdge | Qt::BottomEdge;
}

/// The edge opposite a dragged one stays fixed. If a single edge is dragged with the aspect ratio locked, the
/// other axis grows or shrinks about its centre.
QRectF CropTool::resized(QPointF to) const {
    const Size size = uncropped().size;
    const bool horizontal = edges_.testAnyFlags(Qt::LeftEdge | Qt::RightEdge),
               vertical = edges_.testAnyFlags(Qt::TopEdge | Qt::BottomEdge);
    const QPointF anchor(!horizontal             ? boxAtPress_.center().x()
                         : edges_ & Qt::LeftEdge ? boxAtPress_.right()
                                                 : boxAtPress_.left(),
                         !vertical              ? boxAtPress_.center().y()
                         : edges_ & Qt::TopEdge ? boxAtPress_.bottom()
                                                : boxAtPress_.top());
    const auto availableLength = [](bool dragged, double from, double towards, int length) {
        return !dragged ? 2 * std::min(from, length - from) : towards < from ? from : length - from;
    };
    const QSizeF most(availableLength(horizontal, anchor.x(), to.x(), size.width),
                      availableLength(vertical, anchor.y(), to.y(), size.height));
    QSizeF wanted(horizontal ? std::abs(to.x() - anchor.x()) : boxAtPress_.width(),
                  vertical ? std::abs(to.y() - anchor.y()) : boxAtPress_.height());
    if (ratioOf(crop()) > 0) {
        const QSizeF shape =
            orientedLike(aspectRatioOf(crop()), horizontal && vertical ? wanted : boxAtPress_.size());
        const double scale = std::max(horizontal ? wanted.width() / shape.width() : 0,
                                      vertical ? wanted.height() / shape.height() : 0);
        wanted = shape * std::min({scale, most.width() / shape.width(), most.height() / shape.height()});
    }
    wanted = wanted.boundedTo(most);
    const auto begin = [](bool dragged, double from, double towards, double length) {
        return from - (!dragged ? length / 2 : towards < from ? length : 0);
    };
    return {QPointF(begin(horizontal, anchor.x(), to.x(), wanted.width()),
                    begin(vertical, anchor.y(), to.y(), wanted.height())),
            wanted};
}

void CropTool::drag(const Pointer& pointer) {
    end_ = positionOf(pointer);
    if (state_ == State::Guiding) draggedGuides_.back().to = pointer.at;
    if (state_ == State::Sizing) {
        const QRectF next = resized(end_);
        if (std::min(next.width(), next.height()) > 8 * pointer.pixel) previewBox(next);
    }
    if (state_ == State::Moving)
        previewBox(movedInside(boxAtPress_.translated(end_ - start_), uncropped().size));
    Q_EMIT changed();
}

void CropTool::release(const Pointer& pointer) {
    // The photo follows the guides only now, so that it holds still under the hand.
    if (state_ == State::Guiding) {
        dropGuide(draggedGuides_, pointer);
        previewGuides(draggedGuides_);
    }
    if (std::exchange(state_, State::Idle) == State::Levelling && start_ != end_) {
        previewCrop([&](Step& crop) {
            crop.setNearest(
                "angle",
                std::round(100 * (crop["angle"] + std::remainder(QLineF(start_, end_).angle(), 90))) / 100);
        });
    }
    session_.commit(tr("Crop"));
    Q_EMIT changed();
}

bool CropTool::key(QKeyCombination keys) {
    if (isGuiding_ &&
        (keys == QKeyCombination(Qt::Key_Delete) || keys == QKeyCombination(Qt::Key_Backspace))) {
        std::vector<Segment> guides = guidesOf(crop());
        if (!guides.empty()) guides.pop_back();
        previewGuides(guides);
        session_.commit(tr("Remove guide"));
        return true;
    }
    const bool done = keys.key() == Qt::Key_Return || keys.key() == Qt::Key_Enter;
    if (done) isGuiding_ ? setGuiding(false) : finish();
    if (keys == QKeyCombination(Qt::Key_X)) swapSides();
    return done || keys == QKeyCombination(Qt::Key_X);
}

/// The crop retains its centre and its longer extent relative to the photo, so that trying several ratios in
/// turn does not make it ever smaller.
void CropTool::reshape(QSizeF shape) {
    const QSizeF whole(uncropped().size.width, uncropped().size.height);
    const QRectF old = box();
    const double share = std::max(old.width() / whole.width(), old.height() / whole.height());
    QRectF next({}, shape.scaled(whole * share, Qt::KeepAspectRatio));
    next.moveCenter(old.center());
    previewBox(movedInside(next, uncropped().size));
}

void CropTool::setRatio(QSizeF ratio) {
    session_.abandon();
    ratio.isEmpty() ? previewBox(box()) : reshape(ratio);
    previewCrop([&](Step& crop) { setAspectRatio(crop, ratio); });
    session_.commit(tr("Crop"));
}

void CropTool::swapSides() {
    session_.abandon();
    reshape((ratioOf(crop()) > 0 ? aspectRatioOf(crop()) : box().size()).transposed());
    session_.commit(tr("Crop"));
}

void CropTool::turn(int quarters) {
    session_.abandon();
    previewCrop([&](Step& crop) {
        crop.set("turns", (crop.whole("turns") + quarters + 4) % 4);
        const auto [roll, pitch, yaw] = anglesOf(crop);
        setAngles(crop, {roll, -quarters * yaw, quarters * pitch});
        setAspectRatio(crop, aspectRatioOf(crop).transposed());
        setFractionalBox(crop, QTransform()
                                   .translate(0.5, 0.5)
                                   .rotate(90 * quarters)
                                   .translate(-0.5, -0.5)
                                   .mapRect(fractionalBoxOf(crop)));
    });
    session_.commit(tr("Turn"));
}

void CropTool::flip(Qt::Orientation orientation) {
    const bool horizontal = orientation == Qt::Horizontal;
    const std::string_view mirroredTilt = horizontal ? "horizontal" : "vertical";
    session_.abandon();
    previewCrop([&](Step& crop) {
        crop.set("flip", !crop.isOn("flip"))
            .set("angle", 0 - crop["angle"])
            .set(mirroredTilt, 0 - crop[mirroredTilt])
            .set("turns", ((horizontal ? 4 : 6) - crop.whole("turns")) % 4);
        setFractionalBox(crop, (horizontal ? QTransform(-1, 0, 0, 1, 1, 0) : QTransform(1, 0, 0, -1, 0, 1))
                                   .mapRect(fractionalBoxOf(crop)));
    });
    session_.commit(tr("Flip"));
}

QWidget* CropTool::makeRatioBox() {
    auto* ratios = new RatioBox;
    const auto follow = [this, ratios] {
        if (!session_.isOpen()) return;
        const Size photo = session_.document().uncropped().size;
        ratios->follow(aspectRatioOf(crop()), QSizeF(photo.width, photo.height));
    };
    connect(&session_, &Session::changed, ratios, follow);
    connect(&session_, &Session::abandoned, ratios, follow);
    connect(ratios, &RatioBox::typed, this, &CropTool::setRatio);
    connect(ratios, &RatioBox::chosen, this, [this](QSizeF ratio) {
        const QRectF old = box();
        const Size whole = uncropped().size;
        setRatio(orientedLike(ratio,
                              old.width() != old.height() ? old.size() : QSizeF(whole.width, whole.height)));
        canvas_.setFocus();
    });
    connect(ratios, &RatioBox::typingEnded, &canvas_, qOverload<>(&QWidget::setFocus));
    connect(ratios, &RatioBox::failed, this, &CropTool::failed);
    return ratios;
}

QWidget* CropTool::makeBar() {
    auto* bar = new OptionsBar;
    bar->addWidget(makeRatioBox());
    bar->addButton(
        {"swap", tr("Swap width and height (X)")}, [this] { swapSides(); }, false);
    bar->addButton({"turn-left", tr("Turn left")}, [this] { turn(-1); });
    bar->addButton({"turn-right", tr("Turn right")}, [this] { turn(1); });
    bar->addButton({"flip", tr("Flip across")}, [this] { flip(Qt::Horizontal); });
    bar->addButton({"flip-vertical", tr("Flip upside down")}, [this] { flip(Qt::Vertical); });
    bar->addButton({{}, tr("Reset")}, [this] {
        session_.abandon();
        setGuiding(false);
        session_.previewNewStep(makeStep("crop"));
        session_.commit(tr("Reset crop"));
    });
    bar->addButton({{}, tr("Done")}, [this] { finish(); });
    bar->addButton({{}, tr("Cancel")}, [this] {
        setGuiding(false);
        canvas_.escape();
    });
    return bar;
}

void CropTool::paint(QPainter& painter, const ScreenMap& sourceToWidget) {
    if (isGuiding_)
        return paintGuides(painter, state_ == State::Guiding ? draggedGuides_ : guidesOf(crop()),
                           sourceToWidget);
    const QTransform toWidget = canvas_.viewport().toWidget();
    const Size size = uncropped().size;
    const QRectF cropRect = toWidget.mapRect(box());
    QPainterPath frame, outside;
    frame.addRect(cropRect);
    outside.addRect(toWidget.mapRect(QRectF(0, 0, size.width, size.height)));
    outside.addRect(cropRect);
    painter.fillPath(outside, QColor(0, 0, 0, 150));
    painter.setPen(QColor(255, 255, 255, 80));
    for (const double third : {1. / 3, 2. / 3}) {
        painter.drawLine(QLineF(cropRect.left() + third * cropRect.width(), cropRect.top(),
                                cropRect.left() + third * cropRect.width(), cropRect.bottom()));
        painter.drawLine(QLineF(cropRect.left(), cropRect.top() + third * cropRect.height(), cropRect.right(),
                                cropRect.top() + third * cropRect.height()));
    }
    if (state_ == State::Levelling) frame.addPolygon(toWidget.map(QPolygonF{start_, end_}));
    paintOutline(painter, frame);
    for (const QPointF corner :
         {cropRect.topLeft(), cropRect.topRight(), cropRect.bottomLeft(), cropRect.bottomRight()})
        paintHandle(painter, corner);
}

}  // namespace edgewise
