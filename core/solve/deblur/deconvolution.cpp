// Sets up what the tiles of a deconvolution share, solves them in parallel and cross-fades the results. The
// solver of one tile is in deconvolution_tile.cpp.

#include "core/solve/deblur/deconvolution.h"

#include <bit>

#include "core/image/rows.h"
#include "core/io/picture.h"
#include "core/solve/deblur/deconvolution_tile.h"
#include "core/solve/deblur/fourier.h"

namespace edgewise {
namespace {

constexpr float kEdgeThreshold = 0.017F;  // The prior is quadratic for encoded differences below this.
// lambda = kTypicalLambda (noise / kTypicalNoise)^kLambdaExponent. It grows more slowly than the noise's
// variance, because a lambda in proportion to that would smear noisy photos.
constexpr float kTypicalNoise = 0.01F, kTypicalLambda = 0.02F, kLambdaExponent = 1.5F;
// Colour's lambda is this many times that of lightness, because colour has less fine detail.
constexpr float kColourLambdaFactor = 6;
// The weight of the prior's Laplacian in the preconditioner, in lambdas, and a constant that is added. They
// keep it bounded at the frequencies that the blur wipes out.
constexpr float kPriorCurvature = 4, kDamping = 0.05F;
// Pixels a side. The largest bounds the memory.
constexpr int kSmallestTile = 256, kLargestTile = 1024;

Deconvolution::Tiling tilingFor(const Image& kernel) {
    const int margin = 3 * kernel.frame().longSide() / 4 + 8;
    return {margin, std::clamp(int(std::bit_ceil(unsigned(6 * margin))), kSmallestTile, kLargestTile),
            deconvolveTile};
}

/// Equation 9 divides the prior by the number of neighbours. A wider one also spans larger differences, so it
/// is weakened with the radius, which keeps Strength's meaning.
std::vector<Deconvolution::Neighbour> neighboursWithin(int radius) {
    if (radius == 1) return {{1, 0, 1}, {0, 1, 1}, {-1, 1, 0.5F}, {1, 1, 0.5F}};
    const float weight = 3 / float(2 * radius * (radius + 1)) / float(radius);
    std::vector<Deconvolution::Neighbour> neighbours;
    for (int y = 0; y <= radius; ++y) {
        for (int x = y == 0 ? 1 : -radius; x <= radius; ++x) neighbours.push_back({x, y, weight});
    }
    return neighbours;
}

}  // namespace

Deconvolution::Deconvolution(const Image& kernel, Options options)
    : Deconvolution(kernel, options, tilingFor(kernel)) {}

Deconvolution::Deconvolution(const Image& kernel, Options options, Tiling tiling)
    : margin_(tiling.margin), side_(tiling.side), solveTile_(tiling.solve) {
    const float lambda = kTypicalLambda * std::pow(options.noise / kTypicalNoise, kLambdaExponent);
    model_ = {options.p, kEdgeThreshold, lambda, kColourLambdaFactor * lambda, kernel.frame().longSide() / 2};

    Convolver convolver(side_);
    model_.blur = convolver.spectrumOfKernel(asMat(kernel));
    model_.neighbours = neighboursWithin(options.radius);
    const int middle = options.radius, side = 2 * middle + 1;
    Image laplacianKernel = filledImage({0, 0, side, side}, {side, side}, 1, 0);
    for (const auto& [x, y, weight] : model_.neighbours) {
        laplacianKernel(0, middle + x, middle + y) = laplacianKernel(0, middle - x, middle - y) = -weight;
        laplacianKernel(0, middle, middle) += 2 * weight;
    }
    const Image laplacian = convolver.spectrumOfKernel(asMat(laplacianKernel));

    // A preconditioner is the inverse of the problem's Hessian as it would be without gamma, edges or
    // borders, which is diagonal in the frequency domain.
    const auto preconditionerFor = [&](float weight) {
        return computeImage(laplacian, 2, [&](int c, int x, int y) {
            return c == 1 ? 0
                          : 1 / (square(model_.blur(0, x, y)) + square(model_.blur(1, x, y)) +
                                 kPriorCurvature * weight * laplacian(0, x, y) + kDamping);
        });
    };
    model_.lightnessPreconditioner = preconditionerFor(model_.lambda);
    model_.colourPreconditioner = preconditionerFor(model_.colourLambda);
}

Rect Deconvolution::sourceOf(Rect region) const {
    return gridOf(region).enlarged(step()).grown(margin_);
}

Rect Deconvolution::gridOf(Rect region) const {
    return (region.grown(margin_ / 2) & Rect{0, 0, 2 * kLongestSide, 2 * kLongestSide}).shrunk(step());
}

Image Deconvolution::solve(const Image& blurred, const Image* alpha, Rect region,
                           const std::stop_token& stop) const {
    const Size frame = blurred.frame();
    const Rect grid = gridOf(region) & frame.shrunk(step()).rect();
    const int fade = margin_ / 2;
    const auto coreOf = [&](int i) {
        const int column = grid.left + i % grid.width(), row = grid.top + i / grid.width();
        return Rect{column, row, column + 1, row + 1}.enlarged(step());
    };
    std::vector<Image> tiles(grid.area());
    const auto solveOne = [&](int i) {
        tiles[i] = blurred.blank(coreOf(i).grown(fade) & region, 3);
        solveTile_({model_, blurred, alpha, coreOf(i).grown(margin_), tiles[i], stop});
    };
    parallelFor(int(tiles.size()), solveOne, stop);

    // Neighbours do not quite agree where the kernel is not quite right, so each fades into the next.
    const auto fadeWeight = [&](int at, int first, int end, int length) {
        const auto ramp = [&](int edge) {
            return smoothStep(float(edge - fade), float(edge + fade), float(at) + 0.5F);
        };
        return (first > 0 ? ramp(first) : 1) - (end < length ? ramp(end) : 0);
    };
    Image result = filledImage(region, frame, 3, 0);
    for (int i = 0; i < std::ssize(tiles); ++i) {
        const Rect core = coreOf(i), part = tiles[i].bounds();
        std::vector<float> across;
        for (int x = part.left; x < part.right; ++x)
            across.push_back(fadeWeight(x, core.left, core.right, frame.width));
        parallelRows(part.top, part.bottom, [&](int y) {
            const float down = fadeWeight(y, core.top, core.bottom, frame.height);
            for (int c = 0; c < 3; ++c) {
                const std::span<const float> from = tiles[i].row(c, y);
                float* sum = result.at(c, part.left, y);
                for (std::size_t x = 0; x < from.size(); ++x) sum[x] += down * across[x] * from[x];
            }
        });
    }
    return result;
}

}  // namespace edgewise
