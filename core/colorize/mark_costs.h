#pragma once

#include "core/edit/marks.h"
#include "core/edit/step.h"
#include "core/solve/propagation/cost_field.h"

namespace edgewise {

/// What one mark can colour: close to it at a fine scale, and further off at coarser ones.
struct CostPyramid {
    static constexpr int kBinsPerStop = 4, kStops = 24;

    std::vector<CostField> parts;  ///< None if nothing is left of the mark.
    float tone = 0;                ///< The photo's grey under it.
    /// How many source pixels it gets to, for costs that rise by equal ratios.
    std::array<float, std::size_t{kStops} * kBinsPerStop> areas{};

    /// A cost near `guess` at which the area hardly grows, because colour has met an edge all round.
    float naturalLimit(float guess) const;
    std::size_t bytes() const;
};

/// The factors by which the photo is shrunk to be solved: from the one that shows it whole, by halves, to 1.
std::vector<int> solvedScales(Size photo);

/// The selection that a mark must stay in, or null.
const Selection* selectionFor(int within, const Step& step);

/// Finds the claims of a step's marks. Each is remembered by its shape alone, so that a new stroke costs only
/// its own solve, and a new colour none.
class MarkCostSolver {
public:
    enum class Going { ByGrey, ByColour };

    MarkCostSolver(const Step& step, const StepInput& input, Going going);

    Going going() const { return going_; }
    std::shared_ptr<const CostPyramid> claimsOf(const Mark& mark);
    /// Of all that the claims of these marks depend on, and of which of them share a colour.
    Hash keyOf(const std::vector<Mark>& marks) const;

private:
    struct Window {
        Rect region;
        int shrink;
    };
    Hash keyOf(const Mark& mark) const;
    /// Ever wider and coarser, up to the whole photo.
    std::vector<Window> windowsOf(const Mark& mark) const;
    std::shared_ptr<const FeatureMap> terrainOf(Window window);
    CostPyramid solve(const Mark& mark);

    const Step& step_;
    const StepInput& input_;
    Going going_;
    Strokes barriers_;
    std::vector<int> scales_;
    Hash key_;
    std::shared_ptr<const FeatureMap> whole_;
};

}  // namespace edgewise
