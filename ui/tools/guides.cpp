#include "ui/tools/guides.h"

#include <QPainter>

#include "ui/tools/overlay.h"

namespace edgewise {

void takeGuide(std::vector<Segment>& guides, const Pointer& pointer) {
    constexpr double kGrip = 10;  // In screen pixels.
    const auto isHeld = [&](Point end) { return (end - pointer.at).length() < kGrip * pointer.pixel; };
    const auto held =
        std::ranges::find_if(guides, [&](Segment guide) { return isHeld(guide.from) || isHeld(guide.to); });
    Segment drawn{pointer.at, pointer.at};
    if (held != guides.end()) {
        drawn = isHeld(held->to) ? *held : Segment{held->to, held->from};
        guides.erase(held);
    }
    guides.push_back(drawn);
}

void dropGuide(std::vector<Segment>& guides, const Pointer& pointer) {
    constexpr double kShortest = 16;  // In screen pixels.
    // Two vertical and two horizontal ones say all there is to say. A further one replaces the oldest.
    constexpr std::size_t kMostGuides = 4;
    if ((guides.back().to - guides.back().from).length() < kShortest * pointer.pixel) guides.pop_back();
    if (guides.size() > kMostGuides) guides.erase(guides.begin());
}

void paintGuides(QPainter& painter, const std::vector<Segment>& guides, const ScreenMap& sourceToWidget) {
    for (const Segment& guide : guides) {
        const QPointF from = sourceToWidget.map(toQt(guide.from)), to = sourceToWidget.map(toQt(guide.to));
        const QPainterPath line = pathThrough({fromQt(from), fromQt(to)}, false);
        painter.strokePath(line, QPen(QColor(0, 0, 0, 190), 4));
        painter.strokePath(line, QPen(QColor(255, 214, 64), 2));  // Yellow, since walls are often white.
        for (const QPointF end : {from, to}) paintHandle(painter, end);
    }
}

}  // namespace edgewise
