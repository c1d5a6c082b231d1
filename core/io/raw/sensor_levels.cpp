#include "core/io/raw/sensor_levels.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <vector>

namespace edgewise {
namespace {

/// No sensor is taken to fill up below this share of its range.
constexpr float kEarliestSaturation = 0.6F;

/// The level at which the photo shows that the sensor clipped, if it does. That is its peak, provided that
/// the peak is near the top of the range or that sites pile up there.
std::optional<float> clippingSeen(const libraw_data_t& raw, int black, int range) {
    constexpr int kBins = 256, kRowStep = 5;
    constexpr float kNearTop = 0.75F;
    // A few sites above all others are stuck. A pile holds many, and far more than the bins below it do.
    constexpr int kStuckSites = 3, kLeastPile = 16, kBinsBelow = 8;
    const int least = black + int(kEarliestSaturation * float(range)) - kBinsBelow * range / kBins;
    std::vector<int> counts(kBins + 1);
    for (int y = 0; raw.rawdata.raw_image && y < raw.sizes.height; y += kRowStep) {
        const int top = y + raw.sizes.top_margin, left = raw.sizes.left_margin;
        if (top >= raw.sizes.raw_height) break;
        const ushort* row = raw.rawdata.raw_image + std::ptrdiff_t(top) * raw.sizes.raw_pitch / 2;
        for (int x = left; x < std::min<int>(left + raw.sizes.width, raw.sizes.raw_width); ++x) {
            if (row[x] > least) ++counts[std::min((row[x] - black) * kBins / range, kBins)];
        }
    }
    int peak = kBins;
    for (int above = counts[peak]; peak > 0 && above <= kStuckSites;) above += counts[--peak];
    const float level = std::min((float(peak) + 1) / kBins, 1.F);
    if (level < kEarliestSaturation) return std::nullopt;
    const int pile = counts[peak] + counts[peak - 1],
              below = std::accumulate(&counts[peak - 1 - kBinsBelow], &counts[peak - 1], 0);
    return level > kNearTop || pile > std::max(kLeastPile, below) ? std::optional(level) : std::nullopt;
}

}  // namespace

std::array<int, 4> blackLevels(LibRaw& library) {
    // LibRaw gives a level for all sites, one for each colour, and a pattern whose size stands before it.
    const libraw_colordata_t& colour = library.imgdata.color;
    const unsigned rows = colour.cblack[4], columns = colour.cblack[5];
    std::array<int, 4> levels{};
    for (unsigned site = 0; site < 4; ++site) {
        const unsigned x = site % 2, y = site / 2;
        const unsigned patterned = rows > 0 && columns > 0 && columns < LIBRAW_CBLACK_SIZE / 2
                                       ? colour.cblack[6 + y % rows * columns + x % columns]
                                       : 0;
        levels[site] = int(
            std::min(colour.black + colour.cblack[library.COLOR(int(y), int(x)) & 3] + patterned, 65'535U));
    }
    return levels;
}

int sensorRange(LibRaw& library) {
    const int top = int(std::min(library.imgdata.color.maximum, 65'535U));
    return std::max(top - std::ranges::min(blackLevels(library)), 1);
}

float saturationLevel(LibRaw& library) {
    const int black = std::ranges::min(blackLevels(library)), range = sensorRange(library);
    const float stated = float(library.imgdata.color.linear_max[1] - black) / float(range);
    return std::min(stated > kEarliestSaturation ? stated : 1,
                    clippingSeen(library.imgdata, black, range).value_or(1));
}

double withheldStops(const libraw_data_t& raw) {
    if (raw.idata.dng_version != 0) return 0;
    if (raw.idata.maker_index == LIBRAW_CAMERAMAKER_Canon)
        return raw.makernotes.canon.HighlightTonePriority > 0 ? 1 : 0;
    if (raw.idata.maker_index != LIBRAW_CAMERAMAKER_Fujifilm) return 0;
    // RawExposureBias counts the whole stops, on top of a fraction that each model always has.
    const auto& fuji = raw.makernotes.fuji;
    if (fuji.ExpoMidPointShift < 0 && fuji.ExpoMidPointShift > -6)
        return std::floor(0.1 - double(fuji.ExpoMidPointShift));
    for (const int percent : {fuji.DevelopmentDynamicRange, fuji.AutoDynamicRange}) {
        if (percent == 200 || percent == 400) return std::log2(percent / 100);
    }
    return 0;
}

}  // namespace edgewise
