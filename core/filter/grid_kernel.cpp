// The self-guided filter for soft and wide windows. Their histogram changes slowly from pixel to pixel, so it
// is kept only on a coarse grid, as in the bilateral grid of Chen, Paris and Durand. Each pixel is counted
// once, into its cell. The cells are summed under the window at each node, and that histogram is turned into
// a response curve: what the filter would add to a pixel of each tone. A pixel reads its result off the four
// curves around it.
//
// A vector holds one knot of neighbouring cells or nodes, called a group. A group seldom has more than half
// the tile's knots, and the others are skipped.

#include <utility>

#include "core/filter/grid.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/filter/grid_kernel.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/filter/knots_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

/// Responses are stored in 16 bits, up to this far either way.
constexpr float kGreatestResponse = 4;

/// The knots from `first` up to `end`, counted from the tile's first.
struct KnotSpan {
    int first = Knots::kMost, end = 0;

    KnotSpan operator|(KnotSpan other) const {
        return {std::min(first, other.first), std::max(end, other.end)};
    }
};

/// Yields the window's histogram at the nodes, a row of them at a time from the top.
class NodeHistograms {
public:
    NodeHistograms(const TileJob& job, const Grid& grid, Knots knots)
        : job_(job),
          grid_(grid),
          knots_(knots),
          groups_(divideUp(grid.nodes.width(), kLanes)),
          margin_(divideUp(grid.reach, kLanes)),
          // An odd length spreads the knots of one cell over the cache's sets.
          stride_(((groups_ + 2 * margin_) | 1) * kLanes),
          ringRows_(std::min(2 * grid.reach + 1, grid.cells.height())),
          nextRow_(grid.cells.top),
          offsets_(grid.pixels.width() + kLanes),
          splits_(offsets_.size()),
          samples_(2 * offsets_.size()),
          pairs_(zeros<std::int32_t>(knots.count * stride_)),
          cells_(zeros<float>(knots.count * stride_)),
          ring_(zeros<float>(std::size_t(ringRows_ + 1) * groups_ * knots.count * kLanes)),
          cellSpans_(groups_ + 2 * margin_),
          ringSpans_(std::size_t(ringRows_ + 1) * groups_),
          slots_(2 * grid.reach + 1) {}

    int groups() const { return groups_; }

    /// Moves on to a later row of nodes.
    void advanceTo(int node) {
        for (; nextRow_ < std::min(node + grid_.reach + 1, grid_.cells.bottom); ++nextRow_) {
            count(nextRow_);
            sumAcross(nextRow_ % ringRows_);
        }
        for (int i = 0, row = node - grid_.reach; i < std::ssize(slots_); ++i, ++row)
            slots_[i] =
                (row >= grid_.cells.top && row < grid_.cells.bottom ? row % ringRows_ : ringRows_) * groups_;
    }

    /// The knots that a group's windows reach in the rows of cells up to `rows` from its own.
    KnotSpan spanWithin(int rows, int group) const {
        KnotSpan span;
        for (int i = grid_.reach - rows; i <= grid_.reach + rows; ++i)
            span = span | ringSpans_[slots_[i] + group];
        return span;
    }

    /// Writes a group's histograms, a vector for each knot of `span`.
    HWY_INLINE void sumDown(int group, KnotSpan span, float* out) const {
        const std::ptrdiff_t length = std::ptrdiff_t(knots_.count) * kLanes;
        const float* ring = &ring_[group * length];
        const int* middle = &slots_[grid_.reach];
        sumUnderWindow(span, out, [=](int tap, std::ptrdiff_t knot) {
            return ring + middle[tap] * length + knot * kLanes;
        });
    }

private:
    /// Every fourth pixel of a row. The first changes from row to row with the golden ratio, so that a thin
    /// line in any direction is counted evenly.
    HWY_INLINE CountedRow sampled(CountedRow row) {
        const std::ptrdiff_t first = std::uint32_t(row.y) * 0x9e3779b9U >> 30, length = std::ssize(offsets_);
        row.count = (row.count - first + 3) / 4;
        row.left /= 4;
        const auto gather = [&](const float* from, float* HWY_RESTRICT to) HWY_ATTR {
            for (std::ptrdiff_t x = 0; x < row.count; ++x) to[x] = from[4 * x + first];
            return to;
        };
        row.values = gather(row.values, samples_.data());
        if (row.masses) row.masses = gather(row.masses, &samples_[length]);
        return row;
    }

