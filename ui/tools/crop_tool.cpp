#include "ui/tools/crop_tool.h"

#include <QComboBox>
#include <QKeyEvent>
#include <QPainter>

#include "core/steps/registry.h"
#include "ui/tools/options_bar.h"
#include "ui/tools/overlay.h"

namespace edgewise {
namespace {

Step cropOf(const Document& document) {
    const auto found = std::find_if(document.steps.rbegin(), document.steps.rend(),
                                    [](const Step& step) { return step.type->frame; });
    return found == document.steps.rend() ? makeStep("crop") : *found;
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

}  // namespace

CropTool::CropTool(Session& session, const Canvas& canvas) : session_(session), canvas_(canvas) {}

QString CropTool::hint() const {
    return tr(
        "Drag the edges, or draw a new crop. Ctrl-drag along the horizon to level it. Enter shows the "
        "result.");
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
    if (!session_.goToStep("crop")) session_.previewNewStep(makeStep("crop"));
    session_.commit(tr("Add Crop"));
}

void CropTool::adjustPreview(Document& document) const {
    for (Step& step : document.steps) {
        if (step.type->frame) setShares(step, {0, 0, 1, 1}).enabled = true;
    }
}

Framing CropTool::uncropped() const {
    Document document{session_.document().source, {cropOf(session_.document())}};
    adjustPreview(document);
    return document.framing();
}

QRectF CropTool::box() const {
    const Size size = uncropped().size;
    return QTransform::fromScale(size.width, size.height).mapRect(sharesOf(cropOf(session_.document())));
}

QPointF CropTool::placeOf(const Pointer& pointer) const {
    return toQt(uncropped().toSource.inverse()(pointer.at));
}

Qt::Edges CropTool::edgesNear(const Pointer& pointer) const {
    const QPointF at = placeOf(pointer);
    const QRectF crop = box();
    const double near = 10 * pointer.pixel;
    if (!crop.adjusted(-near, -near, near, near).contains(at)) return {};
    const auto side = [&](double place, double first, double last, Qt::Edge before, Qt::Edge after) {
        return std::abs(place - first) < near  ? Qt::Edges(before)
               : std::abs(place - last) < near ? Qt::Edges(after)
                                               : Qt::Edges();
    };
    return side(at.x(), crop.left(), crop.right(), Qt::LeftEdge, Qt::RightEdge) |
           side(at.y(), crop.top(), crop.bottom(), Qt::TopEdge, Qt::BottomEdge);
}

void CropTool::previewCrop(const Session::StepChange& change) {
    Step crop = cropOf(session_.document());
    crop.enabled = true;
    change(crop);
    session_.previewNewStep(crop);
}

void CropTool::previewBox(const QRectF& box) {
    const Size size = uncropped().size;
    previewCrop([&](Step& crop) {
        setShares(crop, QTransform::fromScale(1. / size.width, 1. / size.height).mapRect(box));
    });
}

void CropTool::hover(const std::optional<Pointer>& pointer) {
    if (!pointer || state_ != State::Idle) return;
    edges_ = edgesNear(*pointer);
    overBox_ =
        box().contains(placeOf(*pointer)) && sharesOf(cropOf(session_.document())) != QRectF(0, 0, 1, 1);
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
    if (aspect_ > 0) {
        const QSizeF like = across && down ? wanted : grabbed_.size();
        const QSizeF shape = like.width() >= like.height() ? QSizeF(aspect_, 1) : QSizeF(1, aspect_);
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
    if (state_ == State::Moving) {
        const Size size = uncropped().size;
        const QPointF corner = grabbed_.topLeft() + end_ - start_;
        previewBox({QPointF(std::max(std::min(corner.x(), size.width - grabbed_.width()), 0.),
                            std::max(std::min(corner.y(), size.height - grabbed_.height()), 0.)),
                    grabbed_.size()});
    }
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

bool CropTool::key(const QKeyEvent& event) {
    const bool done = event.key() == Qt::Key_Return || event.key() == Qt::Key_Enter;
    if (done) Q_EMIT finished();
    return done;
}

void CropTool::setAspect(double aspect) {
    const Size photo = session_.document().photo().size();
    aspect_ = aspect < 0 ? double(photo.longSide()) / std::min(photo.width, photo.height) : aspect;
    if (aspect_ == 0) return;
    session_.abandon();
    const QRectF old = box();
    QRectF next({}, (old.width() >= old.height() ? QSizeF(aspect_, 1) : QSizeF(1, aspect_))
                        .scaled(old.size(), Qt::KeepAspectRatio));
    next.moveCenter(old.center());
    previewBox(next);
    session_.commit(tr("Crop"));
}

void CropTool::turn(int quarters) {
    session_.abandon();
    previewCrop([&](Step& crop) {
        crop.set("turns", (crop.whole("turns") + quarters + 4) % 4);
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
        crop.set("flip", 1 - crop["flip"])
            .set("angle", 0 - crop["angle"])
            .set("turns", ((across ? 4 : 6) - crop.whole("turns")) % 4);
        setShares(
            crop,
            (across ? QTransform(-1, 0, 0, 1, 1, 0) : QTransform(1, 0, 0, -1, 0, 1)).mapRect(sharesOf(crop)));
    });
    session_.commit(tr("Flip"));
}

QWidget* CropTool::makeBar() {
    auto* bar = new OptionsBar;
    auto* aspects = new QComboBox;
    aspects->setAccessibleName(tr("Shape"));
    aspects->addItem(tr("Any shape"), 0.);
    aspects->addItem(tr("As the photo"), -1.);
    for (const auto& [wide, tall] : {std::pair{1, 1}, {5, 4}, {4, 3}, {3, 2}, {16, 9}})
        aspects->addItem(QString("%1 : %2").arg(wide).arg(tall), double(wide) / tall);
    connect(aspects, &QComboBox::activated, this,
            [this, aspects] { setAspect(aspects->currentData().toDouble()); });
    bar->addWidget(aspects);
    bar->addButton({"turn-left", tr("Turn left")}, [this] { turn(-1); });
    bar->addButton({"turn-right", tr("Turn right")}, [this] { turn(1); });
    bar->addButton({"flip", tr("Flip across")}, [this] { flip(Qt::Horizontal); });
    bar->addButton({"flip-vertical", tr("Flip upside down")}, [this] { flip(Qt::Vertical); });
    bar->addButton({{}, tr("Reset")}, [this] {
        session_.abandon();
        session_.previewNewStep(makeStep("crop"));
        session_.commit(tr("Reset crop"));
    });
    bar->addButton({{}, tr("Done")}, [this] { Q_EMIT finished(); });
    return bar;
}

void CropTool::paint(QPainter& painter, const QTransform&) {
    const QTransform toWidget = canvas_.viewport().toWidget();
    const Size size = uncropped().size;
    const QRectF crop = toWidget.mapRect(box());
    QPainterPath frame, outside;
    frame.addRect(crop);
    outside.addRect(toWidget.mapRect(QRectF(0, 0, size.width, size.height)));
    outside.addRect(crop);
    painter.fillPath(outside, QColor(0, 0, 0, 150));
    painter.setPen(QColor(255, 255, 255, 80));
    for (const double third : {1. / 3, 2. / 3}) {
        painter.drawLine(QLineF(crop.left() + third * crop.width(), crop.top(),
                                crop.left() + third * crop.width(), crop.bottom()));
        painter.drawLine(QLineF(crop.left(), crop.top() + third * crop.height(), crop.right(),
                                crop.top() + third * crop.height()));
    }
    if (state_ == State::Levelling) frame.addPolygon(toWidget.map(QPolygonF{start_, end_}));
    paintOutline(painter, frame);
    for (const QPointF corner : {crop.topLeft(), crop.topRight(), crop.bottomLeft(), crop.bottomRight()})
        paintHandle(painter, corner);
}

}  // namespace edgewise
