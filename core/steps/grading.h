#pragma once

#include <array>
#include <string_view>

namespace edgewise {

/// One of the three ranges of tones that Colour grading tints, with the keys and labels of its parameters.
struct GradingRange {
    std::string_view label, hue, strength, lightness, hueLabel, strengthLabel;
};
constexpr std::array kGradingRanges{
    GradingRange{"Shadows", "shadows-hue", "shadows-strength", "shadows-lightness", "Shadows' hue",
                 "Shadows' strength"},
    GradingRange{"Midtones", "midtones-hue", "midtones-strength", "midtones-lightness", "Midtones' hue",
                 "Midtones' strength"},
    GradingRange{"Highlights", "highlights-hue", "highlights-strength", "highlights-lightness",
                 "Highlights' hue", "Highlights' strength"}};

}  // namespace edgewise
