#include "core/filter/reference.h"

#include "core/base/parallel.h"

namespace edgewise {

Image referenceFilter(const Image& input, const Image* guide, const FilterOptions& options, Rect region) {
    const auto filterPixel = [&](int c, int x, int y) {
        const auto guideAt = [&](int u, int v) { return guide ? (*guide)(0, u, v) : input(c, u, v); };
        const Rect window = Rect{x, y, x + 1, y + 1}.grown(
                                options.window == Window::Soft ? 2 * options.radius + 1 : options.radius) &
                            input.bounds();
        double numerator = 0;
        double denominator = 0;
        for (int v = window.top; v < window.bottom; ++v) {
            for (int u = window.left; u < window.right; ++u) {
                double weight = sparseNormWeight(guideAt(x, y) - guideAt(u, v), options.p, options.threshold);
                if (options.mass) weight *= (*options.mass)(0, u, v);
                if (options.window == Window::Soft)
                    weight *=
                        softWindowWeight(u - x, options.radius) * softWindowWeight(v - y, options.radius);
                numerator += weight * input(c, u, v);
                denominator += weight;
            }
        }
        return denominator > 0 ? float(numerator / denominator) : input(c, x, y);
    };

    Image output = input.blank(region, input.channels());
    const auto filterRow = [&](int y) {
        for (int c = 0; c < input.channels(); ++c) {
            for (int x = region.left; x < region.right; ++x) output(c, x, y) = filterPixel(c, x, y);
        }
    };
    parallelRows(region.top, region.bottom, filterRow, options.stop);
    return output;
}

}  // namespace edgewise
