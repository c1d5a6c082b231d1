#include "ui/tools/polygon_draft.h"

#include <QPainter>

#include "ui/tools/gestures.h"
#include "ui/tools/overlay.h"

namespace edgewise {

bool PolygonDraft::closesAt(const Pointer& pointer) const {
    return canClose() && (isWithinGrab(corners_.front(), pointer) || !isDrag(corners_.back(), pointer));
}

bool PolygonDraft::press(const Pointer& pointer) {
    hover(pointer);
    holdsCorner_ = false;
    if (closesAt(pointer)) {
        closedAt_ = pointer.at;
        return true;
    }
    holdsCorner_ = empty() ? !closedAt_ : isDrag(corners_.back(), pointer);
    if (holdsCorner_) corners_.push_back(pointer.at);
    return false;
}

void PolygonDraft::drag(const Pointer& pointer) {
    if (holdsCorner_) corners_.back() = pointer.at;
}

void PolygonDraft::hover(const std::optional<Pointer>& pointer) {
    pointer_ = pointer;
    if (closedAt_ && (!pointer || isDrag(*closedAt_, *pointer))) closedAt_.reset();
}

void PolygonDraft::takeBackCorner() {
    holdsCorner_ = false;
    if (!empty()) corners_.pop_back();
}

std::vector<Point> PolygonDraft::take() {
    holdsCorner_ = false;
    return std::exchange(corners_, {});
}

void PolygonDraft::paint(QPainter& painter, const ScreenMap& sourceToWidget) const {
    if (empty()) return;
    const bool snaps = pointer_ && canClose() && isWithinGrab(corners_.front(), *pointer_);
    std::vector<Point> line = corners_;
    if (pointer_) line.push_back(snaps ? corners_.front() : pointer_->at);
    paintOutline(painter, sourceToWidget.map(pathThrough(line, false)));
    if (line.size() > 2)
        paintOutline(painter, sourceToWidget.map(pathThrough({line.back(), line.front()}, false)),
                     Qt::DotLine);
    for (const Point corner : corners_) paintPin(painter, sourceToWidget.map(toQt(corner)));
    if (snaps) paintHandle(painter, sourceToWidget.map(toQt(corners_.front())));
}

}  // namespace edgewise
