// The filter's entry points. They cut the region into tiles, choose a kernel from the options, and run it on
// the tiles in parallel. tile_job.h lists the kernels.

#include "core/filter/sparse_norm.h"

#include <vector>

#include "core/base/parallel.h"
#include "core/filter/grid.h"

namespace edgewise {
namespace {

/// The distance at which the soft window's weight reaches zero, in radii.
constexpr double kSoftReach = 1.7;

bool usesGrid(const FilterOptions& options) {
    // At a radius of 1 the box is as round as a window can be.
    return options.grid.kernel || options.radius >= (options.window == Window::Box ? kGridRadius : 2);
}

auto kernelFor(TileJob::Form form, const FilterOptions& options) {
    if (form != TileJob::Form::SelfGuided) return filterJointly;
    if (usesGrid(options)) return options.grid.kernel ? options.grid.kernel : filterOnGrid;
    if (options.isFine) return filterJointly;
    return options.radius <= 2 && !options.centres ? filterDirectly : filterInBox;
}

/// Cuts a region into tiles: narrow enough for their column histograms to stay in cache, yet several
/// windows across, so that work on the margins stays a fixed share whatever the radius.
std::vector<Rect> tilesOf(Rect region, const FilterOptions& options, int jobsPerTile) {
    // The sliding kernels' columns and tables fit the L1 cache, and a small tile spans fewer knots.
    // The grid needs little cache, and the soft window has wide margins.
    const bool isGrid = usesGrid(options);
    const int across = divideUp(region.width(), std::max(isGrid ? 750 : 272, 16 * options.radius));
    int down = divideUp(region.height(), std::max(256, (isGrid ? 16 : 8) * options.radius));
    const int threads = threadCount();
    // With few jobs, add rows of tiles until the jobs divide evenly among the threads.
    while (across * down * jobsPerTile < 8 * threads && across * down * jobsPerTile % threads != 0 &&
           down < region.height()) {
        ++down;
    }
    return cutIntoTiles(region, across, down);
}

Image filterOnce(TileJob::Form form, const JointInput& input, Rect region, const FilterOptions& options,
                 const RowHook& finish = {}) {
    assert(input.values.bounds().contains(region.grown(options.radius) & input.values.frame().rect()));
    Image output =
        input.values.blank(region, input.values.channels() + (form == TileJob::Form::JointSums ? 1 : 0));
    const int guides = form == TileJob::Form::SelfGuided ? input.guide.channels() : 1;
    const std::vector<Rect> tiles = tilesOf(region, options, guides);
    const auto run = [&, kernel = kernelFor(form, options)](int i) {
        kernel({.form = form,
                .values = input.values,
                .guide = input.guide,
                .channel = i % guides,
                .range = input.range,
                .options = options,
                .finish = finish,
                .tile = tiles[i / guides],
                .output = output});
    };
    parallelFor(int(tiles.size()) * guides, run, options.stop);
    return output;
}

/// Runs `pass` repeatedly on its own output. Each pass makes `region` plus a margin for every pass after it.
Image iterate(const Image& input, Rect region, int margin, int iterations,
              const std::function<Image(const Image& previous, Rect part, bool last)>& pass) {
    Image result;
    for (int remaining = iterations - 1; remaining >= 0; --remaining) {
        result = pass(result ? result : input, region.grown(remaining * margin) & input.frame().rect(),
                      remaining == 0);
    }
    return result;
}

}  // namespace

float sparseNormWeight(float difference, float p, float threshold) {
    return std::pow(std::max(std::abs(difference) / threshold, 1.F), p - 2);
}

int filterMargin(const FilterOptions& options) {
    if (!usesGrid(options)) return options.radius;
    return int((options.window == Window::Soft ? kSoftReach : 1) * (options.radius + 0.5)) +
           2 * gridSpacing(options) + 1;
}

double softWindowWeight(double distance, int radius) {
    const auto bell = [](double radii) { return std::exp(-1.4 * radii * radii); };
    return std::max(bell(distance / (radius + 0.5)) - bell(kSoftReach), 0.);
}

float knotsPerUnit(const FilterOptions& options) {
    // Bins are at most 0.81 or 0.9 thresholds wide, and black to white fills whole vectors of them. Released
    // solvers depend on the fine spacing to its last digit.
    if (options.isFine) return std::ceil(1 / (0.81F * options.threshold * 31)) * 31 * (1 - 1.F / 4096);
    return 15 * std::max(2.F, std::ceil(1 / (15 * 0.9F * options.threshold)));
}

Image sparseNormFilter(const Image& input, Rect region, const FilterOptions& options, int iterations,
                       const RowHook& finish) {
    return iterate(input, region, filterMargin(options), iterations,
                   [&](const Image& previous, Rect part, bool last) {
                       return filterOnce(TileJob::Form::SelfGuided, {previous, previous}, part, options,
                                         last ? finish : RowHook());
                   });
}

Image jointFilter(const JointInput& input, Rect region, const FilterOptions& options, int iterations) {
    return iterate(
        input.values, region, options.radius, iterations, [&](const Image& previous, Rect part, bool) {
            return filterOnce(TileJob::Form::Joint, {previous, input.guide, input.range}, part, options);
        });
}

Image jointSums(const JointInput& input, Rect region, FilterOptions options) {
    options.isFine = true;  // Solvers need the sums to be linear.
    return filterOnce(TileJob::Form::JointSums, input, region, options);
}

}  // namespace edgewise
