// A stroke is a disc swept along a polyline, its radius varying linearly along each segment. A pixel's
// coverage is a smooth step of its distance inside the nearest disc of a segment, and the greatest over all
// segments.

#include "core/image/stroke.h"

#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The brush's footprint at one point of a stroke.
struct Disc {
    Point centre;
    double radius;

    Rect bounds() const {
        return enclosing(centre - Point{radius + 1, radius + 1}, centre + Point{radius + 1, radius + 1});
    }
};

/// The disc on the segment from `a` to `b` whose centre is nearest to `point`.
Disc nearestBetween(const Disc& a, const Disc& b, Point point) {
    const Point segment = b.centre - a.centre;
    const double along = projectOntoSegment(point - a.centre, segment);
    return {a.centre + segment * along, a.radius + along * (b.radius - a.radius)};
}

/// A box around the part of the segment from `a` to `b` that can touch row `y`. It saves time on a slanted
/// segment, which fills little of its own bounding box.
Rect boundsNearRow(const Disc& a, const Disc& b, int y) {
    const Point segment = b.centre - a.centre;
    const double reach = std::max(a.radius, b.radius) + 2;
    const auto discAt = [&](double height, double ifHorizontal) {
        const double along =
            segment.y == 0 ? ifHorizontal : std::clamp((height - a.centre.y) / segment.y, 0., 1.);
        return Disc{a.centre + segment * along, reach};
    };
    return discAt(y - reach, 0).bounds() | discAt(y + reach, 1).bounds();
}

/// The stroke's discs in a picture shrunk by `shrink`, without samples that lie too close together to change
/// the outline. A single dab gives its disc twice, so that it still makes a segment.
std::vector<Disc> discsOf(const Stroke& stroke, int shrink) {
    std::vector<Disc> discs;
    for (const Stroke::Sample& sample : stroke.samples) {
        const Disc disc{sample.at * (1. / shrink),
                        std::max(stroke.width * sample.pressure / 2 / shrink, 0.75)};
        const bool isEnd = discs.empty() || &sample == &stroke.samples.back();
        if (isEnd ||
            (disc.centre - discs.back().centre).length() + std::abs(disc.radius - discs.back().radius) >
                std::max(1., disc.radius / 4)) {
            discs.push_back(disc);
        }
    }
    if (discs.size() == 1) discs.push_back(discs.front());
    return discs;
}

}  // namespace

double Stroke::distanceTo(Point point) const {
    const std::vector<Disc> discs = discsOf(*this, 1);
    double least = INFINITY;
    for (std::size_t i = 1; i < discs.size(); ++i) {
        const Disc disc = nearestBetween(discs[i - 1], discs[i], point);
        least = std::min(least, (point - disc.centre).length() - disc.radius);
    }
    return least;
}

Rect Stroke::bounds() const {
    if (samples.empty()) return {};
    Point least = samples.front().at, most = least;
    for (const Sample& sample : samples) {
        least = {std::min(least.x, sample.at.x), std::min(least.y, sample.at.y)};
        most = {std::max(most.x, sample.at.x), std::max(most.y, sample.at.y)};
    }
    return enclosing(least, most).grown(int(width / 2) + 2);
}

Hash Stroke::hash() const {
    return shapeHash().add(kind).add(colour).add(name).add(within).add(fills);
}

Hash Stroke::shapeHash() const {
    Hash hash = Hash().add(width);
    for (const Sample& sample : samples) hash.add(sample.at.x).add(sample.at.y).add(sample.pressure);
    return hash;
}

std::vector<Point> pathOf(const Stroke& stroke, int shrink) {
    std::vector<Point> path;
    for (const Disc& disc : discsOf(stroke, shrink)) path.push_back(disc.centre);
    return path;
}

Image strokeCoverage(const Stroke& stroke, Rect region, Size frame, int shrink, double softness) {
    const std::vector<Disc> discs = discsOf(stroke, shrink);
    Rect bounds;
    for (const Disc& disc : discs) bounds = bounds | disc.bounds();
    bounds = bounds & region;
    if (bounds.empty()) return {};

    Image coverage = filledImage(bounds, frame, 1, 0);
    for (std::size_t i = 1; i < discs.size(); ++i) {
        const Disc &from = discs[i - 1], &to = discs[i];
        const Rect box = (from.bounds() | to.bounds()) & bounds;
        parallelRows(box.top, box.bottom, [&](int y) {
            const Rect run = boundsNearRow(from, to, y) & box;
            for (int x = run.left; x < run.right; ++x) {
                float& covered = coverage(0, x, y);
                if (covered == 1) continue;
                const Point pixel{x + 0.5, y + 0.5};
                const Disc disc = nearestBetween(from, to, pixel);
                const Point gap = pixel - disc.centre;
                const double inside = disc.radius + 0.5 - std::sqrt(gap.x * gap.x + gap.y * gap.y);
                covered = greater(covered, smoothStep(0, float(1 + softness * disc.radius), float(inside)));
            }
        });
    }
    return coverage;
}

}  // namespace edgewise
