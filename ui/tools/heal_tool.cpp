#include "ui/tools/heal_tool.h"

#include <QPainter>
#include <QToolButton>

#include "core/document/registry.h"
#include "core/steps/heal.h"
#include "ui/tools/gestures.h"
#include "ui/tools/options_bar.h"
#include "ui/tools/overlay.h"

namespace edgewise {
namespace {

bool covers(const Values& spot, Point at) {
    return std::ranges::any_of(spot.strokes("strokes"), [&](const SharedStroke& stroke) {
        return stroke->bounds().contains(int(at.x), int(at.y)) && stroke->distanceTo(at) < 0;
    });
}

void shift(Values& spot, Point by) {
    for (SharedStroke& stroke : spot.strokes("strokes")) {
        Stroke moved = *stroke;
        for (Stroke::Sample& sample : moved.samples) sample.at = roundedPoint(sample.at + by);
        stroke = SharedStroke(std::move(moved));
    }
}

/// The width of the spot's first stroke, or 0. The tool makes spots of one stroke.
double widthOf(const Values& spot) {
    return spot.strokes("strokes").empty() ? 0 : spot.strokes("strokes").front()->width;
}

/// A source that lay clear of the spot is pushed away as that grows, or the blemish would be healed from
/// itself.
void resize(Values& spot, double width) {
    const double before = widthOf(spot), distance = offsetOf(spot).length();
    if (before == 0) return;
    for (SharedStroke& stroke : spot.strokes("strokes")) {
        Stroke resized = *stroke;
        resized.width = strokeWidth(stroke->width, width / before);
        stroke = SharedStroke(std::move(resized));
    }
    if (distance > 0 && distance < width && width > before)
        setOffset(spot, offsetOf(spot) * (std::min(width, distance * width / before) / distance));
}

/// The handle that resizes a spot. It lies on the outline, behind the start of the stroke.
struct SizeHandle {
    Point at, outwards;

