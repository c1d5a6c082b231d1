#include "ui/tools/crop_tool.h"

#include <QPainter>

#include "core/document/registry.h"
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

QSizeF termsOf(const Step& crop) {
    return {crop["ratio-width"], crop["ratio-height"]};
}

Step& setTerms(Step& crop, QSizeF ratio) {
    return crop.set("ratio-width", ratio.width()).set("ratio-height", ratio.height());
}

/// `ratio` upright or on its side, as `shape` is. A square counts as on its side.
QSizeF turnedLike(QSizeF ratio, QSizeF shape) {
    return (ratio.width() >= ratio.height()) == (shape.width() >= shape.height()) ? ratio
                                                                                  : ratio.transposed();
}

QRectF sharesOf(const Step& crop) {
    return QRectF(QPointF(crop["left"], crop["top"]), QPointF(crop["right"], crop["bottom"])).normalized();
}

Step& setShares(Step& crop, const QRectF& shares) {
    return crop.setNearest("left", shares.left())
        .setNearest("top", shares.top())
        .setNearest("right", shares.right())
        .setNearest("bottom", shares.bottom());
}

QRectF movedInside(QRectF box, Size size) {
    box.moveTo(std::max(std::min(box.left(), size.width - box.width()), 0.),
               std::max(std::min(box.top(), size.height - box.height()), 0.));
    return box;
}

}  // namespace

CropTool::CropTool(Session& session, Canvas& canvas) : session_(session), canvas_(canvas) {}

QString CropTool::hint() const {
    return tr(
        "Drag the edges or a new crop. Ctrl-drag along the horizon to level it. Enter keeps it, Esc "
        "cancels.");
}

