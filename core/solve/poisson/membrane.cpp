// Conjugate gradients, preconditioned by a multigrid V-cycle. Each level joins 2 x 2 cells of the one before,
// and smooths by one damped Jacobi step on the way down and one on the way up.

#include "core/solve/poisson/membrane.h"

#include <numeric>

#include "core/base/vectors.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

constexpr int kMostIterations = 60;
constexpr float kJacobiDamping = 0.8F;  // The best smoother for the five-point Laplacian.
/// The factor on boundary weights when cells are joined. It exceeds the half that links get, because the
/// boundary does not move twice as far off.
constexpr float kCoarseBoundary = 0.6F;
/// The solve has converged once the last step and the preconditioned residual, each as RMS, are below these.
constexpr float kStepTolerance = 0.005F, kResidualTolerance = 0.001F;

/// Sums in 16 lanes, which the compiler may vectorise without reordering anything.
double dotProduct(const float* a, const float* b, int count) {
    std::array<float, 16> lanes{};
    int x = 0;
    for (; x + 16 <= count; x += 16) {
        for (int k = 0; k < 16; ++k) lanes[k] += a[x + k] * b[x + k];
    }
    return std::inner_product(a + x, a + count, b + x, std::accumulate(lanes.begin(), lanes.end(), 0.));
}

}  // namespace

/// The equation on one grid. Every image has a border of zeros, and is zero where a cell is not free.
class Membrane::Level {
public:
    /// The channels of `weights`: the links to the free cells on the right and below, the link to fixed
    /// neighbours, and the Jacobi step, which is the damped inverse of the sum of all the cell's links.
    enum Weight { East, South, Boundary, JacobiStep, kWeights };

    /// The span of a row that holds its free cells. `of` points to its start in an image.
    struct Run {
        int y, left, count;
        float* of(Image& image, int channel = 0) const { return image.at(channel, left, y); }
        const float* of(const Image& image, int channel = 0) const { return image.at(channel, left, y); }
    };

    explicit Level(Size cells)
        : size(cells),
          weights(blank(kWeights)),
          force(blank(1)),
          estimate(blank(1)),
          solution(blank(1)),
          runs_(cells.height) {}

    Image blank(int channels) const { return filledImage(size.rect().grown(2), size, channels, 0); }

    /// Computes the Jacobi steps and the runs. Call it once the East, South and Boundary weights are set.
    void finish() {
        parallelRows(0, size.height, [&](int y) {
            int left = size.width, right = 0;
            for (int x = 0; x < size.width; ++x) {
                const float sum = weights(East, x, y) + weights(East, x - 1, y) + weights(South, x, y) +
                                  weights(South, x, y - 1) + weights(Boundary, x, y);
                if (sum == 0) continue;
                weights(JacobiStep, x, y) = kJacobiDamping / sum;
                left = std::min(left, x);
                right = x + 1;
            }
            left &= ~1;  // Whole cells of the next level.
            runs_[y] = {y, left, std::max(right + right % 2 - left, 0)};
        });
    }

    /// Joins cells two by two. Links add up across the joined sides and halve over the doubled distance.
    Level coarser() const {
        Level next(size.shrunk(2));
        forEachPixel(next.size.rect(), [&](int x, int y) {
            const auto at = [&](Weight which, int dx, int dy) {
                return weights(which, 2 * x + dx, 2 * y + dy);
            };
            next.weights(East, x, y) = (at(East, 1, 0) + at(East, 1, 1)) * 0.5F;
            next.weights(South, x, y) = (at(South, 0, 1) + at(South, 1, 1)) * 0.5F;
            next.weights(Boundary, x, y) =
                (at(Boundary, 0, 0) + at(Boundary, 1, 0) + at(Boundary, 0, 1) + at(Boundary, 1, 1)) *
                kCoarseBoundary;
        });
        next.finish();
        return next;
    }