    /// `pixel` is the size of a screen pixel. The spot must have a stroke.
    SizeHandle(const Values& spot, double pixel) {
        // In screen pixels. The middle of a tiny spot must stay free, for moving it.
        constexpr double kLeastDistance = 14;
        const Stroke& stroke = *spot.strokes("strokes").front();
        const Point start = stroke.samples.front().at,
                    back = start - stroke.samples[stroke.samples.size() / 2].at;
        outwards = back == Point() ? Point{1, 0} : back * (1 / back.length());
        at = start + outwards * std::max(stroke.width / 2, kLeastDistance * pixel);
    }
};

/// Draws the stroke's outline, a dotted copy at its source `offset` away, and a line that links the two.
void paintSelectedSpot(QPainter& painter, const ScreenMap& sourceToWidget, const Stroke& stroke,
                       Point offset) {
    const QPainterPath outline = outlineOf(stroke);
    paintOutline(painter, sourceToWidget.map(outline));
    if (offset == Point()) return;
    paintOutline(painter, sourceToWidget.map(outline.translated(toQt(offset))), Qt::DotLine);
    const Point from = stroke.samples.front().at, toEdge = offset * (stroke.width / 2 / offset.length());
    if (offset.length() > stroke.width)
        paintOutline(painter, sourceToWidget.map(pathThrough({from + toEdge, from + offset - toEdge}, false)),
                     Qt::DotLine);
}

}  // namespace

HealTool::HealTool(Session& session, const Canvas& canvas) : RetouchTool(session, canvas, "heal", 24) {
    connect(&session, &Session::changed, this, &HealTool::followSpots);
    connect(&canvas, &Canvas::findingsChanged, this,
            [this](const FindingsByStep& findings) { findings_ = findings; });
    connect(&canvas, &Canvas::statusChanged, this, &HealTool::followSpots);
}

void HealTool::followSpots() {
    const std::optional<Step> step = session_.currentStep();
    const bool heals = step && isA(*step, "heal");
    if (!heals && spots_.empty()) return;
    spots_ = heals ? step->list("spots") : Values::List();
    if (heals && canvas_.isCurrent() && findings_[step->id].contains("offsets")) {
        const Image& found = *std::get<SharedImage>(findings_[step->id].at("offsets"));
        for (int i = 0; i < std::ssize(spots_) && found.width() == std::ssize(spots_); ++i) {
            if (offsetOf(spots_[i]) == Point()) setOffset(spots_[i], {found(0, i, 0), found(1, i, 0)});
        }
    }
    Q_EMIT changed();
}

QString HealTool::hint() const {
    return hasSelectedSpot() ? tr("Drag the dotted outline to heal from elsewhere, or the handle to resize. "
                                  "Delete removes the spot; Shift paints over one.")
                             : tr("Click a blemish, or paint along it. [ and ] size the brush.");
}

QCursor HealTool::cursor() const {
    const std::optional<DragTarget> target =
        dragTarget_ || !pointer() ? dragTarget_ : dragTargetAt(*pointer());
    return !target                                  ? Qt::BlankCursor
           : target->part == DragTarget::Part::Size ? Qt::SizeHorCursor
                                                    : Qt::SizeAllCursor;
}

std::optional<HealTool::DragTarget> HealTool::dragTargetAt(const Pointer& pointer) const {
    if (!showsSpots_ || pointer.modifiers & Qt::ShiftModifier) return std::nullopt;
    if (hasSelectedSpot() && widthOf(spots_[selected_]) > 0 &&
        isWithinGrab(SizeHandle(spots_[selected_], pointer.pixel).at, pointer))
        return DragTarget{selected_, DragTarget::Part::Size};
    if (hasSelectedSpot() && offsetOf(spots_[selected_]) != Point() &&
        covers(spots_[selected_], pointer.at - offsetOf(spots_[selected_])))
        return DragTarget{selected_, DragTarget::Part::Source};
    for (int i = int(spots_.size()) - 1; i >= 0; --i) {
        if (covers(spots_[i], pointer.at)) return DragTarget{i, DragTarget::Part::Spot};
    }
    return std::nullopt;
}

void HealTool::selectSpot(int spot) {
    selected_ = spot;
    Q_EMIT changed();
}

void HealTool::preview(Values::List spots) {
    session_.previewStep(session_.currentId(), [&](Step& step) {
        if (isA(step, "heal")) step.set("spots", std::move(spots));
    });
}

bool HealTool::apply(Stroke stroke) {
    const StepId id = goToStep(stroke.bounds());
    session_.previewStep(id, [&](Step& step) {
        step.set("spots", spots_).addItem("spots").set("strokes", Strokes{SharedStroke(std::move(stroke))});
    });
    session_.commit(tr("Heal"));
    selectSpot(int(spots_.size()) - 1);
    return true;
}

void HealTool::press(const Pointer& pointer) {
    dragTarget_ = dragTargetAt(pointer);
    selectSpot(dragTarget_ ? dragTarget_->spot : -1);
    if (!dragTarget_) {
        // Storing the previous spot's source now keeps that spot out of the area that the release repaints.
        if (!spots_.empty()) preview(spots_);
        return RetouchTool::press(pointer);
    }
    spotsAtPress_ = spots_;
    start_ = pointer.at;
}

void HealTool::drag(const Pointer& pointer) {
    if (!dragTarget_) return RetouchTool::drag(pointer);
    if (!session_.inGesture() && !isDrag(start_, pointer)) return;
    const Point by{std::round(pointer.at.x - start_.x), std::round(pointer.at.y - start_.y)};
    Values::List spots = spotsAtPress_;
    Values& spot = spots[dragTarget_->spot];
    if (dragTarget_->part == DragTarget::Part::Size) {
        const Point outwards = SizeHandle(spot, pointer.pixel).outwards;
        resize(spot, std::max(widthOf(spot) + 2 * (by.x * outwards.x + by.y * outwards.y), kSmallestBrush));
    } else {
        dragTarget_->part == DragTarget::Part::Source ? setOffset(spot, offsetOf(spot) + by)
                                                      : shift(spot, by);
    }
    preview(std::move(spots));
}

void HealTool::release(const Pointer& pointer) {
    if (!dragTarget_) return RetouchTool::release(pointer);
    const DragTarget::Part part = std::exchange(dragTarget_, {})->part;
    session_.commit(part == DragTarget::Part::Size     ? tr("Resize spot")
                    : part == DragTarget::Part::Source ? tr("Move source")
                                                       : tr("Move spot"));
}

void HealTool::abandon() {
    dragTarget_.reset();
    RetouchTool::abandon();
}

void HealTool::deleteSelectedSpot() {
    session_.abandon();
    if (!hasSelectedSpot()) return;
    Values::List spots = spots_;
    spots.erase(spots.begin() + std::exchange(selected_, -1));
    preview(std::move(spots));
    session_.commit(tr("Delete spot"));
}

bool HealTool::key(QKeyCombination keys) {
    const bool deletes = hasSelectedSpot() && (keys == QKeyCombination(Qt::Key_Delete) ||
                                               keys == QKeyCombination(Qt::Key_Backspace));
    if (deletes) deleteSelectedSpot();
    return deletes || RetouchTool::key(keys);
}

void HealTool::paint(QPainter& painter, const ScreenMap& sourceToWidget) {
    // The markers are hidden while the pointer is off the photo, so that the result can be judged.
    for (int i = 0; i < std::ssize(spots_) && showsSpots_ && (pointer() || dragTarget_); ++i) {
        for (const SharedStroke& stroke : spots_[i].strokes("strokes")) {
            if (i == selected_) {
                paintSelectedSpot(painter, sourceToWidget, *stroke, offsetOf(spots_[i]));
            } else {
                paintPin(painter, sourceToWidget.map(toQt(stroke->samples.front().at)));
            }
        }
    }
    if (showsSpots_ && pointer() && hasSelectedSpot() && widthOf(spots_[selected_]) > 0)
        paintHandle(painter, sourceToWidget.map(toQt(SizeHandle(spots_[selected_], pointer()->pixel).at)));
    RetouchTool::paint(painter, sourceToWidget);
}

void HealTool::addSpotSizeControl(OptionsBar& bar) {
    const auto set = [this](double width) {
        if (!hasSelectedSpot()) return;
        Values::List spots = spots_;
        resize(spots[selected_], width);
        preview(std::move(spots));
    };
    ParameterControl* control = bar.addControl({.key = "spot-size",
                                                .label = "Spot size",
                                                .help = "The chosen spot's width in the photo.",
                                                .kind = Parameter::Kind::Whole,
                                                .least = kSmallestBrush,
                                                .most = kWidestStroke,
                                                .initial = 24,
                                                .unit = "px",
                                                .logarithmic = true},
                                               set);
    control->commitTo(session_);
    control->setEnabled(false);
    connect(this, &Tool::changed, control, [=, this] {
        control->setEnabled(hasSelectedSpot());
        if (hasSelectedSpot()) control->setValue(control->parameter().nearest(widthOf(spots_[selected_])));
    });
}

QWidget* HealTool::makeBar() {
    auto* bar = new OptionsBar;
    addSizeControl(*bar);
    addSpotSizeControl(*bar);
    QToolButton* remove = bar->addButton({"remove", tr("Delete spot")}, [this] { deleteSelectedSpot(); });
    const auto show = [this](bool on) {
        showsSpots_ = on;
        selectSpot(-1);
    };
    bar->addToggle("eye", tr("Show the spots"), show)->setChecked(true);
    remove->setEnabled(false);
    connect(this, &Tool::changed, remove, [=, this] { remove->setEnabled(hasSelectedSpot()); });
    return bar;
}

}  // namespace edgewise
