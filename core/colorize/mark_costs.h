#pragma once

#include "core/edit/marks.h"
#include "core/edit/step.h"
#include "core/solve/propagation/cost_field.h"

namespace edgewise {

/// The geodesic costs from one mark: close to it at a fine scale, and further off at coarser ones.
struct CostPyramid {
    /// The bins of `areas`. A stop is a doubling of cost.
    static constexpr int kBinsPerStop = 4, kStops = 24;
    /// The cost all over a filled selection. A stroke within it wins up to about its first clear edge.
    static constexpr float kFillCost = 0.15F;

    std::vector<CostField> levels;  ///< From fine to coarse. Empty if nothing is left of the mark.
    bool fills = false;             ///< Whether it is one even cost, of a mark that fills its selection.
    float tone = 0;                 ///< The photo's mean grey under the mark.
    /// A cumulative histogram over the logarithm of cost: how many source pixels the mark reaches at each
    /// cost.
    std::array<float, std::size_t{kStops} * kBinsPerStop> areas{};

    /// A cost near `guess` at which the reached area hardly grows, because colour has met an edge all round.
    float plateauNear(float guess) const;
    std::size_t bytes() const;
};

/// The factors by which the photo is shrunk to be solved: from the one that shows it whole, by halves, to 1.
std::vector<int> solvedScales(Size photo);

/// The selection that a mark is confined to, or null. `within` is as in Stroke.
const Selection* selectionFor(int within, const Step& step);

/// Finds the CostPyramid of each of a step's marks. Each is memoized by the mark's shape and not its colour,
/// so that a new stroke costs only its own solve, and a new colour none.
class MarkCostSolver {
public:
    /// Whether paths are costed by the photo's grey alone, or by its colour.
    enum class Metric { ByGrey, ByColour };

    /// `step` and `input` must outlive the solver.
    MarkCostSolver(const Step& step, const StepInput& input, Metric metric);

    Metric metric() const { return metric_; }
    std::shared_ptr<const CostPyramid> costsOf(const Mark& mark);
    /// A hash of all that the costs of these marks depend on, and of which of them share a colour.
    Hash keyOf(const std::vector<Mark>& marks) const;

private:
    /// A region of the photo shrunk by `shrink`, in which one level of a pyramid is solved.
    struct Window {
        Rect region;
        int shrink;
    };
    Hash keyOf(const Mark& mark) const;
    /// The windows around a mark: ever wider and coarser, up to the whole photo.
    std::vector<Window> windowsOf(const Mark& mark) const;
    std::shared_ptr<const FeatureMap> featureMapOf(Window window);
    CostPyramid solve(const Mark& mark);
    CostPyramid costsOfFill(const Selection& selection) const;

    const Step& step_;
    const StepInput& input_;
    Metric metric_;
    Strokes barriers_;
    std::vector<int> scales_;
    Hash key_;
    std::shared_ptr<const FeatureMap>
        whole_;  ///< The whole photo's at the coarsest scale, once it is needed.
};

}  // namespace edgewise
