#include "core/filter/grid.h"

#include <array>
#include <bit>

namespace edgewise {
namespace {

/// A window of this many pixels is sampled. That costs photos about 1.5 dB against the exact sum.
constexpr int kSampledArea = 128 * 128;

/// The window's weight on a cell at each distance from a node, up to `cells` or until the weight reaches 0.
std::vector<float> windowOnGrid(const FilterOptions& options, int spacing, int cells) {
    std::vector<float> taps;
    // Counting into cells and interpolating between nodes add some blur, so the soft window's variance is
    // reduced by as much.
    const double variance = (options.radius + 0.5) * (options.radius + 0.5) / 3;
    const double widening = std::sqrt(variance / (variance - (spacing * spacing - 1) / 4.));
    for (int i = 0; i <= cells; ++i) {
        const double weight = options.window == Window::Soft
                                  ? softWindowWeight(i * spacing * widening, options.radius)
                                  : std::min((options.radius + 0.5) / spacing - i + 0.5, 1.);
        if (weight <= 0) break;
        taps.push_back(float(weight));
    }
    return taps;
}

}  // namespace

int gridSpacing(const FilterOptions& options) {
    if (options.grid.kernel) return options.grid.spacing;
    // A box has a sharp edge, which needs finer cells than the soft window does.
    // These are the radii from which cells of 4, 8, 16 and 32 pixels give photos a PSNR of about 55 dB
    // against the exact sum; the worst measured was 53.
    constexpr std::array kSoftFrom{6, 16, 48, 128}, kBoxFrom{0, 0, 128, 320};
    return 2 << std::ranges::count_if(options.window == Window::Soft ? kSoftFrom : kBoxFrom,
                                      [&](int from) { return options.radius >= from; });
}

Grid::Grid(const TileJob& job)
    : spacing(gridSpacing(job.options)),
      sampling(job.windowArea() >= kSampledArea ? 4 : 1),
      taps(windowOnGrid(job.options, spacing, job.guide.frame().shrunk(spacing).longSide())),
      reach(int(taps.size()) - 1),
      nodes{nodeBefore(job.tile.left), nodeBefore(job.tile.top), nodeBefore(job.tile.right - 1) + 2,
            nodeBefore(job.tile.bottom - 1) + 2},
      cells(nodes.grown(reach) & job.guide.frame().shrunk(spacing).rect()),
      pixels(cells.enlarged(spacing) & job.guide.frame().rect()) {}

}  // namespace edgewise
