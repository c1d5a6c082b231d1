// Sums the cells of a grid under the window at each node. Included once for each target.
#if defined(EDGEWISE_QUICK_NODES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef EDGEWISE_QUICK_NODES_INL_H
#undef EDGEWISE_QUICK_NODES_INL_H
#else
#define EDGEWISE_QUICK_NODES_INL_H
#endif

#include "core/filter/quick_counts_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

/// Multiplies counts by `factor`, which is in units of 2^-15, and rounds to the nearest.
HWY_INLINE VS scaled(VS counts, Count factor) {
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128
    // Highway 1.0.3's portable form rounds in another way.
    HWY_ALIGN Count lanes[kCountLanes];
    hn::Store(counts, kS, lanes);
    for (Count& lane : lanes) lane = Count((lane * factor + (1 << 14)) >> 15);
    return hn::Load(kS, lanes);
#else
    return hn::MulFixedPoint15(counts, hn::Set(kS, factor));
#endif
}

HWY_INLINE VS addScaled(VS sum, VS counts, Count factor) {
    return sum + scaled(counts, factor);
}
HWY_INLINE VF addScaled(VF sum, VF counts, float factor) {
    return hn::MulAdd(counts, splat(factor), sum);
}

/// Yields the window's histogram at each node, a row of them at a time from the top. `Sum` is float, or Count
/// for cells under 16 pixels wide.
template <class Sum>
class NodeHistograms {
public:
    /// `taps` are the grid's, on any scale at which the sums fit.
    NodeHistograms(const TileJob& job, const Grid& grid, Knots knots, std::vector<Sum> taps)
        : grid_(grid),
          taps_(std::move(taps)),
          cells_(job, grid, knots),
          stride_(knots.count),
          length_(grid.nodes.width() * stride_),
          side_(2 * grid.reach + 1),
          ringRows_(std::min(side_, grid.cells.height())),
          nextRow_(grid.cells.top),
          counts_(zeros<Sum>(cells_.length() + kRun)),
          across_(zeros<Sum>((length_ + kRun) * (ringRows_ + 1))),
          windows_(zeros<Sum>((length_ + kRun) * 2)),
          rows_(side_) {}

    /// The histograms of one row of nodes. Rows must be asked for in order, and the last two results stay
    /// valid.
    const Sum* row(int node) {
        for (; nextRow_ < std::min(node + grid_.reach + 1, grid_.cells.bottom); ++nextRow_)
            sumAcross(nextRow_);
        for (int i = 0; i < side_; ++i) rows_[i] = across(node - grid_.reach + i);
        Sum* const window = &windows_[(node & 1) * (length_ + kRun)];
        sumUnderWindow(window);
        return window;
    }

private:
    static constexpr hn::ScalableTag<Sum> kTag{};
    static constexpr int kVectors = 4, kSumLanes = int(hn::MaxLanes(kTag)), kRun = kVectors * kSumLanes;

    /// The ring's slot for a row of cells that is summed across. Beyond the picture, it is a row of zeros.
    Sum* across(int row) const {
        const bool inside = row >= grid_.cells.top && row < grid_.cells.bottom;
        return &across_[(inside ? row % ringRows_ : ringRows_) * (length_ + kRun)];
    }

    /// Counts one row of cells, and sums it horizontally under the window into the ring.
    HWY_NOINLINE void sumAcross(int row) {
        // Integer counts are scaled up as if the cells were 16 pixels wide, so that rounding loses little.
        const auto gain = std::uint16_t(std::is_integral_v<Sum> ? 256 / (grid_.spacing * grid_.spacing) : 1);
        const auto* cells = reinterpret_cast<const std::uint16_t*>(cells_.count(row));
        std::transform(cells, cells + cells_.length(), counts_.get(),
                       [=](std::uint16_t count) { return Sum(count * gain); });
        for (int i = 0; i < side_; ++i) rows_[i] = &counts_[i * stride_];
        sumUnderWindow(across(row));
    }

    /// Sets `out` to the sum of the arrays in `rows_`, weighted by the symmetric taps. It serves both axes.
    HWY_NOINLINE void sumUnderWindow(Sum* HWY_RESTRICT out) const {
        const Sum* const* middle = &rows_[grid_.reach];
        const Sum* taps = taps_.data();
        for (std::ptrdiff_t i = 0, reach = grid_.reach, length = length_; i < length; i += kRun) {
            const auto at = [&](std::ptrdiff_t k, int v)
                                HWY_ATTR { return hn::Load(kTag, middle[k] + i + v * kSumLanes); };
            hn::Vec<decltype(kTag)> sums[kVectors];
            for (int v = 0; v < kVectors; ++v) sums[v] = addScaled(hn::Zero(kTag), at(0, v), taps[0]);
            for (std::ptrdiff_t k = 1; k <= reach; ++k) {
                for (int v = 0; v < kVectors; ++v)
                    sums[v] = addScaled(sums[v], at(-k, v) + at(k, v), taps[k]);
            }
            for (int v = 0; v < kVectors; ++v) hn::Store(sums[v], kTag, out + i + v * kSumLanes);
        }
    }

    const Grid& grid_;
    std::vector<Sum> taps_;
    CellCounts cells_;
    std::ptrdiff_t stride_, length_;  ///< The number of counts in one node, and in a row of nodes.
    int side_, ringRows_, nextRow_;
    /// One row of cells; a ring of such rows, summed across; and two rows of those summed down.
    hwy::AlignedFreeUniquePtr<Sum[]> counts_, across_, windows_;
    std::vector<const Sum*> rows_;
};

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