    /// Calls `body(run)` in parallel. Pairs of rows stay on one thread, since they add into one coarse row.
    template <class Body>
    void forEachRun(const Body& body) const {
        const int rows = 2 * divideUp(16'384, size.width);
        const auto runBand = [&](int i) {
            for (int y = i * rows; y < std::min((i + 1) * rows, size.height); ++y) {
                if (runs_[y].count > 0) vectorised([&] { body(runs_[y]); });
            }
        };
        size.height <= rows ? runBand(0) : parallelFor(divideUp(size.height, rows), runBand);
    }

    template <class Body>
    double sumOverRuns(const Body& body) const {
        std::vector<double> sums(size.height);
        forEachRun([&](const Run& run) { sums[run.y] = body(run); });
        return std::accumulate(sums.begin(), sums.end(), 0.);
    }

    /// Applies the Laplacian to `field` along a run, and sets out[x] to `finishValue(x, result)`.
    template <class Finish>
    void apply(const Run& run, const Image& field, float* __restrict out, const Finish& finishValue) const {
        const float* u = run.of(field);
        const float* east = run.of(weights, East);
        const float* south = run.of(weights, South);
        const float* boundary = run.of(weights, Boundary);
        const std::ptrdiff_t row = field.stride();
#pragma GCC ivdep
        for (int x = 0; x < run.count; ++x) {
            out[x] = finishValue(x, boundary[x] * u[x] + east[x] * (u[x] - u[x + 1]) +
                                        east[x - 1] * (u[x] - u[x - 1]) + south[x] * (u[x] - u[x + row]) +
                                        south[x - row] * (u[x] - u[x - row]));
        }
    }

    /// Takes one Jacobi step from zero, and restricts the residual to the next level as its force.
    void descend(Level* next) {
        forEachRun([&](const Run& run) {
            std::transform(run.of(force), run.of(force) + run.count, run.of(weights, JacobiStep),
                           run.of(estimate), std::multiplies());
        });
        if (!next) return;
        next->force.fill(0);
        forEachRun([&](const Run& run) {
            float* residual = run.of(solution);
            apply(run, estimate, residual, [f = run.of(force)](int x, float value) { return f[x] - value; });
            float* coarse = next->force.at(0, run.left / 2, run.y / 2);
            for (int x = 0; x < run.count / 2; ++x) coarse[x] += residual[2 * x] + residual[2 * x + 1];
        });
    }

    /// Adds the next level's solution as a correction, and takes one more Jacobi step into `solution`.
    void ascend(const Level* next) {
        if (next) {
            forEachRun([&](const Run& run) {
                float* __restrict fine = run.of(estimate);
                const float* coarse = next->solution.at(0, run.left / 2, run.y / 2);
                for (int x = 0; x < run.count / 2; ++x) {
                    fine[2 * x] += coarse[x];
                    fine[2 * x + 1] += coarse[x];
                }
            });
        }
        forEachRun([&](const Run& run) {
            apply(run, estimate, run.of(solution),
                  [u = run.of(estimate), f = run.of(force), step = run.of(weights, JacobiStep)](
                      int x, float value) { return u[x] + step[x] * (f[x] - value); });
        });
    }

    Size size;
    /// `force` is the right-hand side, `estimate` is the result of the first smoothing, and `solution` is the
    /// cycle's result.
    Image weights, force, estimate, solution;

private:
    std::vector<Run> runs_;
};

Membrane::Membrane(const Image& roles) {
    const Rect bounds = roles.bounds();
    Level& finest = levels_.emplace_back(Size{bounds.width(), bounds.height()});
    forEachPixel(finest.size.rect(), [&](int x, int y) {
        const auto role = [&](int dx, int dy) {
            return finest.size.rect().contains(x + dx, y + dy)
                       ? roles(0, bounds.left + x + dx, bounds.top + y + dy)
                       : kAbsent;
        };
        if (role(0, 0) != kFree) return;
        const std::array around{role(1, 0), role(0, 1), role(-1, 0), role(0, -1)};
        finest.weights(Level::East, x, y) = float(around[0] == kFree);
        finest.weights(Level::South, x, y) = float(around[1] == kFree);
        finest.weights(Level::Boundary, x, y) = float(std::ranges::count(around, kFixed));
    });
    finest.finish();
    while (levels_.back().size.longSide() > 1) levels_.push_back(levels_.back().coarser());
}

Membrane::~Membrane() = default;

void Membrane::precondition(std::size_t depth) {
    Level* next = depth + 1 < levels_.size() ? &levels_[depth + 1] : nullptr;
    levels_[depth].descend(next);
    if (next) precondition(depth + 1);
    levels_[depth].ascend(next);
}

void Membrane::solve(Image& forces, int channel, const std::stop_token& stop) {
    using Run = Level::Run;
    Level& level = levels_.front();
    const Rect bounds = forces.bounds();
    const auto forcesIn = [&](const Run& run) {
        return std::span(forces.at(channel, bounds.left + run.left, bounds.top + run.y),
                         std::min(run.count, bounds.width() - run.left));
    };
    // The V-cycle takes the residual as its force, and leaves the preconditioned residual in
    // `level.solution`. `estimate` is unused between cycles, so it holds the product of the matrix and the
    // search direction.
    Image& residual = level.force;
    Image& product = level.estimate;
    Image direction = level.blank(1);
    level.forEachRun([&](const Run& run) {
        std::ranges::transform(forcesIn(run), std::span(run.of(level.weights, Level::JacobiStep), run.count),
                               run.of(residual),
                               [](float force, float step) { return step > 0 ? force : 0; });
        std::ranges::fill(forcesIn(run), 0.F);
    });

    double rho = INFINITY;
    for (int iteration = 0; iteration < kMostIterations; ++iteration) {
        throwIfStopped(stop);
        precondition(0);
        const double previousRho = std::exchange(rho, level.sumOverRuns([&](const Run& run) {
            return dotProduct(run.of(residual), run.of(level.solution), run.count);
        }));
        if (!(rho > 1e-12)) return;
        level.forEachRun([&, beta = float(rho / previousRho)](const Run& run) {
            std::transform(run.of(direction), run.of(direction) + run.count, run.of(level.solution),
                           run.of(direction),
                           [beta](float old, float preconditioned) { return preconditioned + beta * old; });
        });
        const double curvature = level.sumOverRuns([&](const Run& run) {
            level.apply(run, direction, run.of(product), [](int, float value) { return value; });
            return dotProduct(run.of(direction), run.of(product), run.count);
        });
        if (!(curvature > 0)) return;
        const auto stepSize = float(rho / curvature);
        const double squaredLength = level.sumOverRuns([&](const Run& run) {
            std::ranges::transform(forcesIn(run), std::span(run.of(direction), run.count),
                                   forcesIn(run).begin(),
                                   [stepSize](float u, float along) { return u + stepSize * along; });
            std::transform(run.of(residual), run.of(residual) + run.count, run.of(product), run.of(residual),
                           [stepSize](float r, float applied) { return r - stepSize * applied; });
            return dotProduct(run.of(direction), run.of(direction), run.count);
        });
        const double cells = level.sumOverRuns([](const Run& run) { return run.count; });
        if (stepSize * std::sqrt(squaredLength / cells) < kStepTolerance &&
            std::sqrt(rho / cells) < kResidualTolerance)
            return;
    }
}

}  // namespace edgewise
