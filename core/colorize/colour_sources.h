#pragma once

#include "core/colorize/mark_costs.h"

namespace edgewise {

/// A mark as a source of colour: its geodesic costs, the values that it spreads, and how far it spreads them.
struct ColourSource {
    /// Multiples of `limit`. The values fade to 0 between costs of kFadeFrom and kFadeTo, and their tail
    /// between kFadeFrom and kTailTo.
    static constexpr float kFadeFrom = 0.6F, kFadeTo = 1.4F, kTailTo = 2.4F;

    std::shared_ptr<const CostPyramid> costs;  ///< Shared with the cache of solved marks.
    std::array<float, 3> values{};             ///< What it spreads, such as two tints and their share.
    float strength = 1;                        ///< Its costs are divided by this when sources are weighed.
    float limit = 1;                           ///< The cost around which its values fade out.
    float tail = 0;                            ///< The share of its values that fades more slowly.
    int within = 0;                            ///< As in Stroke.
    /// The costs of its coarsest level, where it gets without crossing what other marks reach far more
    /// cheaply, and infinite elsewhere. Outside that area the level has little weight. Null if it counts
    /// everywhere.
    SharedImage connectedCost;

    /// The bounds, in source pixels, outside which only the tail of its values remains.
    Rect extent() const;
};

/// A source for each mark, in their order. The caller sets the values.
std::vector<ColourSource> colourSourcesOf(const std::vector<Mark>& marks, const Step& step,
                                          const StepInput& input, MarkCostSolver& solver);

}  // namespace edgewise
