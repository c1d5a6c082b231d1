// The labels are found by alpha-expansion (Boykov, Veksler and Zabih 2001): each shift in turn is offered to
// all pixels, and a graph cut decides which take it. One round of them is as good as two.

#include "core/solve/removal/shift_map.h"

#include <opencv2/imgproc.hpp>
// gcgraph.hpp needs imgproc.hpp to be included first.
#include <opencv2/imgproc/detail/gcgraph.hpp>

#include "core/image/rows.h"

namespace edgewise {
namespace {

// Costs are in squared bytes.

/// The weight of the slope beside colour and roughness, in pixels.
constexpr float kSlopeWeight = 2;
/// The weight of a seam with the photo beside one between pieces. Only the latter can be mended from both
/// sides.
constexpr float kPhotoSeamWeight = 2;
/// The cost of a pixel that has no source, which is more than any seams around it.
constexpr float kUnfilledCost = 1e7F;
/// The side, in pixels, of the surroundings by which the next two costs judge a source.
constexpr int kSurroundings = 9;
/// For each other copy of it, a source costs this times its squared difference from its surroundings. So a
/// twig is not repeated, though plain sky may be.
constexpr float kRepeatWeight = 10;
/// The share of the squared difference between a source's surroundings and the first guess that it costs.
/// Seams alone would let anything at all appear in the middle of a piece.
constexpr float kDriftShare = 0.3F;
/// A pixel on a line costs this times the line's squared slope if its source lacks that edge, and again if
/// the shift strays from the line by a pixel. It outweighs a seam that runs beside the line.
constexpr float kLineWeight = 20;

const std::array<cv::Point, 4> kSides{{{-1, 0}, {0, -1}, {1, 0}, {0, 1}}};

/// What seams are judged by: colour, roughness, and the slope across and down.
using Appearance = cv::Vec<float, 6>;

class ShiftLabelling {
public:
    ShiftLabelling(const FillLevel& level, const cv::Mat1b& sources, const ColourSlopes& slopes,
                   const std::vector<CrossingLine>& lines)
        : level_(level),
          sources_(sources),
          slopes_(slopes),
          lines_(lines),
          lineAt_(sources.size(), -1),
          shifts_(sources.size(), cv::Point()),
          copies_(sources.size(), 0) {
        cv::findNonZero(level.hole, hole_);
        cv::Mat bytes, across, down;
        level.pixels.convertTo(bytes, CV_32F);
        // These weights round nothing, so every processor cuts the same graph.
        const cv::Matx13f mean(0.25F, 0.5F, 0.25F);
        cv::transform(slopes.across, across, kSlopeWeight * mean);
        cv::transform(slopes.down, down, kSlopeWeight * mean);
        cv::merge(std::vector{bytes, across, down}, appearance_);
        cv::blur(bytes, surroundings_, {kSurroundings, kSurroundings});
        // The clearest line is drawn last.
        for (int i = int(lines.size()) - 1; i >= 0; --i)
            cv::line(lineAt_, lines[i].entry, lines[i].exit, i, 2);
    }

    /// Lets those pixels take `shift` for which that lowers the total cost most.
    void expand(cv::Point shift) {
        cv::detail::GCGraph<float> graph(unsigned(hole_.size() + 2), unsigned(4 * hole_.size() + 2));
        cv::Mat1i vertices(sources_.size(), -1);
        std::vector<cv::Point> movable;
        for (const cv::Point at : hole_) {
            if (shifts_(at) == shift || !isMarked(sources_, at + shift)) continue;
            vertices(at) = graph.addVtx();
            movable.push_back(at);
        }
        std::vector<float> gains(movable.size());
        for (const cv::Point at : movable) {
            const cv::Point own = shifts_(at);
            float& gain = gains[vertices(at)];
            gain += pixelCost(at, own, 1) - pixelCost(at, shift, 0);
            for (int side = 0; side < 4; ++side) {
                const cv::Point next = at + kSides[side];
                if (!isMarked(level_.hole, next) || (side >= 2 && vertices(next) >= 0)) continue;
                const float now = seamCost(at, next, own, shifts_(next)),
                            ifMoved = seamCost(at, next, shift, shifts_(next));
                if (vertices(next) < 0) {
                    gain += now - ifMoved;
                    continue;
                }
                // Squared differences break the triangle inequality, which a cut needs, so `now` is capped.
                const float ifNextMoved = own == shifts_(next) ? ifMoved : seamCost(at, next, own, shift);
                const float half = lesser(now, ifMoved + ifNextMoved) / 2, tilt = (ifNextMoved - ifMoved) / 2;
                gain += half + tilt;
                gains[vertices(next)] += half - tilt;
                const float apart = greater((ifMoved + ifNextMoved) / 2 - half, 0);
                graph.addEdges(vertices(at), vertices(next), apart, apart);
            }
        }
        for (int i = 0; i < int(gains.size()); ++i)
            graph.addTermWeights(i, greater(-gains[i], 0), greater(gains[i], 0));
        // OpenCV refuses a graph without edges, so add a dummy one.
        const int dummy = graph.addVtx();
        graph.addEdges(dummy, graph.addVtx(), 0, 0);
        graph.maxFlow();
        for (const cv::Point at : movable) {
            if (graph.inSourceSegment(vertices(at))) continue;
            --copies_(at + std::exchange(shifts_(at), shift));
            ++copies_(at + shift);
        }
    }

