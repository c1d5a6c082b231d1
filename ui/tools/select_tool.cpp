#include "ui/tools/select_tool.h"

#include <QPainter>

#include "core/document/registry.h"
#include "core/image/rows.h"
#include "core/steps/paste.h"
#include "ui/tools/overlay.h"

namespace edgewise {
namespace {

using Shape = Selector::Shape;
using Mode = Selector::Mode;
using Target = Selector::Target;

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

}  // namespace

SelectTool::SelectTool(Session& session, Selector& selector, Tasks& tasks)
    : session_(session), selector_(selector), regions_(tasks) {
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
    const QString how = shape() == Shape::Quick     ? tr("Draw a rough stroke on the object.")
                        : shape() == Shape::Regions ? tr("Click the regions that you want.")
                        : shape() == Shape::Brush   ? tr("Paint the area.")
                                                    : tr("Drag around the area.");
    const Target target = selector_.targetIn(session_);
    const QString then = target == Target::Mask ? tr("The step acts only there.")
                         : target == Target::PastedRegion
                             ? tr("This changes what is pasted.")
                             : tr("Then drag it with Move (V), or make it a step's mask.");
    return how + " " + tr("Ctrl subtracts.") + " " + then;
}

QCursor SelectTool::cursor() const {
    return paints() ? Qt::BlankCursor : shape() == Shape::Regions ? Qt::PointingHandCursor : Qt::CrossCursor;
}

void SelectTool::activate() {
    active_ = true;
    followSettings();
}

void SelectTool::followSettings() {
    if (!active_) return;
    if (shape() == Shape::Regions) regions_.follow(session_.source(), selector_.settings().regions);
    Q_EMIT previewChanged();
    Q_EMIT changed();
}

Affine SelectTool::toSelection() const {
    return selector_.targetIn(session_) == Target::PastedRegion
               ? placementOf(*session_.currentStep()).inverse()
               : Affine();
}

void SelectTool::previewPart(SelectionPart part) {
    part.subtracts = mode_ == Mode::Subtract;
    selector_.preview(session_, [&](Selection& selection) {
        selection = before_;
        if (mode_ == Mode::New) selection.parts.clear();
        // No mask means all of the photo, so that is what there is to subtract from.
        if (part.subtracts && selection.empty() && selector_.targetIn(session_) == Target::Mask)
            selection = selectEverything();

        // Quick strokes in a row are solved together, so that each corrects the others.
        SelectionPart* last = selection.empty() ? nullptr : &selection.parts.back();
        if (isA(part, "quick") && last && last->type == part.type && (!last->subtracts || !part.subtracts)) {
            Stroke stroke = *part.strokes("strokes").front();
            if (last->subtracts != part.subtracts) stroke.kind = Stroke::Kind::Erase;
            // Such a stroke only corrects its own part, so it may join only if there is nothing else to
            // correct.
            if (stroke.kind == Stroke::Kind::Paint || selection.parts.size() == 1)
                return last->strokes("strokes").push_back(SharedStroke(stroke));
        }
        selection.parts.push_back(part);
    });
}

void SelectTool::previewStroke() {
    const Affine mapping = toSelection();
    Stroke stroke = drawn_;
    stroke.width = strokeWidth(stroke.width, mapping.xAxis.length());
    for (Stroke::Sample& sample : stroke.samples) sample.at = tidy(mapping(sample.at));
    SelectionPart part = shape() == Shape::Quick
                             ? makePart("quick").set("reach", selector_.settings().reach)
                             : makePart("brush").set("softness", selector_.settings().softness);
    previewPart(part.set("strokes", Strokes{SharedStroke(stroke)}));
}

void SelectTool::press(const Pointer& pointer) {
    selector_.setFocus(session_);
    mode_ = pointer.modifiers & (Qt::ControlModifier | Qt::AltModifier) || pointer.erasing ? Mode::Subtract
            : pointer.modifiers & Qt::ShiftModifier                                        ? Mode::Add
                                                    : selector_.settings().mode;
    before_ = selector_.selectionIn(session_);
    if (shape() == Shape::Regions) {
        return regions_.pick(pointer.at,
                             [this, place = selector_.placeIn(session_)](const SelectionPart& part) {
                                 session_.whenAtRest([=, this] { takeRegion(place, part); });
                             });
    }
    drawing_ = true;
    drawn_ = {.width = strokeWidth(selector_.settings().size, pointer.pixel), .samples = {sampleOf(pointer)}};
    if (paints()) previewStroke();
}

/// The region arrives a moment after the click, and must not go to whatever has been chosen since.
void SelectTool::takeRegion(const Selector::Place& place, const SelectionPart& part) {
    if (place != selector_.placeIn(session_)) return;
    session_.abandon();
    before_ = selector_.selectionIn(session_);
    previewPart(part);
    session_.commit(tr("Select region"));
}

void SelectTool::drag(const Pointer& pointer) {
    if (!drawing_ || drawn_.samples.back().at == tidy(pointer.at)) return;
    drawn_.samples.push_back(sampleOf(pointer));
    if (paints()) previewStroke();
    Q_EMIT changed();
}

std::vector<Point> SelectTool::outline() const {
    const Point first = drawn_.samples.front().at;
    const Point last = drawn_.samples.back().at;
    if (shape() == Shape::Ellipse) return ellipseIn(first, last);
    if (shape() == Shape::Rectangle) {
        const Point a{std::round(first.x), std::round(first.y)}, b{std::round(last.x), std::round(last.y)};
        return {a, {b.x, a.y}, b, {a.x, b.y}};
    }
    std::vector<Point> points;
    points.reserve(drawn_.samples.size());
    for (const Stroke::Sample& sample : drawn_.samples) points.push_back(sample.at);
    return points;
}

void SelectTool::release(const Pointer& pointer) {
    drag(pointer);
    if (!std::exchange(drawing_, false)) return;
    if (!paints() && drawn_.samples.size() > 1) {
        Points points = outline();
        for (Point& point : points) point = tidy(toSelection()(point));
        previewPart(makePart("polygon").set("points", points));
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
        settings.size = std::clamp(settings.size * brushGrowth(keys.key()), 2., 300.);
    });
    return true;
}

void SelectTool::paint(QPainter& painter, const QTransform& sourceToWidget) {
    if (shape() == Shape::Regions) regions_.paint(painter, sourceToWidget);
    if (drawing_ && shape() != Shape::Brush)
        paintOutline(painter, sourceToWidget.map(pathThrough(outline(), !paints())),
                     paints() ? Qt::SolidLine : Qt::DashLine);
    if (pointer_ && paints())
        paintBrushCursor(painter, sourceToWidget.map(toQt(pointer_->at)), selector_.settings().size);
}

void SelectTool::adjustPreview(Document& document) const {
    const Selection selection = selector_.selectionIn(session_);
    if (selector_.showsTint(session_) && !selection.empty() &&
        selector_.targetIn(session_) != Target::PastedRegion)
        document.steps.push_back(tintOf(selection));
}

}  // namespace edgewise
