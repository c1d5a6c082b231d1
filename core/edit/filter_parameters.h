#pragma once

#include "core/edit/parameter.h"
#include "core/io/picture.h"

/// The sparse norm filter's parameters, which many steps offer, and the scaling of its radius for drafts.
namespace edgewise {

inline Parameter normParameter(double initial, Parameter::Place place = Parameter::Place::Advanced) {
    return {.key = "p",
            .label = "Edge norm (p)",
            .help = "Low values stop at every edge. Towards 2 the filter crosses edges, like a plain blur.",
            .least = 0.001,
            .most = 2,
            .initial = initial,
            .place = place};
}

inline Parameter radiusParameter(double initial, std::string_view help, double sliderEnd,
                                 double most = kLongestSide) {
    return {.key = "radius",
            .label = "Radius",
            .help = help,
            .kind = Parameter::Kind::Whole,
            .least = 1,
            .most = most,
            .initial = initial,
            .unit = "px",
            .sliderEnd = sliderEnd,
            .logarithmic = true,
            .measure = Parameter::Measure::Length};
}

inline Parameter thresholdParameter(double initial) {
    return {.key = "threshold",
            .label = "Threshold",
            .help = "Differences in tone up to this count as texture, not as an edge.",
            .least = 0.005,
            .most = 0.25,
            .initial = initial,
            .logarithmic = true,
            .place = Parameter::Place::Advanced};
}

/// Returns `parameter` with its `shownWhen` set.
inline Parameter shownOnlyWhen(Setting condition, Parameter parameter) {
    parameter.shownWhen = std::move(condition);
    return parameter;
}

/// The radius in a shrunk picture of a window that is 2 * radius + 1 source pixels wide. It may be below 1.
inline double shrunkRadius(int radius, int shrink) {
    return (radius + 0.5) / shrink - 0.5;
}

/// `shrunkRadius`, rounded to a radius that the filter accepts.
inline int draftRadius(int radius, int shrink) {
    return std::max(1, int(std::lround(shrunkRadius(radius, shrink))));
}

/// The share of the filter's effect that a draft should apply. It is below 1 where the shrunk radius is,
/// since the smallest window that a draft can use would then do too much. It is the ratio of the two windows'
/// variances.
inline float draftShare(int radius, int shrink) {
    return shrunkRadius(radius, shrink) >= 1 ? 1 : float(radius * (radius + 1.) / (2. * shrink * shrink));
}

}  // namespace edgewise