    /// Counts one row of cells into `cells_`, and finds the knots that each group of them reaches.
    HWY_NOINLINE void count(int row) {
        throwIfStopped(job_.options.stop);
        const Rect part = grid_.cellRow(row);
        const std::ptrdiff_t stride = stride_, spacing = grid_.spacing / grid_.sampling;
        std::int32_t* HWY_RESTRICT offsets = offsets_.data();
        std::int32_t* HWY_RESTRICT splits = splits_.data();
        std::int32_t* HWY_RESTRICT pairs = pairs_.get();
        const auto origin =
            float(margin_ * kLanes + grid_.cells.left - grid_.nodes.left - knots_.first * stride);
        const VF perCell = splat(1 / float(spacing)), length = splat(float(stride));
        const VF lanes = hn::MulAdd(hn::Iota(kF, 0.5F), perCell, splat(-0.5F));
        for (int y = part.top; y < part.bottom; ++y) {
            prefetchRow(job_.guide, job_.channel, grid_.pixels, y + 1);
            const CountedRow pixels =
                grid_.sampling == 1 ? CountedRow(job_, part, y) : sampled({job_, part, y});
            VF cell = lanes;
            splitRow(pixels, knots_, kLevelsPerKnot, [&](std::ptrdiff_t x, VF knot, VI pair) HWY_ATTR {
                hn::StoreU(wholeNumbers(cell) + wholeNumbers(hn::MulAdd(knot, length, splat(origin))), kI,
                           offsets + x);
                hn::StoreU(pair, kI, splits + x);
                cell = hn::MulAdd(splat(kLanes), perCell, cell);
            });
            // Neighbours mostly hit the same knot, and each addition would wait for the last. So the loop
            // takes one pixel from each cell in turn.
            for (int phase = 0; phase < spacing; ++phase) {
#pragma GCC unroll 4
                for (std::ptrdiff_t x = phase; x < pixels.count; x += spacing)
                    reinterpret_cast<std::uint32_t&>(pairs[offsets[x]]) += splits[x];
            }
        }
        for (int group = 0; group < std::ssize(cellSpans_); ++group) {
            KnotSpan span;
            VI upper = hn::Zero(kI);
            std::ptrdiff_t at = std::ptrdiff_t(group) * kLanes;
            for (int knot = 0; knot < knots_.count; ++knot, at += stride) {
                const VI pair = hn::Load(kI, pairs + at);
                hn::Store(hn::Zero(kI), kI, pairs + at);
                hn::Store(hn::ConvertTo(kF, hn::And(pair, splatInt(0xffff)) + upper), kF, &cells_[at]);
                upper = hn::And(hn::ShiftRight<16>(pair), splatInt(0xffff));
                const bool isEmpty = hn::AllTrue(kI, pair == hn::Zero(kI));
                span = {std::min(span.first, isEmpty ? Knots::kMost : knot), isEmpty ? span.end : knot + 2};
            }
            cellSpans_[group] = span;
        }
    }

    /// Sums `cells_` horizontally under the window, into a row of the ring.
    HWY_NOINLINE void sumAcross(int ringRow) {
        for (int group = 0; group < groups_; ++group) {
            KnotSpan span;
            for (int i = group; i <= group + 2 * margin_; ++i) span = span | cellSpans_[i];
            const int slot = ringRow * groups_ + group;
            // Summing over the slot's old span too sets that back to zero.
            sumUnderWindow(span | std::exchange(ringSpans_[slot], span),
                           &ring_[std::size_t(slot) * knots_.count * kLanes],
                           [cells = &cells_[std::size_t(group + margin_) * kLanes], stride = stride_](
                               int tap, std::ptrdiff_t knot) { return cells + knot * stride + tap; });
        }
    }

