#include "core/io/raw/bad_sites.h"

#include "core/base/vectors.h"
#include "core/image/rows.h"
#include "core/io/raw/highlights.h"

namespace edgewise {
namespace {

/// A site's column, and the number that it is to get.
struct SiteRepair {
    int x;
    std::uint16_t value;
};

/// Calls `visit(x, y)` for the other sites within two of this one.
template <class Visit>
void aroundSite(const BayerMosaic& mosaic, int x, int y, const Visit& visit) {
    const Rect around = Rect{x, y, x + 1, y + 1}.grown(2) & mosaic.size().rect();
    for (int v = around.top; v < around.bottom; ++v) {
        for (int u = around.left; u < around.right; ++u) {
            if (u != x || v != y) visit(u, v);
        }
    }
}

template <class IsBad>
SiteRepair repairOf(const BayerMosaic& mosaic, int x, int y, const IsBad& isBad) {
    std::vector<float> good;
    aroundSite(mosaic, x, y, [&](int u, int v) {
        if (mosaic.colourAt(u, v) == mosaic.colourAt(x, y) && !isBad(u, v)) good.push_back(mosaic.row(v)[u]);
    });
    return {x, good.empty() ? mosaic.row(y)[x] : std::uint16_t(percentile(good, 0.5))};
}

/// Finds all repairs before making any, so that they do not depend on the order of the rows.
void repairRows(BayerMosaic& mosaic, const std::function<void(int y, std::vector<SiteRepair>&)>& find,
                const std::stop_token& stop) {
    std::vector<std::vector<SiteRepair>> repairs(mosaic.size().height);
    parallelRows(
        0, mosaic.size().height, [&](int y) { find(y, repairs[y]); }, stop);
    for (int y = 0; y < mosaic.size().height; ++y) {
        for (const auto [x, value] : repairs[y]) mosaic.row(y)[x] = value;
    }
}

}  // namespace

float noiseOf(const BayerMosaic& mosaic) {
    constexpr int kPatches = 4000, kSide = 8;
    // The patch at this quantile is taken to hold nothing but noise. For normal noise, its mean difference
    // between neighbouring greens is that many standard deviations.
    constexpr float kFlatShare = 0.1F, kDifferencePerNoise = 0.91F;
    constexpr float kMostNoise = 0.02F;  // Any more is the texture of a photo that has no flat part.
    const int step = std::max(2 * mosaic.size().shrinkToFit(std::int64_t(4) * kPatches), kSide);
    std::vector<float> patches;
    for (int top = mosaic.redY; top + kSide < mosaic.size().height; top += step) {
        for (int left = 1 - mosaic.redX; left + kSide + 2 < mosaic.size().width; left += step) {
            int sum = 0;
            for (int y = top; y < top + kSide; ++y) {
                const std::uint16_t* row = mosaic.row(y) + (y - top) % 2;
                for (int x = left; x < left + kSide; x += 2) sum += std::abs(row[x] - row[x + 2]);
            }
            if (!isNearClip(float(mosaic.row(top)[left] - mosaic.black) * mosaic.gains[1], mosaic.clip[1]))
                patches.push_back(2 * float(sum) / (kSide * kSide));
        }
    }
    return lesser(percentile(patches, kFlatShare) / kDifferencePerNoise * mosaic.gains[1], kMostNoise);
}

void mendBadSites(BayerMosaic& mosaic, const BadSites& bad) {
    if (bad.values.empty() && bad.areas.empty()) return;
    const int width = mosaic.size().width;
    std::vector<bool> isListed(bad.areas.empty() ? 0 : mosaic.size().area());
    std::int64_t listed = 0;
    for (const Rect area : bad.areas) {
        const Rect inside = area & mosaic.size().rect();
        listed += inside.area();
        if (listed > mosaic.size().area()) break;  // Only a damaged file lists more.
        for (int y = inside.top; y < inside.bottom; ++y)
            std::fill_n(isListed.begin() + std::ptrdiff_t(y) * width + inside.left, inside.width(), true);
    }
    const auto isBad = [&](int x, int y) {
        return std::ranges::count(bad.values, mosaic.row(y)[x]) > 0 ||
               (!isListed.empty() && isListed[std::size_t(y) * width + x]);
    };
    const auto find = [&](int y, std::vector<SiteRepair>& repairs) {
        for (int x = 0; x < width; ++x) {
            if (isBad(x, y)) repairs.push_back(repairOf(mosaic, x, y, isBad));
        }
    };
    repairRows(mosaic, find, {});
}

void mendHotSites(BayerMosaic& mosaic, const std::stop_token& stop) {
    // A hot site has this many times the light of any other nearby, plus a margin that noise does not reach.
    constexpr int kHotRatio = 2;
    // Even the sharpest lens gives the sites beside a point of light this share of it.
    constexpr float kLeastSpread = 0.08F;
    constexpr float kMarginPerNoise = 6, kLeastMargin = 0.004F;
    const int margin =
        int(lesser(greater(kMarginPerNoise * mosaic.noise, kLeastMargin) / mosaic.gains[1], 65'535));
    const auto [width, height] = mosaic.size();
    const auto isHot = [&](int x, int y) {
        const auto lightAt = [&](int u, int v) {
            return float(mosaic.row(v)[u] - mosaic.black) * mosaic.gains[mosaic.colourAt(u, v)];
        };
        // The sites beside this one, and those a knight's move away, which have the same colours.
        float brightest = 0, beside = 0, farther = 0;
        aroundSite(mosaic, x, y, [&](int u, int v) {
            const int steps = std::abs(u - x) + std::abs(v - y);
            brightest = greater(brightest, lightAt(u, v));
            beside += steps == 1 ? lightAt(u, v) / 4 : 0;
            farther += steps == 3 ? lightAt(u, v) / 8 : 0;
        });
        return lightAt(x, y) > kHotRatio * brightest + float(margin) * mosaic.gains[mosaic.colourAt(x, y)] &&
               beside - farther < kLeastSpread * (lightAt(x, y) - farther);
    };
    const auto find = [&, end = width - 2, last = height - 1](int y, std::vector<SiteRepair>& repairs) {
        const std::uint16_t *row = mosaic.row(y), *above = mosaic.row(y < 2 ? y + 2 : y - 2),
                            *below = mosaic.row(y + 2 > last ? y - 2 : y + 2);
        // Four neighbours rule out nearly every site, in vector code.
        const auto mayBeHot = [=, black = mosaic.black](int x) {
            const int brightest =
                std::max(std::max(+row[x - 2], +row[x + 2]), std::max(+above[x], +below[x]));
            return row[x] - black > kHotRatio * (brightest - black) + margin;
        };
        constexpr int kChunk = 128;
        for (int from = 2; from < end; from += kChunk) {
            const int to = std::min(from + kChunk, end);
            int candidates = 0;
            vectorised([&] {
                int count = 0;
                for (int x = from; x < to; ++x) count += int(mayBeHot(x));
                candidates = count;
            });
            for (int x = from; candidates > 0 && x < to; ++x) {
                if (mayBeHot(x) && isHot(x, y))
                    repairs.push_back(repairOf(mosaic, x, y, [](int, int) { return false; }));
            }
        }
    };
    repairRows(mosaic, find, stop);
}

}  // namespace edgewise
