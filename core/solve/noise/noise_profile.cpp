// Estimates noise from the DCT of small square cells. Noise is the floor under a picture's energy: texture
// only ever adds to it. So cells are sorted by tone, and the flattest of each tone are taken to be pure
// noise. Where a tone or a frequency has nothing flat, its neighbours cap it, since noise changes slowly
// along both and texture does not.

#include "core/solve/noise/noise_profile.h"

#include <Eigen/Core>
#include <numbers>
#include <numeric>

#include "core/image/rows.h"

namespace edgewise {
namespace {

constexpr int kCell = 16;  // A cell's side, in pixels.
constexpr int kRings = NoiseProfile::kRings, kTones = NoiseProfile::kTones;
// Cells overlap by half unless that would give more than the first. A tone with fewer than the second is not
// measured.
constexpr std::size_t kMostCells = 4200, kLeastCells = 12;
/// The centre frequency of each ring of coefficients, in cycles a pixel.
constexpr std::array<float, kRings> kRingFrequencies{0.062F, 0.11F, 0.16F, 0.22F, 0.29F, 0.37F, 0.46F, 0.57F};
constexpr float kVarianceFloor = 1e-9F;  // A variance far below that of rounding to 8 bits.

// A cell's `level` comes from this many of the coarsest rings. Finer ones hold little but the file's
// rounding.
constexpr int kLevelRings = 5;
constexpr float kFlatShare = 0.1F;  // The share of the cells that is taken to be flat.
// The most that the noise's log variance may rise from one tone to the next darker, or lighter.
constexpr float kRiseToDarker = 0.5F, kRiseToLighter = 0.4F;

constexpr float kInverseRoot3 = 1 / kLightnessOfWhite, kInverseRoot2 = 0.70710678F,
                kInverseRoot6 = 0.40824829F;

using Square = Eigen::Matrix<float, kCell, kCell>;
using Rings = std::array<float, kRings>;

/// The spectrum of one cell, in each opponent channel.
struct Cell {
    float tone;                   ///< The mean encoded grey.
    std::array<Rings, 3> energy;  ///< The mean square of each ring's coefficients.
    /// The mean log energy of the rings, so that every scale counts alike.
    std::array<float, 3> level;
    float roughness;  ///< The three levels as one number, by which cells are ranked.
};

float roughnessOf(const std::array<float, 3>& level) {
    return level[0] + (level[1] + level[2]) / 2;
}

/// The fractional index of `frequency` among the rings, from 0 to the last.
float ringAt(float frequency) {
    const auto* above = std::upper_bound(kRingFrequencies.begin() + 1, kRingFrequencies.end() - 1, frequency);
    return float(above - kRingFrequencies.begin() - 1) +
           within((frequency - above[-1]) / (above[0] - above[-1]), 0, 1);
}

/// Measures cells. It holds the DCT's basis, each coefficient's ring, and the number of coefficients in each
/// ring.
class CellAnalyser {
public:
    CellAnalyser() {
        for (int k = 0; k < kCell; ++k) {
            for (int i = 0; i < kCell; ++i) {
                cosines_(k, i) = float(std::sqrt((k == 0 ? 1. : 2.) / kCell) *
                                       std::cos(std::numbers::pi * k * (i + 0.5) / kCell));
                rings_(k, i) = int(std::lround(ringAt(std::hypot(float(k), float(i)) / (2 * kCell))));
                if (k > 0 && i > 0) ++counts_[rings_(k, i)];
            }
        }
    }

