#pragma once

#include "core/edit/parameter.h"
#include "core/io/picture.h"

/// The filter's own parameters, which many steps offer.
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

inline Parameter shownOnlyWhen(Setting condition, Parameter parameter) {
    parameter.shownWhen = std::move(condition);
    return parameter;
}

/// A window's radius in a shrunk picture. It may be below 1.
inline double shrunkRadius(int radius, int shrink) {
    return (radius + 0.5) / shrink - 0.5;
}

/// The nearest radius that the filter takes.
inline int draftRadius(int radius, int shrink) {
    return std::max(1, int(std::lround(shrunkRadius(radius, shrink))));
}

/// A window under one shrunk pixel does less than the smallest that a draft can use: this share of it,
/// by the ratio of their variances.
inline float draftShare(int radius, int shrink) {
    return shrunkRadius(radius, shrink) >= 1 ? 1 : float(radius * (radius + 1.) / (2. * shrink * shrink));
}

}  // namespace edgewise
