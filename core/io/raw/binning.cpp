// Each 2 x 2 cell of sites gives one colour without any interpolation. A shrunk pixel is the mean of the
// cells that it covers, each weighted by its overlap.

#include "core/base/vectors.h"
#include "core/image/rows.h"
#include "core/io/raw/bayer_mosaic.h"
#include "core/io/raw/highlights.h"

namespace edgewise {
namespace {

/// Reads the light of a run of cells, with highlights estimated.
void readCells(const BayerMosaic& mosaic, const PixelRun& cells) {
    const std::uint16_t *reds = mosaic.row(2 * cells.y + mosaic.redY) + std::ptrdiff_t(2) * cells.x,
                        *blues = mosaic.row(2 * cells.y + 1 - mosaic.redY) + std::ptrdiff_t(2) * cells.x;
    const auto [red, green, blue] = cells.rgb;
    const auto [black, gains, isRedFirst] = std::tuple(mosaic.black, mosaic.gains, mosaic.redX == 0);
#pragma GCC ivdep
    for (std::size_t x = 0; x < red.size(); ++x) {
        const int a = reds[2 * x], b = reds[2 * x + 1], c = blues[2 * x], d = blues[2 * x + 1];
        red[x] = gains[0] * float((isRedFirst ? a : b) - black);
        green[x] = gains[1] / 2 * float((isRedFirst ? b + c : a + d) - 2 * black);
        blue[x] = gains[2] * float((isRedFirst ? d : c) - black);
    }
    estimateClipped(cells.rgb, mosaic.clip);
}

/// Makes a run of the shrunk picture. `sites` are those that it covers, in at most `kRunLength` cells.
void binRun(const BayerMosaic& mosaic, Rect sites, int factor, const RgbRows& result) {
    // A last odd row or column of sites takes the cell before it.
    const int lastColumn = mosaic.size().width / 2 - 1, lastRow = mosaic.size().height / 2 - 1;
    const int left = std::min(sites.left / 2, lastColumn),
              right = std::min((sites.right - 1) / 2, lastColumn) + 1;
    RunBuffer cellBuffer, sumBuffer;
    const RgbRows sums = sumBuffer.blank({left, 0, right, 1}).rgb;
    for (const std::span<float> row : sums) std::ranges::fill(row, 0.F);
    for (int y = sites.top; y < sites.bottom;) {
        const int row = std::min(y / 2, lastRow), overlap = std::min(2 - y % 2, sites.bottom - y);
        const PixelRun cells = cellBuffer.blank({left, row, right, row + 1});
        readCells(mosaic, cells);
        for (int c = 0; c < 3; ++c) {
            for (int x = 0; x < right - left; ++x) sums[c][x] += float(overlap) * cells.rgb[c][x];
        }
        y += overlap;
    }
    for (int x = 0, from = sites.left; from < sites.right; ++x, from += factor) {
        const int to = std::min(from + factor, sites.right);
        Rgb sum{};
        for (int site = from; site < to; ++site) {
            for (int c = 0; c < 3; ++c) sum[c] += sums[c][std::min(site / 2, lastColumn) - left];
        }
        const float share = 1 / float((to - from) * sites.height());
        for (int c = 0; c < 3; ++c) result[c][x] = share * sum[c];
    }
}

}  // namespace

Image binned(const BayerMosaic& mosaic, Rect crop, Rect region, int factor, const std::stop_token& stop) {
    Image result(region, crop.size().shrunk(factor), 3);
    const int length = std::max(2 * (kRunLength - 1) / factor, 1);
    const auto binRow = [&](int y) {
        for (int x = region.left; x < region.right; x += length) {
            const Rect run{x, y, std::min(x + length, region.right), y + 1};
            Rect sites = run.enlarged(factor).shifted(crop.left, crop.top) & crop;
            sites.right = std::min(sites.right, sites.left + 2 * (kRunLength - 1));  // For a huge factor.
            const auto row = [&](int c) { return std::span(result.at(c, x, y), run.width()); };
            vectorised([&] { binRun(mosaic, sites, factor, {row(0), row(1), row(2)}); });
        }
    };
    parallelRows(region.top, region.bottom, binRow, stop);
    return result;
}

}  // namespace edgewise