    cv::Mat2i shifts() const { return cv::Mat(shifts_); }

private:
    float difference(cv::Point a, cv::Point b) const {
        const auto at = [&](cv::Point place) -> const Appearance& {
            return appearance_(std::clamp(place.y, 0, appearance_.rows - 1),
                               std::clamp(place.x, 0, appearance_.cols - 1));
        };
        const Appearance between = at(a) - at(b);
        return between.dot(between);
    }

    /// How much two shifts disagree at two neighbouring pixels.
    float seamCost(cv::Point p, cv::Point q, cv::Point a, cv::Point b) const {
        if (a == b || a == cv::Point() || b == cv::Point()) return 0;
        return difference(p + a, p + b) + difference(q + a, q + b);
    }

    /// The cost of a pixel's shift on its own: its seam with the photo, and what it copies. `ownCopies` is 1
    /// if the pixel has that shift now.
    float pixelCost(cv::Point at, cv::Point shift, int ownCopies) const {
        if (shift == cv::Point()) return kUnfilledCost;
        const cv::Point source = at + shift;
        const cv::Vec4f drift = surroundings_(source) - surroundings_(at);
        const float salience = square(appearance_(source)[1] - surroundings_(source)[1]);
        float cost =
            kDriftShare * drift.dot(drift) + kRepeatWeight * salience * float(copies_(source) - ownCopies);
        if (lineAt_(at) >= 0) {
            const CrossingLine& line = lines_[lineAt_(at)];
            const float steepness = line.slope.dot(line.slope);
            const float missing =
                greater(1 - slopes_.towards(line.normal, source).dot(line.slope) / steepness, 0);
            cost += kLineWeight * steepness * (square(missing) + lesser(square(line.normal.dot(shift)), 1));
        }
        for (const cv::Point side : kSides) {
            if (!isMarked(level_.known, at + side)) continue;
            for (const cv::Point rim : {at + side, at + kSourceMargin * side}) {
                if (isMarked(level_.known, rim)) cost += kPhotoSeamWeight * difference(rim, rim + shift);
            }
        }
        return cost;
    }

    const FillLevel& level_;
    const cv::Mat1b& sources_;
    const ColourSlopes& slopes_;
    const std::vector<CrossingLine>& lines_;
    cv::Mat1i lineAt_;  ///< The index of the line that passes each pixel, or -1.

    std::vector<cv::Point> hole_;
    cv::Mat_<Appearance> appearance_;
    cv::Mat4f surroundings_;
    cv::Mat_<cv::Point> shifts_;
    cv::Mat1i copies_;  ///< How many pixels of the hole copy each source.
};

}  // namespace

cv::Mat2i shiftMap(const FillLevel& level, const cv::Mat1b& sources, const std::vector<cv::Point>& shifts,
                   const ColourSlopes& slopes, const std::vector<CrossingLine>& lines,
                   const std::stop_token& stop) {
    ShiftLabelling labelling(level, sources, slopes, lines);
    for (const cv::Point shift : shifts) {
        throwIfStopped(stop);
        labelling.expand(shift);
    }
    return labelling.shifts();
}

}  // namespace edgewise
