// Brute force with the levels in the vector lanes: each column keeps every level's cost over the rows in the
// window, and the window slides along the row. Costs are integers whose low byte is the level, so the
// minimum also gives its level, and tiling cannot change the result.

#include "core/filter/quantized.h"

#include <vector>

#include "core/image/rows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/filter/quantized.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

/// Filters one channel of one tile.
template <int kLevels>
class LevelSearch {
public:
    LevelSearch(const Image& input, int channel, Rect tile, const FilterOptions& options)
        : input_(input),
          channel_(channel),
          tile_(tile),
          options_(options),
          inputArea_(tile.grown(options.radius) & input.frame().rect()),
          columnCosts_(zeros<std::int32_t>(std::size_t(tile.width() + 2 * options.radius + 1) * kLevels)),
          costs_(3 * kLevels),
          entering_(inputArea_.width()),
          leaving_(inputArea_.width()) {
        const int side = 2 * options.radius + 1;
        // The cost of a difference of 1. Shifted past the level's byte, a window's sum stays within 2^30.
        const int fullCost = (1 << 22) / (side * side);
        for (int i = 0; i < 2 * kLevels - 1; ++i) {
            costs_[i] =
                int(std::lround(fullCost * std::pow(std::abs(i - (kLevels - 1.)) / (kLevels - 1), options.p)))
                << 8;
        }
    }

    void run(Image& output) {
        const int radius = options_.radius;
        for (int y = tile_.top - 2 * radius; y < tile_.bottom; ++y) {
            throwIfStopped(options_.stop);
            moveColumns(y + radius, y - radius - 1);
            if (y >= tile_.top) search(output.at(channel_, tile_.left, y));
        }
    }

private:
    static constexpr int kVectors = kLevels / kLanes;
    /// The offset from which `costs_` is all zeros, for pixels that do not count.
    static constexpr int kNoCost = 2 * kLevels;

    /// Finds, for each pixel of row `y`, the offset in `costs_` at which its cost for every level starts.
    void locate(int y, std::vector<int>& offsets) const {
        if (y < inputArea_.top || y >= inputArea_.bottom) return void(std::ranges::fill(offsets, kNoCost));
        const float* values = input_.at(channel_, inputArea_.left, y);
        for (std::size_t x = 0; x < offsets.size(); ++x)
            offsets[x] = int(kLevels - 0.5F - within(values[x], 0, 1) * (kLevels - 1));
        for (std::size_t x = 0; options_.mass && x < offsets.size(); ++x) {
            if (options_.mass->at(0, inputArea_.left, y)[x] < 0.5F) offsets[x] = kNoCost;
        }
    }

    /// Moves the window down: adds one row's costs to each column's sums, and subtracts another's.
    void moveColumns(int enteringRow, int leavingRow) {
        locate(enteringRow, entering_);
        locate(leavingRow, leaving_);
        std::int32_t* column =
            &columnCosts_[std::size_t(inputArea_.left - (tile_.left - options_.radius)) * kLevels];
        const std::int32_t* costs = costs_.data();
        for (std::size_t x = 0, width = entering_.size(); x < width; ++x, column += kLevels) {
            const std::int32_t* entering = costs + entering_[x];
            const std::int32_t* leaving = costs + leaving_[x];
            for (int i = 0; i < kLevels; i += kLanes) {
                hn::Store(hn::Load(kI, column + i) + hn::LoadU(kI, entering + i) - hn::LoadU(kI, leaving + i),
                          kI, column + i);
            }
        }
    }

    /// Slides the window along the row, and writes each pixel's cheapest level.
    void search(float* out) const {
        VI sums[kVectors];
        for (int v = 0; v < kVectors; ++v) sums[v] = hn::Iota(kI, v * kLanes);
        const std::int32_t* entering = columnCosts_.get();
        const std::int32_t* leaving = entering;
        for (int x = -2 * options_.radius, width = tile_.width(); x < width; ++x, entering += kLevels) {
            for (int v = 0; v < kVectors; ++v) sums[v] = sums[v] + hn::Load(kI, entering + v * kLanes);
            if (x < 0) continue;
            VI least = sums[0];
            for (int v = 0; v < kVectors; ++v) {
                least = hn::Min(least, sums[v]);
                sums[v] = sums[v] - hn::Load(kI, leaving + v * kLanes);
            }
            leaving += kLevels;
            out[x] = float(hn::GetLane(hn::MinOfLanes(kI, least)) & 255) * (1.F / (kLevels - 1));
        }
    }

    const Image& input_;
    int channel_;
    Rect tile_;
    const FilterOptions& options_;
    Rect inputArea_;
    /// For each column from `radius` left of the tile, every level's cost summed over the window's rows.
    hwy::AlignedFreeUniquePtr<std::int32_t[]> columnCosts_;
    /// |difference|^p in fixed point, for differences from -(kLevels - 1) to kLevels - 1 levels; then zeros.
    std::vector<std::int32_t> costs_;
    std::vector<int> entering_, leaving_;
};

}  // namespace

void searchTile(const Image& input, int channel, Rect tile, const FilterOptions& options,
                QuantizedLevels levels, Image& output) {
    if (levels == QuantizedLevels::Fine)
        return LevelSearch<int(QuantizedLevels::Fine)>(input, channel, tile, options).run(output);
    LevelSearch<int(QuantizedLevels::Coarse)>(input, channel, tile, options).run(output);
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(searchTile);

Image quantizedFilter(const Image& input, Rect region, const FilterOptions& options, QuantizedLevels levels) {
    const std::vector<Rect> tiles =
        cutIntoTiles(region, divideUp(region.width(), 256), divideUp(region.height(), 512));
    const int channels = input.channels();
    Image output = input.blank(region, channels);
    const auto search = [&](int i) {
        HWY_DYNAMIC_DISPATCH(searchTile)(input, i % channels, tiles[i / channels], options, levels, output);
    };
    parallelFor(int(tiles.size()) * channels, search, options.stop);
    return output;
}

}  // namespace edgewise
#endif
