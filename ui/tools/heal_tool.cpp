#include "ui/tools/heal_tool.h"

#include "core/document/registry.h"
#include "core/steps/paste.h"
#include "ui/tools/move_tool.h"
#include "ui/tools/overlay.h"

namespace edgewise {
namespace {

std::vector<Point> shifted(std::vector<Point> points, Point by) {
    for (Point& point : points) point = tidy(point + by);
    return points;
}

/// Empty unless the step's region is one polygon.
Points outlineOf(const Step& paste) {
    const std::vector<SelectionPart>& parts = paste.selection("region").parts;
    return parts.size() == 1 && isA(parts[0], "polygon") ? parts[0].points("points") : Points();
}

bool encloses(const std::vector<Point>& outline, Point point) {
    return pathThrough(outline, true).boundingRect().contains(toQt(point));
}

}  // namespace

HealTool::HealTool(Session& session) : session_(session) {
    connect(&session, &Session::opened, this, &HealTool::deactivate);
}

QString HealTool::hint() const {
    return blemish_.empty() || state_ == State::Outlining
               ? tr("Draw around a blemish, or click a small one.")
               : tr("Now drag from inside the outline to a clean place.");
}

std::optional<Step> HealTool::heal() const {
    const std::optional<Step> step = session_.currentStep();
    if (!step || !isA(*step, "paste") || step->file("source") || outlineOf(*step).empty())
        return std::nullopt;
    const Affine placement = placementOf(*step);
    return placement == Affine::shift(placement.origin) ? step : std::nullopt;
}

void HealTool::press(const Pointer& pointer) {
    start_ = pointer.at;
    step_ = StepId::None;
    if (blemish_.empty() && heal() && encloses(outlineOf(*heal()), start_)) {
        const Point offset = placementOf(*heal()).origin;
        blemish_ = shifted(outlineOf(*heal()), offset);
        start_ = start_ + offset;
        step_ = session_.currentId();
    }
    state_ = encloses(blemish_, start_) ? State::Seeking : State::Outlining;
    if (state_ == State::Outlining) blemish_ = {tidy(start_)};
}

void HealTool::drag(const Pointer& pointer) {
    if (state_ == State::Outlining) blemish_.push_back(tidy(pointer.at));
    if (state_ == State::Seeking) {
        const Point away{std::round(pointer.at.x - start_.x), std::round(pointer.at.y - start_.y)};
        const Point middle = fromQt(pathThrough(blemish_, true).boundingRect().center());
        const Step step = pasteOf({}, {{makePart("polygon").set("points", shifted(blemish_, away))}},
                                  middle + away, middle);
        if (step_ == StepId::None) step_ = session_.previewNewStep(step);
        session_.previewStep(step_, [&](Step& current) {
            current.selection("region").parts = step.selection("region").parts;
            for (const char* key : {"x", "y", "pivot-x", "pivot-y"}) current.set(key, step[key]);
        });
    }
    Q_EMIT changed();
}

void HealTool::release(const Pointer& pointer) {
    const Point radius{12 * pointer.pixel, 12 * pointer.pixel};
    const QRectF box = pathThrough(blemish_, true).boundingRect();
    if (state_ == State::Outlining && std::max(box.width(), box.height()) < 4 * pointer.pixel)
        blemish_ = ellipseIn(start_ - radius, start_ + radius);
    if (state_ == State::Seeking && step_ != StepId::None) blemish_.clear();
    state_ = State::Idle;
    session_.commit(tr("Heal"));
    Q_EMIT changed();
}

void HealTool::abandon() {
    state_ = State::Idle;
    blemish_.clear();
}

void HealTool::paint(QPainter& painter, const QTransform& sourceToWidget) {
    const bool showsStep = heal() && (blemish_.empty() || step_ != StepId::None);
    if (showsStep)
        paintOutline(painter, sourceToWidget.map(pathThrough(outlineOf(*heal()), true)), Qt::DotLine);
    if (!showsStep)
        paintOutline(painter, sourceToWidget.map(pathThrough(blemish_, state_ != State::Outlining)));
}

}  // namespace edgewise
