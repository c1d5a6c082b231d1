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

namespace edgewise {
namespace {

using Shape = Selector::Shape;
using Mode = Selector::Mode;
using Target = Selector::Target;
using Join = SelectionPart::Join;

/// The selection is shown by a step that only previews know, so it is as exact as any mask at any zoom.
Step tintOf(const Selection& selection) {
    const auto analyse = [](const Step&, const StepInput&) -> Operation {
        return {.render = [](const StepInput& input, Rect region, int shrink) {
            constexpr Rgb kTint{0.1F, 0.55F, 1};
            Image tinted = input.pixels(region, shrink)->copy(region);
            parallelRows(region.top, region.bottom, [&](int y) {
                for (int c = 0; c < 3; ++c) {
                    for (float& value : tinted.row(c, y)) value = 0.5F * (lesser(value, 1) + kTint[c]);
                }
            });
            return tinted;
        }};
    };
    static const StepType kTintType{.key = "tint", .analyse = analyse};
    Step step(kTintType);
    step.mask = selection;
    return step;
}

/// Quick strokes in a row are solved together, so that each corrects the others. False if `part` must stand
/// alone.
bool joinQuick(Selection& selection, const SelectionPart& part) {
    const auto isMatte = [](const SelectionPart& each) { return isA(each, "matte"); };
    const auto last = std::find_if_not(selection.parts.rbegin(), selection.parts.rend(), isMatte);
    if (last == selection.parts.rend() || last->type != part.type || part.strokes("strokes").empty())
        return false;
    Stroke stroke = *part.strokes("strokes").front();
    if (last->join != part.join) {
        // Such a stroke only corrects its own part, so it may join only if there is nothing else to correct.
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

/// Colours that are picked in a row share one range.
bool joinColour(Selection& selection, const SelectionPart& part) {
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
        case Shape::Quick: return SelectTool::tr("Draw rough strokes on the object.");
        case Shape::Subject: return SelectTool::tr("Drag a box around the subject.");
        case Shape::Hair: return SelectTool::tr("Paint over hair, fur or twigs at the selection's edge.");
        case Shape::Regions: return SelectTool::tr("Click the regions that you want.");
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
    : session_(session), selector_(selector), tasks_(tasks), regions_(tasks) {
    connect(&regions_, &RegionPicker::changed, this, &Tool::changed);
    connect(&selector, &Selector::changed, this, &SelectTool::followSettings);
    connect(&session, &Session::changed, this, &SelectTool::followSettings);
}

Shape SelectTool::shape() const {
    // The regions are this photo's, not those of a pasted one.
    const Shape chosen = selector_.settings().shape;
    return chosen == Shape::Regions && selector_.targetIn(session_) == Target::PastedRegion ? Shape::Brush
                                                                                            : chosen;
}

QString SelectTool::hint() const {
    if (shape() == Shape::Hair && selector_.selectionIn(session_).empty())
        return tr("Select the subject first. The Hair brush then finds the strands at its edge.");
    const Target target = selector_.targetIn(session_);
    const QString then = target == Target::Mask ? tr("The step acts only there.")
                         : target == Target::PastedRegion
                             ? tr("This changes what is pasted.")
                             : tr("Then drag it with Move (V), or make it a step's mask.");
    return instructionFor(shape()) + " " + tr("Ctrl subtracts.") + " " + then;
}

QCursor SelectTool::cursor() const {
    if (held_ || (pointer_ && handleAt(*pointer_))) return Qt::SizeAllCursor;
    return paints() ? Qt::BlankCursor : shape() == Shape::Regions ? Qt::PointingHandCursor : Qt::CrossCursor;
}

void SelectTool::activate() {
    active_ = true;
    followSettings();
}

void SelectTool::followSettings() {
    if (!active_) return;
    if (shape() == Shape::Regions && !session_.inGesture())
        regions_.follow(scene(), selector_.settings().regions);
    Q_EMIT previewChanged();
    Q_EMIT changed();
}

Document SelectTool::scene() const {
    const Selector::Place place = selector_.placeIn(session_);
    const Source pasted =
        place.target == Target::PastedRegion ? session_.currentStep()->file("source") : Source();
    return pasted ? Document{pasted} : session_.document().scene(place.step);
}

Affine SelectTool::toSelection() const {
    return selector_.targetIn(session_) == Target::PastedRegion
               ? placementOf(*session_.currentStep()).inverse()
               : Affine();
}

void SelectTool::previewPart(SelectionPart part) {
    selector_.preview(session_, [&](Selection& selection) {
        selection = before_;
        if (mode_ == Mode::New) selection.parts.clear();
        if (mode_ == Mode::Subtract) part.join = Join::Subtract;
        if (mode_ == Mode::Intersect && !selection.empty()) part.join = Join::Intersect;
        // No mask means all of the photo, so that is what there is to subtract from.
        if (part.subtracts() && selection.empty() && selector_.targetIn(session_) == Target::Mask)
            selection = selectEverything();
        const bool joined = (isA(part, "quick") && joinQuick(selection, part)) ||
                            (isA(part, "colour") && joinColour(selection, part));
        if (!joined) selection.parts.push_back(part);
    });
}

Stroke SelectTool::strokeInSelection() const {
    const Affine mapping = toSelection();
    Stroke stroke = drawn_;
    stroke.width = strokeWidth(stroke.width, mapping.xAxis.length());
    for (Stroke::Sample& sample : stroke.samples) sample.at = tidy(mapping(sample.at));
    return stroke;
}

void SelectTool::previewDrawn() {
    const Stroke stroke = strokeInSelection();
    const Point first = stroke.samples.front().at, last = stroke.samples.back().at;
    const Strokes strokes{SharedStroke(stroke)};
    if (shape() == Shape::Quick) previewPart(makePart("quick").set("strokes", strokes));
    if (shape() == Shape::Brush)
        previewPart(makePart("brush").set("strokes", strokes).set("softness", selector_.settings().softness));
    if (shape() == Shape::Colour) previewPart(makePart("colour").set("points", Points{last}));
    if (isGradient() && first != last)
        previewPart(shape() == Shape::Linear ? linearGradient(first, last) : radialGradient(first, last));
}

std::optional<SelectTool::Handle> SelectTool::handleAt(const Pointer& pointer) const {
    constexpr double kGrasp = 9;  // On the screen.
    if (!isGradient()) return std::nullopt;
    const Selection selection = selector_.selectionIn(session_);
    const Affine toPhoto = toSelection().inverse();
    std::optional<Handle> found;
    for (std::size_t part = 0; part < selection.parts.size(); ++part) {
        const std::vector<Point> handles = handlesOf(selection.parts[part]);
        for (std::size_t i = 0; i < handles.size(); ++i) {
            if ((toPhoto(handles[i]) - pointer.at).length() < kGrasp * pointer.pixel) found = {part, i};
        }
    }
    return found;
}

void SelectTool::press(const Pointer& pointer) {
    selector_.setFocus(session_);
    const bool subtracts = pointer.modifiers & (Qt::ControlModifier | Qt::AltModifier) || pointer.erasing;
    const bool adds = pointer.modifiers & Qt::ShiftModifier;
    mode_ = subtracts && adds ? Mode::Intersect
            : subtracts       ? Mode::Subtract
            : adds            ? Mode::Add
                              : selector_.settings().mode;
    before_ = selector_.selectionIn(session_);
    held_ = handleAt(pointer);
    if (held_ || (shape() == Shape::Hair && before_.empty())) return;
    if (shape() == Shape::Regions) return regions_.pick(pointer.at, takeLater());
    if (shape() == Shape::Lightness) return pickLightness(toSelection()(pointer.at));
    drawing_ = true;
    drawn_ = {
        .kind = shape() == Shape::Hair && mode_ == Mode::Subtract ? Stroke::Kind::Erase : Stroke::Kind::Paint,
        .width = strokeWidth(selector_.settings().brushSize(), pointer.pixel),
        .samples = {sampleOf(pointer)}};
    previewDrawn();
    Q_EMIT changed();
}

/// It must not go to whatever has been chosen since the click.
std::function<void(const SelectionPart&)> SelectTool::takeLater() {
    return [this, place = selector_.placeIn(session_)](const SelectionPart& part) {
        session_.whenAtRest([=, this] {
            if (place != selector_.placeIn(session_)) return;
            session_.abandon();
            before_ = selector_.selectionIn(session_);
            previewPart(part);
            session_.commit(tr("Select"));
        });
    };
}

void SelectTool::pickLightness(Point at) {
    const Document seen = scene();
    const Rect around = enclosing(at, at).grown(2) & seen.photo().size().rect();
    if (around.empty()) return;
    tasks_.start(
        tr("Selecting"), Tasks::Kind::Read,
        [=, take = takeLater()](const std::stop_token& stop, const Progress&) {
            constexpr double kHalfRange = 0.08;
            RenderCache cache(0);
            const Image pixels =
                Renderer(seen, cache, {stop}).input().scene().pixels(around, 1)->copy(around);
            const auto bound = [grey = cv::mean(asMat(greyImage(pixels)))[0]](double offset) {
                return std::clamp(std::round(100 * (grey + offset)) / 100, 0., 1.);
            };
            return std::bind_front(
                take,
                makePart("lightness").set("darkest", bound(-kHalfRange)).set("lightest", bound(kHalfRange)));
        });
}

void SelectTool::drag(const Pointer& pointer) {
    if (held_) {
        return selector_.preview(session_, [&](Selection& selection) {
            selection = before_;
            moveHandle(selection.parts[held_->part], held_->index, toSelection()(pointer.at));
        });
    }
    if (!drawing_ || drawn_.samples.back().at == tidy(pointer.at)) return;
    drawn_.samples.push_back(sampleOf(pointer));
    previewDrawn();
    Q_EMIT changed();
}

void SelectTool::abandon() {
    drawing_ = false;
    held_.reset();
}

std::vector<Point> SelectTool::outline() const {
    const Point first = drawn_.samples.front().at;
    const Point last = drawn_.samples.back().at;
    if (shape() == Shape::Ellipse) return ellipseIn(first, last);
    if (shape() == Shape::Rectangle || shape() == Shape::Subject) {
        const Point a{std::round(first.x), std::round(first.y)}, b{std::round(last.x), std::round(last.y)};
        return {a, {b.x, a.y}, b, {a.x, b.y}};
    }
    std::vector<Point> points;
    points.reserve(drawn_.samples.size());
    for (const Stroke::Sample& sample : drawn_.samples) points.push_back(sample.at);
    return points;
}

void SelectTool::release(const Pointer& pointer) {
    if (std::exchange(held_, {})) return session_.commit(tr("Move gradient"));
    drag(pointer);
    if (!std::exchange(drawing_, false)) return;
    if (shape() == Shape::Hair) {
        selector_.preview(session_, [&](Selection& selection) {
            finalMatte(selection).strokes("strokes").emplace_back(strokeInSelection());
        });
    } else if (outlines() && drawn_.samples.size() > 1) {
        Points points = outline();
        for (Point& point : points) point = tidy(toSelection()(point));
        previewPart(shape() == Shape::Subject ? makePart("quick").set("box", points)
                                              : makePart("polygon").set("points", points));
    }
    session_.commit(tr("Select"));
    Q_EMIT changed();
}

void SelectTool::hover(const std::optional<Pointer>& pointer) {
    pointer_ = pointer;
    if (shape() == Shape::Regions) regions_.hover(pointer ? std::optional(pointer->at) : std::nullopt);
    Q_EMIT changed();
}

bool SelectTool::key(QKeyCombination keys) {
    if (brushGrowth(keys.key()) == 1) return false;
    selector_.change([&](Selector::Settings& settings) {
        settings.brushSize() =
            std::clamp(settings.brushSize() * brushGrowth(keys.key()), kSmallestBrush, kLargestBrush);
    });
    return true;
}

void SelectTool::paint(QPainter& painter, const QTransform& sourceToWidget) {
    if (shape() == Shape::Regions) regions_.paint(painter, sourceToWidget);
    if (drawing_ && shape() == Shape::Hair) paintStroke(painter, drawn_, sourceToWidget);
    if (drawing_ && (outlines() || shape() == Shape::Quick))
        paintOutline(painter, sourceToWidget.map(pathThrough(outline(), outlines())),
                     outlines() ? Qt::DashLine : Qt::SolidLine);
    if (isGradient()) {
        for (const SelectionPart& part : selector_.selectionIn(session_).parts)
            paintGradient(painter, part, toQt(toSelection().inverse()) * sourceToWidget);
    }
    if (pointer_ && paints())
        paintBrushCursor(painter, sourceToWidget.map(toQt(pointer_->at)), selector_.settings().brushSize());
}

void SelectTool::adjustPreview(Document& document) const {
    const Selection selection = selector_.selectionIn(session_);
    if (!selector_.showsTint(session_) || selection.empty()) return;
    // It must see the same scene as the mask's own step.
    Steps& steps = document.steps;
    const auto own = std::ranges::find(steps, selector_.placeIn(session_).step, &Step::id);
    steps.insert(std::find_if(own, steps.end(),
                              [](const Step& step) { return step.isRendered() && step.type->changesScene; }),
                 tintOf(selection));
}

}  // namespace edgewise