QCursor CropTool::cursor() const {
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

/// It is an edit like any other, so undo brings the cancelled crop back.
void CropTool::cancel() {
    if (cropBefore_) session_.previewNewStep(*cropBefore_);
    const auto restore = [this](Document& document) {
        if (!cropBefore_) std::erase_if(document.steps, std::mem_fn(&Step::crops));
    };
    session_.preview(restore, currentBefore_);
    session_.commit(tr("Cancel crop"));
    finish();
}

void CropTool::finish() {
    canvas_.setFocus();  // A ratio that is being typed counts.
    Q_EMIT finished();
}

Step CropTool::crop() const {
    return cropOf(session_.document()).value_or(makeStep("crop"));
}

void CropTool::adjustPreview(Document& document) const {
    for (Step& step : document.steps) {
        if (step.crops()) setTerms(setShares(step, {0, 0, 1, 1}), {0, 0}).enabled = true;
    }
}

Framing CropTool::uncropped() const {
    Document document{session_.source(), {crop()}};
    adjustPreview(document);
    return document.framing();
}

QRectF CropTool::box() const {
    const Rect kept = cropBoxOf(crop(), session_.source()->picture.size()).kept;
    return QRect(kept.left, kept.top, kept.width(), kept.height());
}

QPointF CropTool::placeOf(const Pointer& pointer) const {
    return toQt(uncropped().toSource.inverse()(pointer.at));
}

Qt::Edges CropTool::edgesNear(const Pointer& pointer) const {
    const QPointF at = placeOf(pointer);
    const QRectF kept = box();
    const double near = 10 * pointer.pixel;
    if (!kept.adjusted(-near, -near, near, near).contains(at)) return {};
    const auto side = [&](double place, double first, double last, Qt::Edge before, Qt::Edge after) {
        return std::abs(place - first) < near  ? Qt::Edges(before)
               : std::abs(place - last) < near ? Qt::Edges(after)
                                               : Qt::Edges();
    };
    return side(at.x(), kept.left(), kept.right(), Qt::LeftEdge, Qt::RightEdge) |
           side(at.y(), kept.top(), kept.bottom(), Qt::TopEdge, Qt::BottomEdge);
}

void CropTool::previewCrop(const Session::StepChange& change) {
    Step next = crop();
    next.enabled = true;
    change(next);
    session_.previewNewStep(next);
    Q_EMIT mended();
}

void CropTool::previewBox(const QRectF& box) {
    const Size size = uncropped().size;
    previewCrop([&](Step& crop) {
        setShares(crop, QTransform::fromScale(1. / size.width, 1. / size.height).mapRect(box));
        setTerms(crop, turnedLike(termsOf(crop), box.size()));
    });
}

void CropTool::hover(const std::optional<Pointer>& pointer) {
    if (!pointer || state_ != State::Idle) return;
    edges_ = edgesNear(*pointer);
    overBox_ = box().contains(placeOf(*pointer)) && sharesOf(crop()) != QRectF(0, 0, 1, 1);
}

void CropTool::press(const Pointer& pointer) {
    hover(pointer);
    start_ = end_ = placeOf(pointer);
    grabbed_ = box();
    state_ = pointer.modifiers & Qt::ControlModifier ? State::Levelling
             : !edges_ && overBox_                   ? State::Moving
                                                     : State::Sizing;
    if (state_ != State::Sizing || edges_) return;
    const Size size = uncropped().size;
    grabbed_ = QRectF(std::clamp(start_.x(), 0., double(size.width)),
                      std::clamp(start_.y(), 0., double(size.height)), 0, 0);
    edges_ = Qt::RightEdge | Qt::BottomEdge;
}

/// The side opposite the one in hand stays; with a fixed aspect and only one edge in hand, the middle of the
/// others does.
QRectF CropTool::resized(QPointF to) const {
    const Size size = uncropped().size;
    const bool across = edges_.testAnyFlags(Qt::LeftEdge | Qt::RightEdge),
               down = edges_.testAnyFlags(Qt::TopEdge | Qt::BottomEdge);
    const QPointF anchor(!across                 ? grabbed_.center().x()
                         : edges_ & Qt::LeftEdge ? grabbed_.right()
                                                 : grabbed_.left(),
                         !down                  ? grabbed_.center().y()
                         : edges_ & Qt::TopEdge ? grabbed_.bottom()
                                                : grabbed_.top());
    const auto room = [](bool held, double from, double towards, int length) {
        return !held ? 2 * std::min(from, length - from) : towards < from ? from : length - from;
    };
    const QSizeF most(room(across, anchor.x(), to.x(), size.width),
                      room(down, anchor.y(), to.y(), size.height));
    QSizeF wanted(across ? std::abs(to.x() - anchor.x()) : grabbed_.width(),
                  down ? std::abs(to.y() - anchor.y()) : grabbed_.height());
    if (ratioOf(crop()) > 0) {
        const QSizeF shape = turnedLike(termsOf(crop()), across && down ? wanted : grabbed_.size());
        const double scale = std::max(across ? wanted.width() / shape.width() : 0,
                                      down ? wanted.height() / shape.height() : 0);
        wanted = shape * std::min({scale, most.width() / shape.width(), most.height() / shape.height()});
    }
    wanted = wanted.boundedTo(most);
    const auto begin = [](bool held, double from, double towards, double length) {
        return from - (!held ? length / 2 : towards < from ? length : 0);
    };
    return {QPointF(begin(across, anchor.x(), to.x(), wanted.width()),
                    begin(down, anchor.y(), to.y(), wanted.height())),
            wanted};
}

void CropTool::drag(const Pointer& pointer) {
    end_ = placeOf(pointer);
    if (state_ == State::Sizing) {
        const QRectF next = resized(end_);
        if (std::min(next.width(), next.height()) > 8 * pointer.pixel) previewBox(next);
    }
    if (state_ == State::Moving)
        previewBox(movedInside(grabbed_.translated(end_ - start_), uncropped().size));
    Q_EMIT changed();
}

void CropTool::release(const Pointer&) {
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
    const bool done = keys.key() == Qt::Key_Return || keys.key() == Qt::Key_Enter;
    if (done) finish();
    if (keys == QKeyCombination(Qt::Key_X)) swapSides();
    return done || keys == QKeyCombination(Qt::Key_X);
}

/// The crop keeps its middle and its share of the photo, so that trying ratios in turn does not wear it down.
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
    previewCrop([&](Step& crop) { setTerms(crop, ratio); });
    session_.commit(tr("Crop"));
}

