// Binary segmentation by maximum flow, on the 8-connected grid. Only pixels without a hard constraint become
// vertices: an edge to a constrained pixel is folded into the free pixel's unary term.

#include "core/solve/objects/graph_cut.h"

#include <opencv2/imgproc.hpp>
// gcgraph.hpp needs imgproc.hpp to be included first.
#include <opencv2/imgproc/detail/gcgraph.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// Added to the mean squared difference between neighbours. Smaller differences are noise.
constexpr float kLeastContrast = 1e-5F;
/// The cost of an outline along the strongest edge, where one through a uniform area costs about 1.
constexpr float kCostOfSharpestEdge = 0.02F;
/// The cost of a pixel that is inside while the next one on its path to the strokes is outside.
constexpr float kDisconnectionCost = 30;

/// The first four come earlier in reading order, and the last four are their opposites.
const std::array<cv::Point, 8> kNeighbours{
    {{-1, 0}, {0, -1}, {-1, -1}, {1, -1}, {1, 0}, {0, 1}, {1, 1}, {-1, 1}}};

/// Builds and cuts the graph. Places are relative to the corner of the images' bounds.
class GraphCut {
public:
    explicit GraphCut(const CutCosts& costs)
        : costs_(costs), unary_(asMat(costs.unary)), vertices_(unary_.size(), -1) {
        cv::findNonZero(cv::abs(unary_) < CutCosts::kHardConstraint, freePixels_);
        for (int c = 0; c < costs.features.channels(); ++c)
            planes_.push_back(asMat(costs.features, c)(placeIn(costs.features, costs.unary.bounds())));
        double sum = 0;
        for (const cv::Point at : freePixels_)
            sum += contrast(at, {std::max(at.x - 1, 0), std::max(at.y - 1, 0)});
        meanContrast_ = float(sum / double(freePixels_.size() + 1)) + kLeastContrast;
    }

    Image labels() {
        Image result = computeImage(costs_.unary, 1,
                                    [&](int, int x, int y) { return float(costs_.unary(0, x, y) > 0); });
        graph_.create(unsigned(freePixels_.size()), unsigned(8 * freePixels_.size()));
        for (const cv::Point at : freePixels_) vertices_(at) = graph_.addVtx();
        for (const cv::Point at : freePixels_) addTerms(at);
        // OpenCV refuses a graph without edges, so add a dummy one.
        const int dummy = graph_.addVtx();
        graph_.addEdges(dummy, graph_.addVtx(), 0, 0);
        graph_.maxFlow();
        cv::Mat1f inside = asMat(result);
        for (const cv::Point at : freePixels_) inside(at) = float(graph_.inSourceSegment(vertices_(at)));
        return result;
    }

private:
    bool isInBounds(cv::Point at) const { return cv::Rect({}, unary_.size()).contains(at); }

    float contrast(cv::Point a, cv::Point b) const {
        float sum = 0;
        for (const cv::Mat1f& plane : planes_) sum += square(plane(a) - plane(b));
        return sum;
    }

    /// The next pixel on the path to the strokes, or `at` itself if there is none.
    cv::Point parentOf(cv::Point at) const {
        const auto distance = [&](cv::Point place) {
            return costs_.distances[place.y * unary_.cols + place.x];
        };
        cv::Point parent = at;
        for (const cv::Point step : kNeighbours) {
            if (costs_.distances && isInBounds(at + step) && distance(at + step) < distance(parent))
                parent = at + step;
        }
        return parent;
    }

    /// Adds a free pixel's terms to the graph. An edge between two free pixels is added by the later one.
    void addTerms(cv::Point at) {
        float unary = unary_(at);
        const cv::Point parent = parentOf(at);
        for (int k = 0; k < 8; ++k) {
            const cv::Point other = at + kNeighbours[k];
            if (!isInBounds(other) || (k >= 4 && vertices_(other) >= 0)) continue;
            const float similarity = 1 / (1 + contrast(at, other) / meanContrast_);
            const float cost =
                costs_.smoothness * (k % 4 < 2 ? 1 : 0.7071F) * (square(similarity) + kCostOfSharpestEdge);
            if (vertices_(other) >= 0) {
                graph_.addEdges(vertices_(at), vertices_(other), cost, cost);
            } else {
                unary += unary_(other) > 0 ? cost : -cost;
            }
        }
        if (parent != at && vertices_(parent) >= 0)
            graph_.addEdges(vertices_(at), vertices_(parent), kDisconnectionCost, 0);
        graph_.addTermWeights(vertices_(at), greater(unary, 0), greater(-unary, 0));
    }

    const CutCosts& costs_;
    cv::Mat1f unary_;
    cv::Mat1i vertices_;  ///< Each pixel's vertex, or -1 if its label is fixed.
    std::vector<cv::Mat1f> planes_;
    std::vector<cv::Point> freePixels_;
    float meanContrast_;
    cv::detail::GCGraph<float> graph_;
};

}  // namespace

Image minimumCut(const CutCosts& costs) {
    return GraphCut(costs).labels();
}

}  // namespace edgewise
