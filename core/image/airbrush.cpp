// A stroke is cut into short segments, and two fields are made of them. The envelope is the most that any one
// segment gives a pixel: an even stroke with round ends. The deposit is their sum, weighted so that one pass
// gives at most the envelope. The coverage is the greater of the two, so only a return to a place adds to it.

#include "core/image/airbrush.h"

#include "core/base/vectors.h"
#include "core/image/resample.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// A fade this many pixels wide still looks smooth when it is enlarged.
constexpr int kAirbrushFadePixels = 16;
/// Even a hard brush builds up with this softness, or the outline of each segment would show.
constexpr float kLeastDepositSoftness = 1.F / 3;
/// The most by which the flow changes within a segment. Larger steps show as bands.
constexpr double kFlowPerSegment = 1. / 128;
/// The most segments between two samples. It bounds the work for a sample far outside the picture.
constexpr double kMostSprayedSegments = 4096;

/// The brush at one point of a stroke, in the pixels that are rasterised.
struct Nozzle {
    Point centre;
    double radius, flow;

    Nozzle towards(const Nozzle& other, double share) const {
        return {centre + (other.centre - centre) * share, radius + (other.radius - radius) * share,
                flow + (other.flow - flow) * share};
    }
};

struct SprayedSegment {
    Nozzle from, to;
    Rect bounds;

    SprayedSegment(const Nozzle& a, const Nozzle& b) : from(a), to(b) {
        const double reach = std::max(a.radius, b.radius) + 0.5;
        const auto around = [&](Point at) {
            return enclosing(at - Point{reach, reach}, at + Point{reach, reach});
        };
        bounds = around(a.centre) | around(b.centre);
    }
};

/// The segments that touch `region`, each at most a third of a radius long. `scale` is the number of source
/// pixels to one of the region's, and `edge` the width of a hard edge.
std::vector<SprayedSegment> sprayedSegments(const Stroke& stroke, const Airbrush& brush, Rect region,
                                            int scale, double edge) {
    std::vector<SprayedSegment> segments;
    Nozzle last{};
    for (const Stroke::Sample& sample : stroke.samples) {
        const Nozzle next{
            sample.at * (1. / scale),
            std::max(stroke.width * (brush.penSize ? sample.pressure : 1) / 2 / scale, 0.75 * edge),
            brush.flow * (brush.penFlow ? sample.pressure : 1)};
        if (&sample == &stroke.samples.front()) last = next;
        const Point way = next.centre - last.centre;
        const double length = std::sqrt(way.x * way.x + way.y * way.y);
        if (&sample != &stroke.samples.back() && length <= std::max(edge, next.radius / 4)) continue;
        if (!(SprayedSegment(last, next).bounds & region).empty()) {
            const double wanted = std::max(3 * length / std::min(last.radius, next.radius),
                                           std::abs(next.flow - last.flow) / kFlowPerSegment),
                         count =
                             std::clamp(std::ceil(std::min(wanted, length / edge)), 1., kMostSprayedSegments);
            for (int i = 0; i < count; ++i) {
                SprayedSegment segment(last.towards(next, i / count), last.towards(next, (i + 1) / count));
                segment.bounds = segment.bounds & region;
                if (!segment.bounds.empty()) segments.push_back(segment);
            }
        }
        last = next;
    }
    return segments;
}

/// Adds a segment to row `y` of both fields. The pointers are to the segment's leftmost pixel.
void sprayRow(const SprayedSegment& segment, float softness, float edge, int y, float* envelope,
              float* deposit) {
    const Nozzle &from = segment.from, &to = segment.to;
    const Point way = to.centre - from.centre;
    const auto length = float(std::sqrt(way.x * way.x + way.y * way.y));
    const float perLength = length > 1e-6F ? 1 / length : 0;
    const float cosine = perLength > 0 ? float(way.x) * perLength : 1, sine = float(way.y) * perLength;
    const auto startX = float(from.centre.x - 0.5), down = float(y + 0.5 - from.centre.y);
    const auto radius = float(from.radius), widening = float(to.radius - from.radius) * perLength;
    const auto flow = float(from.flow), quickening = float(to.flow - from.flow) * perLength;
    // The deposit's weight makes the segments of one pass sum to 1 on its centre line.
    const float depositSoftness = greater(softness, kLeastDepositSoftness),
                weight = length / (float(from.radius + to.radius) * (1 - depositSoftness / 2) + length);
    const int left = segment.bounds.left, count = segment.bounds.width();
#pragma GCC ivdep
    for (int i = 0; i < count; ++i) {
        const float right = float(left + i) - startX;
        const float along = right * cosine + down * sine, across = down * cosine - right * sine;
        const float nearest = within(along, 0, length), here = radius + nearest * widening;
        const float inside = here + edge / 2 - std::sqrt(square(along - nearest) + square(across));
        const float paint = flow + nearest * quickening;
        envelope[i] = greater(envelope[i], paint * smoothStep(0, edge + softness * here, inside));
        deposit[i] += paint * weight * smoothStep(0, edge + depositSoftness * here, inside);
    }
}

}  // namespace

int airbrushOverspray(const Stroke& stroke) {
    return int(stroke.width / 2 / kAirbrushFadePixels) + 1;
}

Image airbrushCoverage(const Stroke& stroke, const Airbrush& brush, Rect region, Size frame, int shrink) {
    // A wide fade has no fine detail, so it is made small and enlarged.
    const int coarser =
        brush.penSize ? 1
                      : std::max(1, int(brush.softness * stroke.width / 2 / shrink / kAirbrushFadePixels));
    const Size grid = frame.shrunk(coarser);
    const Rect wanted = coarser == 1 ? region : region.shrunk(coarser).grown(1) & grid.rect();
    const float edge = 1 / float(coarser);
    const std::vector<SprayedSegment> segments =
        sprayedSegments(stroke, brush, wanted, shrink * coarser, edge);
    if (segments.empty()) return {};
    Rect bounds;
    for (const SprayedSegment& segment : segments) bounds = bounds | segment.bounds;
    bounds = bounds.grown(1) & wanted;  // Enlarging repeats the outermost pixels, so they must be empty.

    Image coverage = filledImage(bounds, grid, 1, 0), deposit = filledImage(bounds, grid, 1, 0);
    parallelRows(bounds.top, bounds.bottom, [&](int y) {
        vectorised([&] {
            for (const SprayedSegment& segment : segments) {
                const Rect box = segment.bounds;
                if (y >= box.top && y < box.bottom)
                    sprayRow(segment, brush.softness, edge, y, coverage.at(0, box.left, y),
                             deposit.at(0, box.left, y));
            }
            const float* sum = deposit.row(0, y).data();
            // This is near 1 - exp(-sum), as for layers of a filter, but it reaches 1.
            for (float& value : coverage.row(0, y))
                value = greater(value, 1 - square(square(greater(1 - *sum++ / 4, 0))));
        });
    });
    if (coarser == 1) return coverage;
    const Rect part = bounds.enlarged(coarser) & region;
    return part.empty() ? Image() : enlargeImage(coverage, coarser, part, frame);
}

}  // namespace edgewise
