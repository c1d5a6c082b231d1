#include "core/image/distortion.h"

#include <bit>

namespace edgewise {
namespace {

/// How far decentring moves the point at `offset`. Both are in half-diagonals.
Point decentring(Point offset, Point tangential) {
    const double squared = offset.x * offset.x + offset.y * offset.y;
    // It fades far outside the picture, where it would outgrow the offset itself.
    const double fade = std::min(RadialCurve::kEnd * RadialCurve::kEnd / (squared + 1e-12), 1.);
    return (offset * (2 * (tangential.x * offset.x + tangential.y * offset.y)) + tangential * squared) * fade;
}

}  // namespace

RadialCurve::RadialCurve(const std::function<double(double)>& factor) {
    constexpr double kMostFactor = 64;  // Anything beyond comes from a damaged file.
    std::vector<double> table(kSpans + 1);
    for (int i = 0; i <= kSpans; ++i) {
        const double value = factor(kEnd * i / kSpans);
        table[i] = std::isnan(value) ? 1 : std::clamp(value, 1 / kMostFactor, kMostFactor);
        hash_.add(table[i]);
    }
    table_ = std::make_shared<const std::vector<double>>(std::move(table));
}

RadialCurve RadialCurve::invertible(const std::function<double(double)>& factor) {
    constexpr double kMostStretch = 4, kSpan = kEnd / kSpans;
    double scaled = 0;  // At the entry before. The constructor asks for them in order.
    return RadialCurve([&, given = RadialCurve(factor)](double distance) {
        if (distance == 0) return std::clamp(given(0), 1 / kMostStretch, kMostStretch);
        scaled = std::clamp(distance * given(distance), scaled + kSpan / kMostStretch,
                            scaled + kSpan * kMostStretch);
        return scaled / distance;
    });
}

double RadialCurve::operator()(double distance) const {
    if (!table_) return 1;
    const double place = distance < kEnd ? distance * (kSpans / kEnd) : kSpans;
    const int below = std::min(int(place), kSpans - 1);
    return (*table_)[below] + (place - below) * ((*table_)[below + 1] - (*table_)[below]);
}

double RadialCurve::unscaled(double scaled) const {
    if (!table_) return scaled;
    const auto scaledAt = [&](int i) { return kEnd * i / kSpans * (*table_)[i]; };
    if (!(scaled < scaledAt(kSpans))) return scaled / table_->back();
    int below = 0;
    for (int step = int(std::bit_floor(unsigned(kSpans))); step > 0; step /= 2) {
        if (below + step < kSpans && scaledAt(below + step) <= scaled) below += step;
    }
    return kEnd / kSpans * (below + (scaled - scaledAt(below)) / (scaledAt(below + 1) - scaledAt(below)));
}

Point Distortion::operator()(Point ideal) const {
    if (!scale) return ideal;
    const Point offset = (ideal - axis) * (1 / radius);
    const Point moved = offset * scale(std::sqrt(offset.x * offset.x + offset.y * offset.y));
    return axis + (tangential == Point() ? moved : moved + decentring(offset, tangential)) * radius;
}

Point Distortion::undone(Point seen) const {
    if (!scale) return seen;
    // Decentring is slight, so each round finds it about a hundred times as exactly.
    constexpr int kRounds = 4;
    Point ideal;
    for (int round = tangential == Point() ? 1 : kRounds; round > 0; --round) {
        const Point offset = (seen - axis) * (1 / radius) - decentring(ideal, tangential);
        ideal = offset * (scale.unscaled(offset.length()) / std::max(offset.length(), 1e-12));
    }
    return axis + ideal * radius;
}

Distortion Distortion::shrunk(int factor) const {
    return {axis * (1. / factor), radius / factor, scale, tangential};
}

Hash Distortion::hash() const {
    return scale ? scale.hash().add(axis.x).add(axis.y).add(radius).add(tangential.x).add(tangential.y)
                 : Hash();
}

}  // namespace edgewise