    /// The first row and column of coefficients are left out: gradients and upright edges live there.
    Cell measure(const Image& opponent, int left, int top) const {
        Cell cell{};
        for (int c = 0; c < 3; ++c) {
            const Eigen::Map<const Square, 0, Eigen::OuterStride<>> values(
                opponent.at(c, left, top), Eigen::OuterStride<>(opponent.stride()));
            const Square half = cosines_.lazyProduct(values),
                         coefficients = half.lazyProduct(cosines_.transpose());
            if (c == 0) cell.tone = coefficients(0, 0) / (kCell * kLightnessOfWhite);
            for (int v = 1; v < kCell; ++v) {
                for (int u = 1; u < kCell; ++u)
                    cell.energy[c][rings_(u, v)] += square(coefficients(u, v)) / counts_[rings_(u, v)];
            }
            for (int ring = 0; ring < kLevelRings; ++ring)
                cell.level[c] += std::log(cell.energy[c][ring] + kVarianceFloor) / kLevelRings;
        }
        cell.roughness = roughnessOf(cell.level);
        return cell;
    }

private:
    Square cosines_;
    Eigen::Matrix<int, kCell, kCell> rings_;
    Rings counts_{};
};

/// Measures the cells of all patches, except those that clipping, transparency or drawing has left blank.
std::vector<Cell> cellsOf(const std::vector<Image>& patches) {
    std::int64_t area = 0;
    for (const Image& patch : patches) area += patch.bounds().area();
    const int stride = std::size_t(area) * 4 / (kCell * kCell) > kMostCells ? kCell : kCell / 2;
    const CellAnalyser analyser;
    std::vector<Cell> cells;
    for (const Image& patch : patches) {
        const Rect box = patch.bounds();
        if (box.width() < kCell || box.height() < kCell) continue;
        const Image opponent = toOpponent(patch, box);
        const int across = (box.width() - kCell) / stride + 1, down = (box.height() - kCell) / stride + 1;
        const std::size_t first = cells.size();
        cells.resize(first + std::size_t(across) * down);
        parallelRows(0, down, [&](int j) {
            for (int i = 0; i < across; ++i)
                cells[first + std::size_t(j) * across + i] =
                    analyser.measure(opponent, box.left + i * stride, box.top + j * stride);
        });
    }
    std::erase_if(cells, [](const Cell& cell) {
        return !(cell.level[0] > std::log(10 * kVarianceFloor)) || !std::isfinite(cell.roughness);
    });
    return cells;
}

/// The index of the profile's tone that is nearest to the cell's.
int toneOf(const Cell& cell) {
    return int(std::lround(within(cell.tone, 0, 1) * (kTones - 1)));
}

void retainFlattest(std::vector<Cell>& cells) {
    std::ranges::stable_sort(cells, {}, &Cell::roughness);
    cells.resize(
        std::min(cells.size(), std::max(std::size_t(kFlatShare * float(cells.size())), kLeastCells / 2)));
}

template <class Value>
float medianOf(const std::vector<Cell>& cells, const Value& value) {
    std::vector<float> values(cells.size());
    std::ranges::transform(cells, values.begin(), value);
    return percentile(values, 0.5);
}

/// The `level` of the noise at each tone. Empty if no tone has enough cells.
std::vector<std::array<float, 3>> levelsByTone(const std::vector<Cell>& cells) {
    std::vector<std::array<float, 3>> levels;
    for (int tone = 0; tone < kTones; ++tone) {
        std::vector<Cell> flat;
        std::ranges::copy_if(cells, std::back_inserter(flat),
                             [=](const Cell& cell) { return toneOf(cell) == tone; });
        if (flat.size() < kLeastCells) continue;
        levels.resize(kTones, {INFINITY, INFINITY, INFINITY});
        retainFlattest(flat);
        // Next to black and white, clipping hides the noise, so those tones cap the others less tightly.
        const float clippingAllowance = tone == 0 || tone == kTones - 1 ? 1 : 0;
        for (int c = 0; c < 3; ++c) {
            const float level = medianOf(flat, [=](const Cell& cell) { return cell.level[c]; });
            for (int other = 0; other < kTones; ++other) {
                const float rise = other == tone
                                       ? 0
                                       : clippingAllowance + (other < tone ? kRiseToDarker : kRiseToLighter) *
                                                                 float(std::abs(other - tone));
                levels[other][c] = lesser(levels[other][c], level + rise);
            }
        }
    }
    return levels;
}

/// The share of the flattest cells' energy that is taken for noise. Cells of pure noise crowd at the floor,
/// and the share is then 1. Where the flattest few lie far below the next, those are texture too.
float noiseShareOf(const std::vector<Cell>& cells, const std::vector<std::array<float, 3>>& levels) {
    // How far pure noise may spread the log variance between the 1st and 15th percentiles.
    constexpr float kSpreadOfNoise = 0.8F;
    // Below this encoded deviation, a camera's smoothing and compression make noise uneven.
    constexpr float kFaintNoise = 4.F / 255;
    std::vector<float> excess(cells.size());
    std::ranges::transform(cells, excess.begin(), [&](const Cell& cell) {
        return std::log((std::exp(cell.level[0]) + square(kFaintNoise)) /
                        (std::exp(levels[toneOf(cell)][0]) + square(kFaintNoise)));
    });
    return std::exp(-greater(percentile(excess, 0.15) - percentile(excess, 0.01) - kSpreadOfNoise, 0));
}

/// Limits how much the spectrum rises from one ring to the next coarser. Towards low frequencies, noise
/// levels off and texture goes on rising. Noise that is strong even in the finest ring has met no processing,
/// and is nearly white.
void capCoarseRings(Rings& rings, int channel) {
    // Noise is white if its finest ring's deviation exceeds `kStrongNoise` and the middle ring is within the
    // factor `kWhiteWithin`. The rises are ratios of variance: for white noise, for lightness and for colour.
    constexpr float kStrongNoise = 1.5F / 255, kWhiteWithin = 3, kRiseOfWhite = 1.1F, kRiseOfGrain = 1.8F,
                    kRiseOfBlotches = 4;
    const bool isWhite =
        rings.back() > square(kStrongNoise) && rings[kRings / 2] < kWhiteWithin * rings.back();
    const float rise = isWhite ? kRiseOfWhite : channel == 0 ? kRiseOfGrain : kRiseOfBlotches;
    for (int ring = isWhite ? kRings - 2 : 1; ring >= 0; --ring)
        rings[ring] = lesser(rings[ring], rise * rings[ring + 1]);
}

}  // namespace

Image toOpponent(const Image& rgb, Rect region) {
    Image result = rgb.blank(region, 3);
    parallelRows(region.top, region.bottom, [&](int y) {
        const float *red = rgb.at(0, region.left, y), *green = rgb.at(1, region.left, y),
                    *blue = rgb.at(2, region.left, y);
        float *lightness = result.row(0, y).data(), *redBlue = result.row(1, y).data(),
              *magentaGreen = result.row(2, y).data();
#pragma GCC ivdep
        for (int x = 0, width = region.width(); x < width; ++x) {
            lightness[x] = kInverseRoot3 * (red[x] + green[x] + blue[x]);
            redBlue[x] = kInverseRoot2 * (red[x] - blue[x]);
            magentaGreen[x] = kInverseRoot6 * (red[x] + blue[x] - 2 * green[x]);
        }
    });
    return result;
}

void fromOpponent(Image& image) {
    parallelRows(image.bounds().top, image.bounds().bottom, [&](int y) {
        float *first = image.row(0, y).data(), *second = image.row(1, y).data(),
              *third = image.row(2, y).data();
#pragma GCC ivdep
        for (int x = 0, width = image.width(); x < width; ++x) {
            const float grey = kInverseRoot3 * first[x], redBlue = kInverseRoot2 * second[x],
                        magentaGreen = kInverseRoot6 * third[x];
            first[x] = grey + magentaGreen + redBlue;
            second[x] = grey - 2 * magentaGreen;
            third[x] = grey + magentaGreen - redBlue;
        }
    });
}

float NoiseProfile::density(int channel, float frequency) const {
    const float ring = lesser(ringAt(frequency), kRings - 1.001F), part = ring - std::floor(ring);
    const float measured =
        std::pow(spectrum[channel][int(ring)], 1 - part) * std::pow(spectrum[channel][int(ring) + 1], part);
    // Below a cell's lowest ring, the spectrum continues at a share of its slope for one octave, then is
    // flat.
    const float octaves = within(std::log2(kRingFrequencies[0] / (frequency + 1e-6F)), 0, 1);
    return measured *
           std::pow((spectrum[channel][0] + kVarianceFloor) / (spectrum[channel][1] + kVarianceFloor),
                    (channel == 0 ? 0.3F : 0.7F) * octaves);
}

float NoiseProfile::variance(int channel, float lowest, float highest) const {
    constexpr int kSteps = 32;
    const float step = lesser(highest, 0.5F) / kSteps;
    float sum = 0;
    for (int v = 0; v < kSteps; ++v) {
        for (int u = 0; u < kSteps; ++u) {
            const float frequency = step * std::hypot(float(u) + 0.5F, float(v) + 0.5F);
            if (frequency >= lowest && frequency < highest) sum += density(channel, frequency);
        }
    }
    return sum * square(2 * step);
}

NoiseProfile profileNoise(const std::vector<Image>& patches) {
    std::vector<Cell> cells = cellsOf(patches);
    const auto levels = levelsByTone(cells);
    if (levels.empty()) return {};
    for (Cell& cell : cells) cell.roughness -= roughnessOf(levels[toneOf(cell)]);
    const float noiseShare = noiseShareOf(cells, levels);
    retainFlattest(cells);

    NoiseProfile profile;
    for (int c = 0; c < 3; ++c) {
        const float typicalLevel = medianOf(cells, [&](const Cell& cell) { return levels[toneOf(cell)][c]; });
        for (int tone = 0; tone < kTones; ++tone)
            profile.gains[c][tone] = std::exp(levels[tone][c] - typicalLevel);
        Rings& rings = profile.spectrum[c];
        for (int ring = 0; ring < kRings; ++ring)
            rings[ring] = noiseShare * medianOf(cells, [&](const Cell& cell) {
                              return cell.energy[c][ring] / profile.gains[c][toneOf(cell)];
                          });
        capCoarseRings(rings, c);
    }
    return profile;
}

}  // namespace edgewise
