#include "core/solve/poisson/membrane.h"

#include <numeric>

#include "core/image/rows.h"

namespace edgewise {
namespace {

constexpr int kMostIterations = 60;
constexpr float kJacobiDamping = 0.8F;  // The best smoother for the five-point Laplacian.
constexpr float kCoarseAnchor =
    0.6F;  // More than a link's half: the boundary does not move twice as far off.
// It has converged once the last step and the preconditioned residual, each as RMS, are below these.
constexpr float kSettledStep = 0.005F, kSettledResidual = 0.001F;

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
    enum Weight { East, South, Anchor, Step, kWeights };  ///< Step: the damped inverse of their sum.

    /// The free part of a row.
    struct Run {
        int y, left, count;
        float* of(Image& image, int channel = 0) const { return image.at(channel, left, y); }
        const float* of(const Image& image, int channel = 0) const { return image.at(channel, left, y); }
    };

    explicit Level(Size cells)
        : size(cells),
          weights(blank(kWeights)),
          force(blank(1)),
          rough(blank(1)),
          answer(blank(1)),
          runs_(cells.height) {}

    Image blank(int channels) const { return filledImage(size.rect().grown(2), size, channels, 0); }

    /// Call once the first three weights are in place.
    void finish() {
        parallelRows(0, size.height, [&](int y) {
            int left = size.width, right = 0;
            for (int x = 0; x < size.width; ++x) {
                const float sum = weights(East, x, y) + weights(East, x - 1, y) + weights(South, x, y) +
                                  weights(South, x, y - 1) + weights(Anchor, x, y);
                if (sum == 0) continue;
                weights(Step, x, y) = kJacobiDamping / sum;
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
            next.weights(Anchor, x, y) =
                (at(Anchor, 0, 0) + at(Anchor, 1, 0) + at(Anchor, 0, 1) + at(Anchor, 1, 1)) * kCoarseAnchor;
        });
        next.finish();
        return next;
    }

    /// Pairs of rows stay on one thread, since they add into one coarse row.
    template <class Body>
    void forEachRun(const Body& body) const {
        const int rows = 2 * divideUp(16'384, size.width);
        const auto some = [&](int i) {
            for (int y = i * rows; y < std::min((i + 1) * rows, size.height); ++y) {
                if (runs_[y].count > 0) body(runs_[y]);
            }
        };
        size.height <= rows ? some(0) : parallelFor(divideUp(size.height, rows), some);
    }

    template <class Body>
    double sumOverRuns(const Body& body) const {
        std::vector<double> sums(size.height);
        forEachRun([&](const Run& run) { sums[run.y] = body(run); });
        return std::accumulate(sums.begin(), sums.end(), 0.);
    }

    /// Sets `out` from the left side of the equation for `field`, through `finish(x, value)`.
    template <class Finish>
    void apply(const Run& run, const Image& field, float* __restrict out, const Finish& finishValue) const {
        const float* u = run.of(field);
        const float* east = run.of(weights, East);
        const float* south = run.of(weights, South);
        const float* anchor = run.of(weights, Anchor);
        const std::ptrdiff_t row = field.stride();
#pragma GCC ivdep
        for (int x = 0; x < run.count; ++x) {
            out[x] = finishValue(x, anchor[x] * u[x] + east[x] * (u[x] - u[x + 1]) +
                                        east[x - 1] * (u[x] - u[x - 1]) + south[x] * (u[x] - u[x + row]) +
                                        south[x - row] * (u[x] - u[x - row]));
        }
    }

    /// One Jacobi step from zero, then what it leaves unexplained becomes the next level's force.
    void descend(Level* next) {
        forEachRun([&](const Run& run) {
            std::transform(run.of(force), run.of(force) + run.count, run.of(weights, Step), run.of(rough),
                           std::multiplies());
        });
        if (!next) return;
        next->force.fill(0);
        forEachRun([&](const Run& run) {
            float* left = run.of(answer);
            apply(run, rough, left, [f = run.of(force)](int x, float value) { return f[x] - value; });
            float* coarse = next->force.at(0, run.left / 2, run.y / 2);
            for (int x = 0; x < run.count / 2; ++x) coarse[x] += left[2 * x] + left[2 * x + 1];
        });
    }

    /// Adds the next level's answer, and smooths once more.
    void ascend(const Level* next) {
        if (next) {
            forEachRun([&](const Run& run) {
                float* __restrict fine = run.of(rough);
                const float* coarse = next->answer.at(0, run.left / 2, run.y / 2);
                for (int x = 0; x < run.count / 2; ++x) {
                    fine[2 * x] += coarse[x];
                    fine[2 * x + 1] += coarse[x];
                }
            });
        }
        forEachRun([&](const Run& run) {
            apply(run, rough, run.of(answer),
                  [u = run.of(rough), f = run.of(force), step = run.of(weights, Step)](int x, float value) {
                      return u[x] + step[x] * (f[x] - value);
                  });
        });
    }

    Size size;
    Image weights, force, rough, answer;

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
        finest.weights(Level::Anchor, x, y) = float(std::ranges::count(around, kFixed));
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
    const auto outer = [&](const Run& run) {
        return std::span(forces.at(channel, bounds.left + run.left, bounds.top + run.y),
                         std::min(run.count, bounds.width() - run.left));
    };
    Image& residual = level.force;
    Image& pushed = level.rough;
    Image direction = level.blank(1);
    level.forEachRun([&](const Run& run) {
        std::ranges::transform(outer(run), std::span(run.of(level.weights, Level::Step), run.count),
                               run.of(residual),
                               [](float force, float step) { return step > 0 ? force : 0; });
        std::ranges::fill(outer(run), 0.F);
    });

    double energy = INFINITY;
    for (int iteration = 0; iteration < kMostIterations; ++iteration) {
        throwIfStopped(stop);
        precondition(0);
        const double before = std::exchange(energy, level.sumOverRuns([&](const Run& run) {
            return dotProduct(run.of(residual), run.of(level.answer), run.count);
        }));
        if (!(energy > 1e-12)) return;
        level.forEachRun([&, kept = float(energy / before)](const Run& run) {
            std::transform(run.of(direction), run.of(direction) + run.count, run.of(level.answer),
                           run.of(direction), [kept](float old, float fresh) { return fresh + kept * old; });
        });
        const double stiffness = level.sumOverRuns([&](const Run& run) {
            level.apply(run, direction, run.of(pushed), [](int, float value) { return value; });
            return dotProduct(run.of(direction), run.of(pushed), run.count);
        });
        if (!(stiffness > 0)) return;
        const auto stride = float(energy / stiffness);
        const double moved = level.sumOverRuns([&](const Run& run) {
            std::ranges::transform(outer(run), std::span(run.of(direction), run.count), outer(run).begin(),
                                   [stride](float u, float along) { return u + stride * along; });
            std::transform(run.of(residual), run.of(residual) + run.count, run.of(pushed), run.of(residual),
                           [stride](float r, float push) { return r - stride * push; });
            return dotProduct(run.of(direction), run.of(direction), run.count);
        });
        const double cells = level.sumOverRuns([](const Run& run) { return run.count; });
        if (stride * std::sqrt(moved / cells) < kSettledStep && std::sqrt(energy / cells) < kSettledResidual)
            return;
    }
}

}  // namespace edgewise
