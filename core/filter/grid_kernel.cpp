// The self-guided filter for soft and wide windows. Their histogram changes slowly from pixel to pixel, so it
// is kept only on a coarse grid, as in the bilateral grid of Chen, Paris and Durand. Each pixel is counted
// once, into its cell. The cells are summed under the window at each node, and that histogram is turned into
// a response curve: what the filter would add to a pixel of each tone. A pixel reads its result off the four
// curves around it.

#include <bit>
#include <utility>

#include "core/filter/grid.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/filter/grid_kernel.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/filter/grid_nodes_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

/// Responses are stored in 16 bits, up to this far either way.
constexpr float kGreatestResponse = 4;
/// Below this radius, a pixel next to a node always shows in its counts: it is neither left out of a sample
/// nor rounded away.
constexpr int kWholeCountRadius = 48;

/// Filters one tile, a row of nodes at a time from the top.
class GridFilter {
public:
    explicit GridFilter(const TileJob& job)
        : job_(job),
          grid_(job),
          knots_(Knots(job, grid_.pixels).rounded(1, 2 * kLanes)),
          width_(divideUp(job.tile.width(), Image::kSlack) * Image::kSlack),
          nodeCount_(divideUp(grid_.nodes.width(), kGroup) * kGroup),
          nodes_(job, grid_, knots_, nodeCount_),
          histograms_(zeros<std::int32_t>(std::size_t(nodeCount_) * knots_.count / 2)),
          spans_(nodeCount_ / kGroup),
          responses_(zeros<std::int32_t>(std::size_t(nodeCount_) * knots_.count)),
          curves_(zeros<std::int32_t>(2 * std::size_t(nodeCount_) * knots_.count)),
          offsets_(width_),
          row_(width_) {
        for (int x = job.tile.left; x < job.tile.left + width_; ++x) {
            const int node = std::min(grid_.nodeBefore(x), grid_.nodes.right - 2) - grid_.nodes.left;
            columns_.push_back(float(2 * (node * knots_.count - knots_.first)));
            fractionsX_.push_back(grid_.fractionAfterNode(x));
        }
        for (int distance = knots_.count, lastWeight = 0, lastChange = 0; distance > -knots_.count;
             --distance) {
            const float difference = float(distance) / knots_.perUnit;
            const auto weight = int(
                std::lround(kFullCount * sparseNormWeight(difference, job.options.p, job.options.threshold)));
            // Made from the rounded weight, so that the result stays a mean.
            const int change =
                std::clamp(int(std::lround(float(weight) * difference / knots_.greatestChange)), -kFullCount,
                           kFullCount);
            weights_.push_back(wordOf(weight, std::exchange(lastWeight, weight)));
            changes_.push_back(wordOf(change, std::exchange(lastChange, change)));
        }
    }

    void run() {
        for (int node = grid_.nodes.top, y = job_.tile.top; node < grid_.nodes.bottom; ++node) {
            nodes_.advanceTo(node);
            makeCurves();
            for (; y < job_.tile.bottom && grid_.nodeBefore(y) < node; ++y) makeRow(y);
        }
    }

private:
    /// The first word that has a count in any histogram of the group from `node` on, and the one after the
    /// last.
    HWY_INLINE std::pair<int, int> countedWords(int node) const {
        const int words = knots_.count / 2;
        int first = words, end = 0;
        for (int word = 0; word < words; word += kLanes) {
            VI any = hn::Zero(kI);
            for (int i = 0; i < kGroup; ++i)
                any = hn::Or(any, hn::Load(kI, &histograms_[(node + i) * words + word]));
            std::array<std::uint8_t, 8> bytes{};
            hn::StoreMaskBits(kI, any > hn::Zero(kI), bytes.data());
            const unsigned bits = bytes[0] | bytes[1] << 8;
            first = std::min(first, bits ? word + std::countr_zero(bits) : words);
            end = bits ? word + int(std::bit_width(bits)) : end;
        }
        return {first, end};
    }

    /// Enters the response curves of the group from `node` on in `responses_`.
    HWY_INLINE void makeResponses(int node) {
        const std::ptrdiff_t count = knots_.count;
        const std::int32_t* histograms = &histograms_[node * count / 2];
        std::int32_t* HWY_RESTRICT responses = &responses_[node * count];
        const auto [first, end] = spans_[node / kGroup];
        // Only pixels next to a node read its curve. If they all show in its counts, other tones are
        // skipped.
        int tones = knots_.count, lowest = 0;
        if (!job_.options.mass && job_.options.radius < kWholeCountRadius) {
            tones = std::min(divideUp(2 * (end - first) + 2, kLanes) * kLanes, knots_.count);
            lowest = std::clamp(2 * first - 1, 0, knots_.count - tones);
        }
        const VF unit = splat(knots_.greatestChange * kFullCount / kGreatestResponse);
        for (int tone = lowest; tone < lowest + tones; tone += kLanes) {
            VI totals[kGroup], changes[kGroup];
            for (int i = 0; i < kGroup; ++i) totals[i] = changes[i] = hn::Zero(kI);
            for (std::ptrdiff_t word = first; word < end; ++word) {
                const VI weight = hn::LoadU(kI, &weights_[count + tone - 2 * word]),
                         change = hn::LoadU(kI, &changes_[count + tone - 2 * word]);
                for (int i = 0; i < kGroup; ++i) {
                    const VI counts = splatInt(histograms[i * (count / 2) + word]);
                    totals[i] = totals[i] + dotOfHalves(counts, weight);
                    changes[i] = changes[i] + dotOfHalves(counts, change);
                }
            }
            for (int i = 0; i < kGroup; ++i) {
                const VF response =
                    hn::ConvertTo(kF, changes[i]) * unit / hn::ConvertTo(kF, hn::Max(totals[i], splatInt(1)));
                // The response of the row above moves to the low half, and this row's takes the high half.
                std::int32_t* both = responses + i * count + tone;
                const VI above = hn::And(hn::ShiftRight<16>(hn::LoadU(kI, both)), splatInt(0xffff)),
                         below = wholeNumbers(clampedTo(response, -kFullCount, kFullCount));
                hn::StoreU(hn::Or(above, hn::ShiftLeft<16>(below)), kI, both);
            }
        }
    }

