#include "ui/tools/select_tool.h"

#include <QPainter>

#include "core/composite/paste_geometry.h"
#include "core/document/registry.h"
#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"
#include "core/render/renderer.h"
#include "ui/tools/gestures.h"
#include "ui/tools/gradients.h"
#include "ui/tools/overlay.h"
#include "ui/tools/tint.h"

namespace edgewise {
namespace {

using Shape = Selector::Shape;
using Mode = Selector::Mode;
using Target = Selector::Target;
using Join = SelectionPart::Join;

/// Adds the stroke of `part` to the selection's last Quick part. Its strokes are solved in turn, so
/// that each corrects those before it. Returns false if `part` must be added on its own.
bool mergeQuickPart(Selection& selection, const SelectionPart& part) {
    const auto isMatte = [](const SelectionPart& each) { return isA(each, "matte"); };
    const auto last = std::find_if_not(selection.parts.rbegin(), selection.parts.rend(), isMatte);
    if (last == selection.parts.rend() || last->type != part.type || part.strokes("strokes").empty())
        return false;
    Stroke stroke = *part.strokes("strokes").front();
    if (last->join != part.join) {
        // An Erase stroke affects only its own part, so it can replace a subtraction only if no part comes
        // before that one.
        if (!part.subtracts() || std::next(last) != selection.parts.rend()) return false;
        stroke.kind = Stroke::Kind::Erase;
    } else if (const Points& box = last->points("box"); !box.empty()) {
        const QRectF boxed = pathThrough(box, true).boundingRect();
        if (!std::ranges::all_of(stroke.samples,
                                 [&](const Stroke::Sample& each) { return boxed.contains(toQt(each.at)); }))
            return false;
    }
    last->strokes("strokes").emplace_back(std::move(stroke));
    return true;
}

/// Adds the point of `part` to a Colour part that ends the selection, so that consecutive picks share one
/// range. Returns false if `part` must be added on its own.
bool mergeColourPart(Selection& selection, const SelectionPart& part) {
    if (selection.empty() || selection.parts.back().type != part.type ||
        selection.parts.back().join != part.join)
        return false;
    Points points = selection.parts.back().points("points");
    points.push_back(part.points("points").front());
    selection.parts.back().set("points", std::move(points));
    return true;
}

QString instructionFor(Shape shape) {
    switch (shape) {
        case Shape::Object: return SelectTool::tr("Click an object, and then what is missing.");
        case Shape::Quick: return SelectTool::tr("Draw rough strokes on the object.");
        case Shape::Hair: return SelectTool::tr("Paint over hair, fur or twigs at the selection's edge.");
        case Shape::Regions: return SelectTool::tr("Click the regions that you want.");
        case Shape::Polygon: return SelectTool::tr("Click the corners of the area.");
        case Shape::Brush: return SelectTool::tr("Paint the area.");
        case Shape::Linear: return SelectTool::tr("Drag a gradient, from full to none.");
        case Shape::Radial: return SelectTool::tr("Drag a gradient, from its middle outwards.");
        case Shape::Lightness: return SelectTool::tr("Click a tone to select all like it.");
        case Shape::Colour: return SelectTool::tr("Click colours to select all like them.");
        default: return SelectTool::tr("Drag around the area.");
    }
}

}  // namespace

SelectTool::SelectTool(Session& session, Selector& selector, Tasks& tasks)
    : session_(session), selector_(selector), objects_(selector.objects()), tasks_(tasks), regions_(tasks) {
    connect(&objects_, &ObjectPicker::changed, this, &Tool::changed);
    connect(&objects_, &ObjectPicker::extentChosen, this, &SelectTool::readLastObjectAgain);
    connect(&regions_, &RegionPicker::changed, this, &Tool::changed);
    connect(&selector, &Selector::changed, this, &SelectTool::followSettings);
    connect(&session, &Session::changed, this, &SelectTool::followSettings);
}

Shape SelectTool::shape() const {
    const Shape chosen = selector_.settings().shape;
    return chosen == Shape::Object && !selector_.settings().dragsBox && !objects_.hasModel() ? Shape::Quick
                                                                                             : chosen;
}

QString SelectTool::hint() const {
    if (shape() == Shape::Hair && selector_.selectionIn(session_).empty())
        return tr("Select the subject first. The Hair brush then finds the strands at its edge.");
    if (!polygon_.empty())
        return tr(
            "Close it on the first corner, by a double click or with Enter. Backspace takes back a corner.");
    const Target target = selector_.targetIn(session_);
    const QString then = target == Target::Mask ? tr("The step acts only there.")
                         : target == Target::PastedRegion
                             ? tr("This changes what is pasted.")
                             : tr("Then drag it with Move (V), or add a step to edit just that.");
    return (dragsBox() ? tr("Drag a box around an object.") : instructionFor(shape())) + " " +
           tr("Ctrl subtracts.") + " " + then;
}

QCursor SelectTool::cursor() const {
    if (draggedHandle_ || (pointer_ && handleAt(*pointer_))) return Qt::SizeAllCursor;
    return usesBrush()                 ? Qt::BlankCursor
           : shape() == Shape::Regions ? Qt::PointingHandCursor
                                       : Qt::CrossCursor;
}

void SelectTool::activate() {
    active_ = true;
    followSettings();
}

void SelectTool::followSettings() {
    if (!active_) return;
    if (shape() != Shape::Polygon || polygonLocation_ != selector_.locationIn(session_)) polygon_.take();
    if (shape() == Shape::Regions && !session_.inGesture())
        regions_.follow(selector_.sceneIn(session_), selector_.settings().regions,
                        selector_.settings().affinity);
    if (selector_.settings().shape == Shape::Object && &selector_.focus() == &session_ && session_.isOpen() &&
        !session_.inGesture())
        objects_.prepare(selector_.sceneIn(session_));
    followPointer();
    Q_EMIT previewChanged();
    Q_EMIT changed();
}

Homography SelectTool::placement() const {
    const Target target = selector_.targetIn(session_);
    if (target == Target::PastedRegion) return placementOf(*session_.currentStep());
    return target == Target::Mask ? session_.currentPlacement() : Homography();
}

void SelectTool::previewPart(SelectionPart part) {
    const auto add = [&](Selection& selection) {
        std::tie(selection, part.join) = selector_.startOf(session_, before_, mode_);
        const bool merged = (isA(part, "quick") && mergeQuickPart(selection, part)) ||
                            (isA(part, "colour") && mergeColourPart(selection, part));
        if (!merged) selection.parts.push_back(part);
    };
    selector_.preview(session_, add, isA(part, "brush"));
}

void SelectTool::previewOutline(Points points) {
    for (Point& point : points) point = roundedPoint(point);
    previewPart(dragsBox() ? makePart("quick").set("box", points)
                           : makePart("polygon").set("points", points));
}

void SelectTool::commit(Shape way) {
    session_.commit(Selector::historyNameOf(Selector::nameOf(way)));
    Q_EMIT changed();
}

void SelectTool::closePolygon() {
    if (!polygon_.canClose()) return;
    session_.abandon();
    before_ = selector_.selectionIn(session_);
    previewOutline(polygon_.take());
    commit(Shape::Polygon);
}

void SelectTool::previewDrawn() {
    const Point first = drawn_.samples.front().at, last = drawn_.samples.back().at;
    const Strokes strokes{SharedStroke(drawn_)};
    if (shape() == Shape::Quick) previewPart(makePart("quick").set("strokes", strokes));
    if (shape() == Shape::Brush) {
        SelectionPart part = makePart("brush").set("strokes", strokes);
        selector_.settings().tip.storeIn(part);
        previewPart(part);
    }
    if (shape() == Shape::Colour) previewPart(makePart("colour").set("points", Points{last}));
    if (isGradient() && first != last)
        previewPart(shape() == Shape::Linear ? linearGradient(first, last) : radialGradient(first, last));
}

std::optional<SelectTool::Handle> SelectTool::handleAt(const Pointer& pointer) const {
    if (!isGradient()) return std::nullopt;
    const Selection selection = selector_.selectionIn(session_);

    std::optional<Handle> found;
    for (std::size_t part = 0; part < selection.parts.size(); ++part) {
        const std::vector<Point> handles = handlesOf(selection.parts[part]);
        for (std::size_t i = 0; i < handles.size(); ++i) {
            if (isWithinGrab(handles[i], pointer)) found = {part, i};
        }
    }
    return found;
}

Mode SelectTool::modeFor(const Pointer& pointer) const {
    const bool subtracts = pointer.modifiers & (Qt::ControlModifier | Qt::AltModifier) || pointer.erasing;
    const bool adds = pointer.modifiers & Qt::ShiftModifier;
    return subtracts && adds ? Mode::Intersect
           : subtracts       ? Mode::Subtract
           : adds            ? Mode::Add
                             : selector_.settings().mode;
}

void SelectTool::followPointer() {
    const bool points = shape() == Shape::Object && pointer_ && session_.isOpen() && !session_.inGesture() &&
                        !(drawing_ && hasMoved());
    objects_.hover(session_, points ? std::optional(selector_.requestFor(session_, {.on = {pointer_->at}},
                                                                         modeFor(*pointer_)))
                                    : std::nullopt);
}

void SelectTool::selectDrawnObject() {
    ObjectHint hint{.on = hasMoved() ? pointsAlong(drawn_) : Points{drawn_.samples.front().at}};
    if (hasMoved() && dragsBox()) {
        hint = {.kind = ObjectHint::Kind::Box};
        for (const Point at : outline()) hint.box = hint.box | enclosing(at, at + Point{0.5, 0.5});
    }
    selector_.selectObject(session_, hint, mode_);
}

void SelectTool::readLastObjectAgain() {
    if (!active_ || shape() != Shape::Object || !objects_.hasModel()) return;
    if (&selector_.focus() == &session_)
        selector_.selectObject(session_, {.kind = ObjectHint::Kind::Extent}, Mode::Add);
    followPointer();
}

void SelectTool::press(const Pointer& pointer) {
    selector_.setFocus(session_);
    if (polygon_.empty()) mode_ = modeFor(pointer);
    if (shape() == Shape::Polygon) {
        polygonLocation_ = selector_.locationIn(session_);
        if (polygon_.press(pointer)) closePolygon();
        Q_EMIT changed();
        return;
    }
    before_ = selector_.selectionIn(session_);
    draggedHandle_ = handleAt(pointer);
    if (draggedHandle_ || (shape() == Shape::Hair && before_.empty())) return;
    if (shape() == Shape::Regions) return regions_.pick(pointer.at, deferredAdder());
    if (shape() == Shape::Lightness) return pickLightness(pointer.at);
    drawing_ = true;
    drawn_ = {
        .kind = shape() == Shape::Hair && mode_ == Mode::Subtract ? Stroke::Kind::Erase : Stroke::Kind::Paint,
        .width = strokeWidth(selector_.settings().brushSize(), pointer.pixel),
        .samples = {sampleOf(pointer)}};
    previewDrawn();
    Q_EMIT changed();
}

/// The part is dropped if the tool has moved on to another photo, step or target since the click.
std::function<void(const SelectionPart&)> SelectTool::deferredAdder() {
    return [this, way = shape(), location = selector_.locationIn(session_)](const SelectionPart& part) {
        session_.whenIdle([=, this] {
            if (location != selector_.locationIn(session_)) return;
            session_.abandon();
            before_ = selector_.selectionIn(session_);
            previewPart(part);
            commit(way);
        });
    };
}

void SelectTool::pickLightness(Point at) {
    const Document sceneDocument = selector_.sceneIn(session_);
    const Rect around = enclosing(at, at).grown(2) & sceneDocument.photo().size().rect();
    if (around.empty()) return;
    tasks_.start(
        tr("Selecting"), Tasks::Kind::Read,
        [=, addPart = deferredAdder()](const std::stop_token& stop, const Progress&) {
            // How far the range extends on each side of the picked grey, on a scale of 0 to 1.
            constexpr double kHalfRange = 0.08;
            RenderCache cache(0);
            const Image pixels =
                Renderer(sceneDocument, cache, {stop}).input().scene().pixels(around, 1)->copy(around);
            const auto bound = [grey = cv::mean(asMat(greyImage(pixels)))[0]](double offset) {
                return std::clamp(std::round(100 * (grey + offset)) / 100, 0., 1.);
            };
            return std::bind_front(
                addPart,
                makePart("lightness").set("darkest", bound(-kHalfRange)).set("lightest", bound(kHalfRange)));
        });
}

void SelectTool::drag(const Pointer& pointer) {
    if (draggedHandle_) {
        return selector_.preview(session_, [&](Selection& selection) {
            selection = before_;
            moveHandle(selection.parts[draggedHandle_->part], draggedHandle_->index, pointer.at);
        });
    }
    polygon_.drag(pointer);
    if (!drawing_ || !extendStroke(drawn_, pointer)) return;
    previewDrawn();
    Q_EMIT changed();
}

void SelectTool::abandon() {
    drawing_ = false;
    draggedHandle_.reset();
    cancel();
}

void SelectTool::cancel() {
    polygon_.take();
    Q_EMIT changed();
}

std::vector<Point> SelectTool::outline() const {
    const Point first = drawn_.samples.front().at;
    const Point last = drawn_.samples.back().at;
    if (shape() == Shape::Ellipse) return ellipseIn(first, last);
    if (shape() == Shape::Rectangle || dragsBox()) {
        const Point a{std::round(first.x), std::round(first.y)}, b{std::round(last.x), std::round(last.y)};
        return {a, {b.x, a.y}, b, {a.x, b.y}};
    }
    std::vector<Point> points;
    points.reserve(drawn_.samples.size());
    for (const Stroke::Sample& sample : drawn_.samples) points.push_back(sample.at);
    return points;
}

void SelectTool::release(const Pointer& pointer) {
    if (std::exchange(draggedHandle_, {})) return session_.commit(tr("Move gradient"));
    drag(pointer);
    if (!std::exchange(drawing_, false)) return;
    if (shape() == Shape::Object && objects_.hasModel()) {
        selectDrawnObject();
    } else if (shape() == Shape::Hair) {
        selector_.preview(session_, [&](Selection& selection) {
            finalMatte(selection).strokes("strokes").emplace_back(drawn_);
        });
    } else if (drawsOutline() && hasMoved()) {
        previewOutline(outline());
    }
    commit(shape());
}

void SelectTool::hover(const std::optional<Pointer>& pointer) {
    pointer_ = pointer;
    polygon_.hover(pointer);
    if (shape() == Shape::Regions) regions_.hover(pointer ? std::optional(pointer->at) : std::nullopt);
    followPointer();
    Q_EMIT changed();
}

bool SelectTool::key(QKeyCombination keys) {
    if (shape() == Shape::Object) return objects_.stepExtent(keys.key());
    if (!polygon_.empty()) {
        const bool closes = keys.key() == Qt::Key_Return || keys.key() == Qt::Key_Enter,
                   takesBack = keys.key() == Qt::Key_Backspace || keys.key() == Qt::Key_Delete;
        if (closes) closePolygon();
        if (takesBack) polygon_.takeBackCorner();
        Q_EMIT changed();
        return closes || takesBack;
    }
    if (brushSizeFactor(keys.key()) == 1) return false;
    selector_.changeBrush([&](Selector::Settings& settings) {
        settings.brushSize() =
            std::clamp(settings.brushSize() * brushSizeFactor(keys.key()), kSmallestBrush, kLargestBrush);
    });
    return true;
}

void SelectTool::paint(QPainter& painter, const ScreenMap& sourceToWidget) {
    if (shape() == Shape::Regions) {
        const Size size = session_.document().framing().size;
        painter.setClipRect(sourceToWidget.resultToWidget.mapRect(QRectF(0, 0, size.width, size.height)));
        regions_.paint(painter, sourceToWidget);
        painter.setClipping(false);
    }
    objects_.paint(session_, painter, sourceToWidget);
    if (drawing_ && shape() == Shape::Hair) paintStroke(painter, drawn_, sourceToWidget);
    if (drawing_ && (drawsOutline() || shape() == Shape::Quick || shape() == Shape::Object))
        paintOutline(painter, sourceToWidget.map(pathThrough(outline(), drawsOutline())),
                     drawsOutline() ? Qt::DashLine : Qt::SolidLine);
    polygon_.paint(painter, sourceToWidget);
    if (isGradient()) {
        for (const SelectionPart& part : selector_.selectionIn(session_).parts)
            paintGradient(painter, part, sourceToWidget);
    }
    if (pointer_ && usesBrush())
        paintBrushCursor(painter, sourceToWidget.map(toQt(pointer_->at)), selector_.settings().brushSize());
}

void SelectTool::adjustPreview(Document& document) const {
    const Selection selection = selector_.selectionIn(session_);
    if (!selector_.showsTint(session_) || selection.empty()) return;
    addTint(document, selection, selector_.locationIn(session_).step, selector_.settings().display);
}

}  // namespace edgewise
