// With W as the matrix of weights and D as its row sums, the free pixels solve (D - W) x = 0. That system is
// symmetric and positive, so conjugate gradients apply, with one unnormalised filter for each product. They
// carry a value only a window's width in each iteration, so each solve starts from one at half the size.

#include "core/solve/propagation/diffusion.h"

#include <opencv2/imgproc.hpp>
#include <optional>

#include "core/filter/weight_matrix.h"
#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/solve/poisson/membrane.h"

namespace edgewise {
namespace {

/// A picture of up to this many radii across needs no smaller one to start from.
constexpr int kRadiiWithoutStart = 12;
/// The iterations at each size: as many as this many pixels allow in all, within these limits.
constexpr std::int64_t kIteratedPixels = 4'000'000, kLeastIterations = 20, kMostIterations = 200;
/// It has converged once pixels differ from their windows' means by this much, as a root mean square.
constexpr double kSettled = 2e-6;

/// A diffusion whose images are whole pictures.
struct DiffusionProblem {
    Image values, roles, guide;
    FilterOptions options;

    /// A pixel is held if any of its four is, and else absent if any is. So no stroke is lost and no gap
    /// opens.
    DiffusionProblem halved() const {
        const auto has = [&](float role) {
            return computeImage(roles, 1, [&](int, int x, int y) { return float(roles(0, x, y) == role); });
        };
        const Image held = has(Membrane::kFixed), smallHeld = shrinkImage(held, 2),
                    absent = shrinkImage(has(Membrane::kAbsent), 2);
        DiffusionProblem half{shrinkImage(values, 2, absent.bounds(), &held),
                              {},
                              guide ? shrinkImage(guide, 2) : Image(),
                              options};
        half.roles = computeImage(absent, 1, [&](int, int x, int y) {
            return smallHeld(0, x, y) > 0 ? Membrane::kFixed
                   : absent(0, x, y) > 0  ? Membrane::kAbsent
                                          : Membrane::kFree;
        });
        half.options.radius = std::max(options.radius / 2, 1);
        return half;
    }
};

/// The sum of each channel over each pixel's window.
Image boxSums(const Image& values, int radius) {
    Image sums = values.blank(values.channels());
    parallelFor(values.channels(), [&](int c) {
        cv::boxFilter(asMat(values, c), asMat(sums, c), -1, {2 * radius + 1, 2 * radius + 1}, {-1, -1}, false,
                      cv::BORDER_CONSTANT | cv::BORDER_ISOLATED);
    });
    return sums;
}

/// For each channel, the sum over all pixels of a times b.
std::vector<double> dotProducts(const Image& a, const Image& b) {
    std::vector<double> sums(a.channels());
    parallelFor(a.channels(), [&](int c) {
        for (int y = 0; y < a.height(); ++y) sums[c] += asMat(a, c).row(y).dot(asMat(b, c).row(y));
    });
    return sums;
}

/// Improves `values`, which are 0 at absent pixels, by conjugate gradients with a Jacobi preconditioner.
void settle(Image& values, const DiffusionProblem& problem) {
    const auto& [start, roles, guide, options] = problem;
    const auto matrix = guide ? std::optional(WeightMatrix(guide, options)) : std::nullopt;
    const auto timesWeights = [&, radius = options.radius](const Image& vector) {
        return matrix ? matrix->times(vector) : boxSums(vector, radius);
    };
    const Image degrees = timesWeights(computeImage(
        roles, 1, [&](int, int x, int y) { return float(problem.roles(0, x, y) != Membrane::kAbsent); }));
    // A pixel's own weight of 1 cancels. This is 0 where a pixel may not change.
    const Image inverseDiagonal = computeImage(roles, 1, [&](int, int x, int y) {
        return problem.roles(0, x, y) == Membrane::kFree ? 1 / greater(degrees(0, x, y) - 1, 0.01F) : 0;
    });
    const int channels = values.channels();
    const auto imbalanceOf = [&](const Image& vector) {
        const Image sums = timesWeights(vector);
        return computeImage(vector, channels, [&](int c, int x, int y) {
            return sums(c, x, y) - degrees(0, x, y) * vector(c, x, y);
        });
    };
    const auto addScaled = [&](Image& sum, const Image& term, const std::vector<double>& factors) {
        parallelFor(channels,
                    [&](int c) { cv::scaleAdd(asMat(term, c), factors[c], asMat(sum, c), asMat(sum, c)); });
    };

    Image residual = imbalanceOf(values), direction;
    std::vector<double> rho(channels), factors(channels);
    const double enough = kSettled * kSettled * cv::sum(asMat(degrees))[0];
    const std::int64_t iterations =
        std::clamp(kIteratedPixels / values.frame().area(), kLeastIterations, kMostIterations);
    for (int i = 0; i < iterations; ++i) {
        throwIfStopped(options.stop);
        Image next = computeImage(residual, channels, [&](int c, int x, int y) {
            return residual(c, x, y) * inverseDiagonal(0, x, y);
        });
        const std::vector<double> lastRho = std::exchange(rho, dotProducts(residual, next));
        if (std::ranges::max(rho) < enough) return;
        for (int c = 0; c < channels; ++c) factors[c] = lastRho[c] > 0 ? rho[c] / lastRho[c] : 0;
        if (direction) addScaled(next, direction, factors);
        direction = std::move(next);
        const Image change = imbalanceOf(direction);
        const std::vector<double> curvatures = dotProducts(direction, change);
        for (int c = 0; c < channels; ++c)
            factors[c] = rho[c] >= enough && curvatures[c] < 0 ? -rho[c] / curvatures[c] : 0;
        addScaled(values, direction, factors);
        addScaled(residual, change, factors);
    }
}

Image solved(const DiffusionProblem& problem) {
    const Image& given = problem.values;
    Image start;
    if (given.frame().longSide() > kRadiiWithoutStart * problem.options.radius)
        start = enlargeImage(solved(problem.halved()), 2, given.bounds(), given.frame());
    Image values = computeImage(given, given.channels(), [&](int c, int x, int y) {
        const float role = problem.roles(0, x, y);
        return role == Membrane::kFixed           ? given(c, x, y)
               : role == Membrane::kFree && start ? start(c, x, y)
                                                  : 0;
    });
    settle(values, problem);
    return values;
}

/// The same pixels under other bounds.
Image moved(const Image& image, Rect bounds, Size frame) {
    Image result(bounds, frame, image.channels());
    for (int c = 0; c < image.channels(); ++c) asMat(image, c).copyTo(asMat(result, c));
    return result;
}

}  // namespace

Image diffuse(const Image& values, const Image& roles, const Image* guide, const FilterOptions& options) {
    const auto whole = [size = values.bounds().size()](const Image& part) {
        return moved(part, size.rect(), size);
    };
    DiffusionProblem problem{whole(values), whole(roles), guide ? whole(*guide) : Image(), options};
    problem.options.radius = std::min(options.radius, problem.roles.frame().longSide());
    return moved(solved(problem), values.bounds(), values.frame());
}

}  // namespace edgewise
