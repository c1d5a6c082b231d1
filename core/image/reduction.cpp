#include "core/image/reduction.h"

#include <numbers>
#include <vector>

#include "core/image/encoding.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

constexpr int kLobes = 3;

double lanczos(double distance) {
    const double x = std::numbers::pi * distance;
    return std::abs(x) < 1e-9 ? 1 : kLobes * std::sin(x) * std::sin(x / kLobes) / (x * x);
}

/// The pixels along one axis that lie within `reach` reduced pixels of the centre of the reduced pixel `i`.
std::pair<int, int> pixelsNear(int i, int reach, int from, int to) {
    const double step = double(from) / to, centre = (i + 0.5) * step - 0.5;
    return {std::max(int(std::floor(centre - reach * step)) + 1, 0),
            std::min(int(std::ceil(centre + reach * step)), from)};
}

/// How one reduced pixel is made along one axis. The negative lobes would put a rim on every edge, so the sum
/// is kept within the values under the main lobe.
struct Taps {
    int first, end, firstMain, endMain;
    std::vector<float> weights;

    Taps(int i, int from, int to) {
        std::tie(first, end) = pixelsNear(i, kLobes, from, to);
        std::tie(firstMain, endMain) = pixelsNear(i, 1, from, to);
        double total = 0;
        for (int k = first; k < end; ++k)
            total += weights.emplace_back(float(lanczos((k + 0.5) * to / from - (i + 0.5))));
        for (float& weight : weights) weight = float(weight / total);
    }

    /// Makes `out` from as many values of each of the rows `row(k)`.
    template <class Row>
    void combine(const Row& row, std::span<float> out) const {
        constexpr std::size_t kRun = 64;  // Stays in registers or the first cache.
        for (std::size_t start = 0; start < out.size(); start += kRun) {
            const std::size_t count = std::min(kRun, out.size() - start);
            std::array<float, kRun> sum{}, least{}, most{};
            least.fill(INFINITY);
            most.fill(-INFINITY);
            for (int k = first; k < end; ++k) {
                const float* values = row(k) + start;
                const float weight = weights[k - first];
                for (std::size_t x = 0; x < count; ++x) sum[x] += weight * values[x];
                if (k < firstMain || k >= endMain) continue;
                for (std::size_t x = 0; x < count; ++x) {
                    least[x] = lesser(least[x], values[x]);
                    most[x] = greater(most[x], values[x]);
                }
            }
            for (std::size_t x = 0; x < count; ++x) out[start + x] = within(sum[x], least[x], most[x]);
        }
    }
};

/// `prepare(values, left, y)` turns a copy of part of a row into what is summed. Both passes add whole rows,
/// which vectorises: between them the tile is transposed.
template <class Prepare>
void reduceChannel(const Image& image, int channel, const Prepare& prepare, Image& result,
                   const std::stop_token& stop) {
    constexpr int kTileSource = 512;  // Pixels a side, so that a tile stays in the second cache.
    const Size from = image.frame(), to = result.frame();
    const Rect region = result.bounds();
    std::vector<Taps> across, down;
    for (int x = region.left; x < region.right; ++x) across.emplace_back(x, from.width, to.width);
    for (int y = region.top; y < region.bottom; ++y) down.emplace_back(y, from.height, to.height);
    const int side = std::max(kTileSource * to.longSide() / from.longSide(), 8 * kLobes);
    const std::vector<Rect> tiles =
        cutIntoTiles(region, divideUp(region.width(), side), divideUp(region.height(), side));

    const auto reduceTile = [&](int i) {
        const Rect tile = tiles[i], source = reductionSource(tile, from, to);
        Image values = image.blank(source, 1);
        for (int y = source.top; y < source.bottom; ++y) {
            std::copy_n(image.at(channel, source.left, y), source.width(), values.row(0, y).data());
            prepare(values.row(0, y), source.left, y);
        }
        Image turned({tile.top, source.left, tile.bottom, source.right}, {to.height, from.width}, 1);
        std::vector<float> line(std::max(source.width(), tile.height()));
        for (int y = tile.top; y < tile.bottom; ++y) {
            down[y - region.top].combine([&](int k) { return values.row(0, k).data(); },
                                         {line.data(), std::size_t(source.width())});
            for (int x = source.left; x < source.right; ++x) turned(0, y, x) = line[x - source.left];
        }
        for (int x = tile.left; x < tile.right; ++x) {
            across[x - region.left].combine([&](int k) { return turned.row(0, k).data(); },
                                            {line.data(), std::size_t(tile.height())});
            for (int y = tile.top; y < tile.bottom; ++y) result(channel, x, y) = line[y - tile.top];
        }
    };
    parallelFor(int(tiles.size()), reduceTile, stop);
}

}  // namespace

Rect reductionSource(Rect region, Size from, Size to) {
    if (from == to) return region;
    return {pixelsNear(region.left, kLobes, from.width, to.width).first,
            pixelsNear(region.top, kLobes, from.height, to.height).first,
            pixelsNear(region.right - 1, kLobes, from.width, to.width).second,
            pixelsNear(region.bottom - 1, kLobes, from.height, to.height).second};
}

Image reduceAlpha(const Image& alpha, Size to, Rect region, const std::stop_token& stop) {
    if (to == alpha.frame()) return alpha.copy(region);
    Image result(region, to, 1);
    reduceChannel(
        alpha, 0, [](std::span<float>, int, int) {}, result, stop);
    return result;
}

Image reduceImage(const Image& image, Size to, Rect region, const Image* alpha, const std::stop_token& stop) {
    if (to == image.frame()) return image.copy(region);
    const auto toLight = [&](std::span<float> values, int left, int y) {
        toLinear(values);
        for (std::size_t x = 0; alpha && x < values.size(); ++x) values[x] *= alpha->at(0, left, y)[x];
    };
    Image result(region, to, image.channels());
    for (int c = 0; c < image.channels(); ++c) reduceChannel(image, c, toLight, result, stop);
    const Image cover = alpha ? reduceAlpha(*alpha, to, region, stop) : Image();
    parallelRows(region.top, region.bottom, [&](int y) {
        for (int c = 0; c < image.channels(); ++c) {
            const std::span<float> row = result.row(c, y);
            for (std::size_t x = 0; cover && x < row.size(); ++x)
                row[x] /= greater(cover.row(0, y)[x], 1e-6F);
            toEncoded(row);
        }
    });
    return result;
}

}  // namespace edgewise
