#include "ui/tools/pick_tool.h"

#include "ui/tools/overlay.h"

namespace edgewise {

void PickTool::ask(const QString& hint, Shape shape, Callback onPicked) {
    hint_ = hint;
    shape_ = shape;
    onPicked_ = std::move(onPicked);
    Q_EMIT changed();
}

void PickTool::drag(const Pointer& pointer) {
    if (line_.empty() || shape_ == Shape::Point) return;
    line_[1] = pointer.at;
    onPicked_(line_[0], line_[1], false);
    Q_EMIT changed();
}

void PickTool::release(const Pointer&) {
    const std::vector<Point> line = std::exchange(line_, {});
    if (line.empty() || (shape_ != Shape::Point && line[0] == line[1])) return;
    onPicked_(line[0], line[1], true);
    Q_EMIT finished();
}

void PickTool::adjustPreview(Document& document) const {
    document.changeListOf(session_.currentId(), [](Steps&, Steps::iterator step) {
        if (step->type->analyse) step->enabled = false;
    });
}

void PickTool::paint(QPainter& painter, const ScreenMap& sourceToWidget) {
    if (shape_ == Shape::Line) paintOutline(painter, sourceToWidget.map(pathThrough(line_, false)));
    if (shape_ != Shape::Box || line_.empty()) return;
    const Point from = line_[0], to = line_[1];
    paintOutline(painter, sourceToWidget.map(pathThrough({from, {to.x, from.y}, to, {from.x, to.y}}, true)));
}

}  // namespace edgewise