    /// Enters the present row of nodes in `curves_`.
    HWY_NOINLINE void makeCurves() {
        const std::ptrdiff_t count = knots_.count;
        const std::int32_t* responses = responses_.get();
        std::int32_t* HWY_RESTRICT curves = curves_.get();
        nodes_.sumDown(histograms_.get());
        // Found in a pass of their own, the spans are known early enough to cost no mispredicted branches.
        for (int node = 0; node < nodeCount_; node += kGroup) spans_[node / kGroup] = countedWords(node);
        for (int node = 0; node < nodeCount_; node += kGroup) makeResponses(node);
        for (std::ptrdiff_t i = 0, end = (nodeCount_ - 1) * count; i < end; i += kLanes)
            hn::StoreInterleaved2(hn::Load(kI, responses + i), hn::Load(kI, responses + count + i), kI,
                                  curves + 2 * i);
    }

    /// Makes row `y` of the output from the curves of the nodes above and below it.
    HWY_NOINLINE void makeRow(int y) {
        const float* values = job_.guide.at(job_.channel, job_.tile.left, y);
        const int next = std::min(y + 1, job_.tile.bottom - 1);
        const float *ahead = job_.guide.at(job_.channel, job_.tile.left, next),
                    *target = job_.output.at(job_.channel, job_.tile.left, next);
        std::int32_t* HWY_RESTRICT offsets = offsets_.data();
        float* HWY_RESTRICT row = row_.data();
        const float *fractionsX = fractionsX_.data(), *columns = columns_.data();
        const std::int32_t* curves = curves_.get();
        const std::ptrdiff_t width = width_;

        // Find each pixel's offset in the curves, and how far it lies beyond that knot.
        const Knots knots = knots_;
        for (std::ptrdiff_t x = 0; x < width; x += kLanes) {
            const VF position = knots.position(load(values + x)), knot = hn::Floor(position);
            hn::StoreU(wholeNumbers(hn::MulAdd(knot, splat(2), load(columns + x))), kI, offsets + x);
            store(position - knot, row + x);
        }

        // Interpolate down, across, and then in tone.
        constexpr int kWhole = 64;  // Rows lie at whole multiples of 1 / kWhole between two nodes.
        const int below = int(grid_.fractionAfterNode(y) * kWhole);
        const auto down = [shares = splatInt(wordOf(kWhole - below, below))](VI halves)
                              HWY_ATTR { return hn::ConvertTo(kF, dotOfHalves(halves, shares)); };
        const auto mix = [](VF from, VF to, VF part) HWY_ATTR { return hn::MulAdd(to - from, part, from); };
        for (std::ptrdiff_t x = 0; x < width; x += kLanes) {
            __builtin_prefetch(target + x);
            __builtin_prefetch(ahead + x);
            VI corners[4];  // The left and right nodes' lower tone, and then their upper one.
            loadFours(curves, offsets + x, corners);
            const VF right = load(fractionsX + x);
            const VF change = mix(mix(down(corners[0]), down(corners[1]), right),
                                  mix(down(corners[2]), down(corners[3]), right), load(row + x));
            store(hn::MulAdd(change, splat(kGreatestResponse / kFullCount / kWhole), load(values + x)),
                  row + x);
        }
        job_.emit(job_.channel, y, row);
    }

    const TileJob& job_;
    Grid grid_;
    Knots knots_;
    /// The tile's width rounded up to whole vectors, and a row of its nodes to whole groups.
    int width_, nodeCount_;
    NodeHistograms nodes_;
    Words histograms_;                        ///< Those of the present row of nodes.
    std::vector<std::pair<int, int>> spans_;  ///< The `countedWords` of each group of them.
    /// Each word has the responses of two nodes, one above the other. `curves_` interleaves a node's words
    /// with those of the node to its right, so that all eight responses around a pixel lie side by side.
    Words responses_, curves_;
    /// For each distance in knots, from `knots_.count` downwards: the weight, and that times the distance.
    /// The high halves have those of a distance one greater.
    std::vector<std::int32_t> weights_, changes_;
    /// For each column of the tile, `columns_` holds where the node to its left would have the knot 0 in
    /// `curves_`, and `fractionsX_` how far it lies towards the next node.
    std::vector<float> columns_, fractionsX_;
    std::vector<std::int32_t> offsets_;
    std::vector<float> row_;
};

}  // namespace

void runOnGrid(const TileJob& job) {
    GridFilter(job).run();
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(runOnGrid);

void filterOnGrid(const TileJob& job) {
    HWY_DYNAMIC_DISPATCH(runOnGrid)(job);
}

}  // namespace edgewise
#endif