    /// For each knot of `span`, sums the vectors `at(tap, knot)` under the symmetric taps. It serves both
    /// axes, and may write a few more knots.
    template <class At>
    HWY_INLINE void sumUnderWindow(KnotSpan span, float* HWY_RESTRICT out, const At& at) const {
        const float* taps = grid_.taps.data();
        for (std::ptrdiff_t knot = span.first & -kRun; knot < span.end; knot += kRun) {
            VF sums[kRun];
            for (int i = 0; i < kRun; ++i) sums[i] = load(at(0, knot + i)) * splat(taps[0]);
            for (int tap = 1, reach = grid_.reach; tap <= reach; ++tap) {
                for (int i = 0; i < kRun; ++i)
                    sums[i] = hn::MulAdd(load(at(-tap, knot + i)) + load(at(tap, knot + i)), splat(taps[tap]),
                                         sums[i]);
            }
            for (int i = 0; i < kRun; ++i) hn::Store(sums[i], kF, out + (knot + i) * kLanes);
        }
    }

public:
    static constexpr int kRun = 4;  ///< Knots are taken this many at a time.

private:
    const TileJob& job_;
    const Grid& grid_;
    Knots knots_;
    /// The groups in a row of nodes, and the further groups of cells on each side that their windows reach.
    int groups_, margin_;
    std::ptrdiff_t stride_;  ///< From one knot of a cell to the next.
    int ringRows_, nextRow_;
    /// For each pixel of the row being counted, its place in `pairs_` and its two counts.
    std::vector<std::int32_t> offsets_, splits_;
    std::vector<float> samples_;  ///< The storage behind `sampled`.
    /// One row of cells, as pairs of counts from `splitRow` at the lower knot. One addition counts a pixel.
    hwy::AlignedFreeUniquePtr<std::int32_t[]> pairs_;
    /// The same row as plain counts; and a ring of such rows that are summed across, group by group. Its last
    /// row stays zero, and stands for those beyond the picture.
    hwy::AlignedFreeUniquePtr<float[]> cells_, ring_;
    /// The knots beyond which each group of those two is zero.
    std::vector<KnotSpan> cellSpans_, ringSpans_;
    std::vector<int> slots_;  ///< The first group in the ring of each row under the present window.
};

/// Filters one tile, a row of nodes at a time from the top.
class GridFilter {
    static constexpr int kRun = NodeHistograms::kRun;

public:
    explicit GridFilter(const TileJob& job)
        : job_(job),
          grid_(job),
          knots_(Knots(job, grid_.pixels).rounded(1, kRun)),
          nodes_(job, grid_, knots_),
          width_(divideUp(job.tile.width(), Image::kSlack) * Image::kSlack),
          stride_(2 * std::ptrdiff_t(nodes_.groups() | 1) * kLanes),
          histograms_(zeros<float>(std::size_t(knots_.count) * kLanes)),
          responses_(zeros<std::int32_t>(std::size_t(nodes_.groups()) * (knots_.count + 1) * kLanes)),
          curves_(zeros<std::int32_t>(knots_.count * stride_)),
          offsets_(width_),
          row_(width_) {
        for (int x = job.tile.left; x < job.tile.left + width_; ++x) {
            columns_.push_back(
                float(2 * (std::min(grid_.nodeBefore(x), grid_.nodes.right - 2) - grid_.nodes.left) -
                      knots_.first * stride_));
            fractionsX_.push_back(grid_.fractionAfterNode(x));
        }
        for (int distance = knots_.count; distance > -knots_.count; --distance)
            weights_.push_back(
                sparseNormWeight(float(distance) / knots_.perUnit, job.options.p, job.options.threshold));
    }

