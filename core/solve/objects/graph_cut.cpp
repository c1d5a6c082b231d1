#include "core/solve/objects/graph_cut.h"

#include <opencv2/imgproc.hpp>
// It needs the above.
#include <opencv2/imgproc/detail/gcgraph.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

constexpr float kLeastContrast = 1e-5F;       // A square. Below it lies noise.
constexpr float kCostOfSharpestEdge = 0.02F;  // Beside that of an outline through an even area.
constexpr float kCostOfBreakingOff = 30;  // For a pixel that is inside while its way to the strokes is not.

const std::array<cv::Point, 8> kNeighbours{
    {{-1, 0}, {0, -1}, {-1, -1}, {1, -1}, {1, 0}, {0, 1}, {1, 1}, {-1, 1}}};

/// Places are counted from the corner of the bounds.
class Cut {
public:
    explicit Cut(const CutCosts& costs)
        : costs_(costs), leaning_(asMat(costs.leaning)), vertices_(leaning_.size(), -1) {
        cv::findNonZero(cv::abs(leaning_) < CutCosts::kSettled, open_);
        for (int c = 0; c < costs.features.channels(); ++c) planes_.push_back(asMat(costs.features, c));
        double sum = 0;
        for (const cv::Point at : open_) sum += contrast(at, {std::max(at.x - 1, 0), std::max(at.y - 1, 0)});
        usualContrast_ = float(sum / double(open_.size() + 1)) + kLeastContrast;
    }

    Image labels() {
        Image result = computeImage(costs_.leaning, 1,
                                    [&](int, int x, int y) { return float(costs_.leaning(0, x, y) > 0); });
        graph_.create(unsigned(open_.size()), unsigned(8 * open_.size()));
        for (const cv::Point at : open_) vertices_(at) = graph_.addVtx();
        for (const cv::Point at : open_) link(at);
        // It refuses a graph without edges.
        const int spare = graph_.addVtx();
        graph_.addEdges(spare, graph_.addVtx(), 0, 0);
        graph_.maxFlow();
        cv::Mat1f inside = asMat(result);
        for (const cv::Point at : open_) inside(at) = float(graph_.inSourceSegment(vertices_(at)));
        return result;
    }

private:
    bool holds(cv::Point at) const { return cv::Rect({}, leaning_.size()).contains(at); }

    float contrast(cv::Point a, cv::Point b) const {
        float sum = 0;
        for (const cv::Mat1f& plane : planes_) sum += square(plane(a) - plane(b));
        return sum;
    }

    /// The neighbour on the way to the strokes; the pixel itself if there is none.
    cv::Point parentOf(cv::Point at) const {
        const auto distance = [&](cv::Point place) {
            return costs_.distances[place.y * leaning_.cols + place.x];
        };
        cv::Point parent = at;
        for (const cv::Point step : kNeighbours) {
            if (costs_.distances && holds(at + step) && distance(at + step) < distance(parent))
                parent = at + step;
        }
        return parent;
    }

    void link(cv::Point at) {
        float leaning = leaning_(at);
        const cv::Point parent = parentOf(at);
        for (int k = 0; k < 8; ++k) {
            const cv::Point other = at + kNeighbours[k];
            if (!holds(other) || (k >= 4 && vertices_(other) >= 0)) continue;
            const float evenness = 1 / (1 + contrast(at, other) / usualContrast_);
            const float cost =
                costs_.tension * (k % 4 < 2 ? 1 : 0.7071F) * (square(evenness) + kCostOfSharpestEdge);
            if (vertices_(other) >= 0) {
                graph_.addEdges(vertices_(at), vertices_(other), cost, cost);
            } else {
                leaning += leaning_(other) > 0 ? cost : -cost;
            }
        }
        if (parent != at && vertices_(parent) >= 0)
            graph_.addEdges(vertices_(at), vertices_(parent), kCostOfBreakingOff, 0);
        graph_.addTermWeights(vertices_(at), greater(leaning, 0), greater(-leaning, 0));
    }

    const CutCosts& costs_;
    cv::Mat1f leaning_;
    cv::Mat1i vertices_;
    std::vector<cv::Mat1f> planes_;
    std::vector<cv::Point> open_;
    float usualContrast_;
    cv::detail::GCGraph<float> graph_;
};

}  // namespace

Image cheapestCut(const CutCosts& costs) {
    return Cut(costs).labels();
}

}  // namespace edgewise