void CropTool::swapSides() {
    session_.abandon();
    reshape((ratioOf(crop()) > 0 ? termsOf(crop()) : box().size()).transposed());
    session_.commit(tr("Crop"));
}

void CropTool::turn(int quarters) {
    session_.abandon();
    previewCrop([&](Step& crop) {
        crop.set("turns", (crop.whole("turns") + quarters + 4) % 4);
        setTerms(crop, termsOf(crop).transposed());
        setShares(crop, QTransform()
                            .translate(0.5, 0.5)
                            .rotate(90 * quarters)
                            .translate(-0.5, -0.5)
                            .mapRect(sharesOf(crop)));
    });
    session_.commit(tr("Turn"));
}

void CropTool::flip(Qt::Orientation orientation) {
    const bool across = orientation == Qt::Horizontal;
    session_.abandon();
    previewCrop([&](Step& crop) {
        crop.set("flip", !crop.isOn("flip"))
            .set("angle", 0 - crop["angle"])
            .set("turns", ((across ? 4 : 6) - crop.whole("turns")) % 4);
        setShares(
            crop,
            (across ? QTransform(-1, 0, 0, 1, 1, 0) : QTransform(1, 0, 0, -1, 0, 1)).mapRect(sharesOf(crop)));
    });
    session_.commit(tr("Flip"));
}

QWidget* CropTool::makeRatioBox() {
    auto* ratios = new RatioBox;
    const auto follow = [this, ratios] {
        if (!session_.isOpen()) return;
        const Size photo = session_.source()->picture.size();
        ratios->follow(termsOf(crop()), QSizeF(photo.width, photo.height));
    };
    connect(&session_, &Session::changed, ratios, follow);
    connect(&session_, &Session::abandoned, ratios, follow);
    connect(ratios, &RatioBox::typed, this, &CropTool::setRatio);
    connect(ratios, &RatioBox::chosen, this, [this](QSizeF ratio) {
        const QRectF old = box();
        const Size whole = uncropped().size;
        setRatio(
            turnedLike(ratio, old.width() != old.height() ? old.size() : QSizeF(whole.width, whole.height)));
        canvas_.setFocus();
    });
    connect(ratios, &RatioBox::left, &canvas_, qOverload<>(&QWidget::setFocus));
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
        session_.previewNewStep(makeStep("crop"));
        session_.commit(tr("Reset crop"));
    });
    bar->addButton({{}, tr("Done")}, [this] { finish(); });
    bar->addButton({{}, tr("Cancel")}, [this] { canvas_.escape(); });
    return bar;
}

void CropTool::paint(QPainter& painter, const QTransform&) {
    const QTransform toWidget = canvas_.viewport().toWidget();
    const Size size = uncropped().size;
    const QRectF kept = toWidget.mapRect(box());
    QPainterPath frame, outside;
    frame.addRect(kept);
    outside.addRect(toWidget.mapRect(QRectF(0, 0, size.width, size.height)));
    outside.addRect(kept);
    painter.fillPath(outside, QColor(0, 0, 0, 150));
    painter.setPen(QColor(255, 255, 255, 80));
    for (const double third : {1. / 3, 2. / 3}) {
        painter.drawLine(QLineF(kept.left() + third * kept.width(), kept.top(),
                                kept.left() + third * kept.width(), kept.bottom()));
        painter.drawLine(QLineF(kept.left(), kept.top() + third * kept.height(), kept.right(),
                                kept.top() + third * kept.height()));
    }
    if (state_ == State::Levelling) frame.addPolygon(toWidget.map(QPolygonF{start_, end_}));
    paintOutline(painter, frame);
    for (const QPointF corner : {kept.topLeft(), kept.topRight(), kept.bottomLeft(), kept.bottomRight()})
        paintHandle(painter, corner);
}

}  // namespace edgewise