    void run() {
        for (int node = grid_.nodes.top, y = job_.tile.top; node < grid_.nodes.bottom; ++node) {
            nodes_.advanceTo(node);
            for (int group = 0; group < nodes_.groups(); ++group) makeCurves(group);
            for (; y < job_.tile.bottom && grid_.nodeBefore(y) < node; ++y) makeRow(y);
        }
    }

private:
    /// Computes the response curves of a group in the present row of nodes, and enters them in `curves_`.
    HWY_NOINLINE void makeCurves(int group) {
        const KnotSpan span = nodes_.spanWithin(grid_.reach, group);
        float* HWY_RESTRICT histograms = histograms_.get();
        nodes_.sumDown(group, span, histograms);
        // Only the pixels next to a node read its curve. With a mass or with sampling, those may be
        // missing from the counts.
        const KnotSpan tones =
            job_.options.mass || grid_.sampling > 1 ? KnotSpan{0, knots_.count} : nodes_.spanWithin(1, group);
        std::int32_t* HWY_RESTRICT responses = &responses_[std::size_t(group) * (knots_.count + 1) * kLanes];
        const VF unit = splat(kFullCount / kGreatestResponse / knots_.perUnit);
        for (int tone = tones.first & -kRun; tone < tones.end; tone += kRun) {
            VF totals[kRun], moments[kRun], place = splat(float(knots_.first + span.first));
            for (int i = 0; i < kRun; ++i) totals[i] = moments[i] = hn::Zero(kF);
            const float* weights = &weights_[knots_.count + tone];
            for (std::ptrdiff_t knot = span.first; knot < span.end; ++knot, place = place + splat(1)) {
                const VF counts = hn::Load(kF, histograms + knot * kLanes), placed = counts * place;
                for (int i = 0; i < kRun; ++i) {
                    totals[i] = hn::MulAdd(counts, splat(weights[i - knot]), totals[i]);
                    moments[i] = hn::MulAdd(placed, splat(weights[i - knot]), moments[i]);
                }
            }
            for (int i = 0; i < kRun; ++i) {
                const VF change = hn::IfThenElseZero(
                    totals[i] > hn::Zero(kF), moments[i] / totals[i] - splat(float(knots_.first + tone + i)));
                // The response of the row above moves to the low half, and this row's takes the high half.
                std::int32_t* both = responses + std::ptrdiff_t(tone + i) * kLanes;
                const VI above = hn::And(hn::ShiftRight<16>(hn::Load(kI, both)), splatInt(0xffff));
                hn::Store(hn::Or(above, hn::ShiftLeft<16>(
                                            wholeNumbers(clampedTo(change * unit, -kFullCount, kFullCount)))),
                          kI, both);
            }
        }
        for (std::ptrdiff_t tone = tones.first; tone < tones.end; ++tone) {
            hn::StoreInterleaved2(hn::Load(kI, responses + tone * kLanes),
                                  hn::Load(kI, responses + (tone + 1) * kLanes), kI,
                                  &curves_[tone * stride_ + 2 * std::ptrdiff_t(group) * kLanes]);
        }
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
        const VF stride = splat(float(stride_));
        for (std::ptrdiff_t x = 0; x < width; x += kLanes) {
            const VF position = knots.position(load(values + x)), knot = hn::Floor(position);
            hn::StoreU(wholeNumbers(hn::MulAdd(knot, stride, load(columns + x))), kI, offsets + x);
            store(position - knot, row + x);
        }

        // Interpolate down, across, and then in tone.
        constexpr int kWhole = 64;  // Rows lie at whole multiples of 1 / kWhole between two nodes.
        const int below = int(grid_.fractionAfterNode(y) * kWhole);
        const auto down = [shares = splatInt(below << 16 | (kWhole - below))](VI halves)
                              HWY_ATTR { return hn::ConvertTo(kF, dotOfHalves(halves, shares)); };
        const auto mix = [](VF from, VF to, VF part) HWY_ATTR { return hn::MulAdd(to - from, part, from); };
        for (std::ptrdiff_t x = 0; x < width; x += kLanes) {
            __builtin_prefetch(target + x);
            __builtin_prefetch(ahead + x);
            VI corners[4];  // The left nodes' two tones, and then the right ones'.
            loadFours(curves, offsets + x, corners);
            const VF right = load(fractionsX + x);
            const VF change = mix(mix(down(corners[0]), down(corners[2]), right),
                                  mix(down(corners[1]), down(corners[3]), right), load(row + x));
            store(hn::MulAdd(change, splat(kGreatestResponse / kFullCount / kWhole), load(values + x)),
                  row + x);
        }
        job_.emit(job_.channel, y, row);
    }

    const TileJob& job_;
    Grid grid_;
    Knots knots_;
    NodeHistograms nodes_;
    int width_;                                      ///< The tile's, rounded up to whole vectors.
    std::ptrdiff_t stride_;                          ///< From one tone of `curves_` to the next.
    hwy::AlignedFreeUniquePtr<float[]> histograms_;  ///< Those of one group.
    /// Each word has the responses of two nodes, one above the other. `responses_` holds them group by group.
    /// `curves_` holds them tone by tone, each followed by that of the next tone, so that all eight responses
    /// around a pixel lie in four words side by side.
    hwy::AlignedFreeUniquePtr<std::int32_t[]> responses_, curves_;
    std::vector<float> weights_;  ///< For each distance in knots, from `knots_.count` downwards.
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
