#pragma once

#include "core/colorize/mark_costs.h"

namespace edgewise {

/// A mark in the contest for the photo.
struct ColourSource {
    static constexpr float kFadeFrom = 0.6F, kFadeTo = 1.4F, kTraceTo = 2.4F;  ///< Of its limit.

    std::shared_ptr<const CostPyramid> claims;
    std::array<float, 3> values{};  ///< What it spreads. They fade to 0 where it gives up.
    float strength = 1;             ///< Its costs count as this many times lower,
    float limit = 1;                ///< but around this cost it gives up.
    float trace = 0;                ///< This share of its values fades more slowly.
    int within = 0;                 ///< As in Stroke.
    /// The part of its last claim that it gets to without crossing what other marks hold firmly. Elsewhere
    /// that claim counts for little. Null if it counts everywhere.
    SharedImage home;

    /// Outside this, in source pixels, it leaves a trace at most.
    Rect extent() const;
};

/// One for each mark, in their order, and without values.
std::vector<ColourSource> colourSourcesOf(const std::vector<Mark>& marks, const Step& step,
                                          const StepInput& input, MarkCostSolver& solver);

}  // namespace edgewise
