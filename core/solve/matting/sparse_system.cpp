#include "core/solve/matting/sparse_system.h"

#include <numeric>

#include "core/image/rows.h"

namespace edgewise {
namespace {

/// Rows in each parallel task. It is fixed, so that sums do not depend on the number of threads.
constexpr int kChunk = 1024;

/// The sum of `term(i)` for each i under `size`, computed in parallel but always added in the same order.
template <class Term>
double sumOver(int size, const Term& term, const std::stop_token& stop) {
    std::vector<double> sums(divideUp(size, kChunk));
    const auto sumChunk = [&](int chunk) {
        double sum = 0;
        for (int i = chunk * kChunk, end = std::min(i + kChunk, size); i < end; ++i) sum += term(i);
        sums[chunk] = sum;
    };
    parallelFor(int(sums.size()), sumChunk, stop);
    return std::accumulate(sums.begin(), sums.end(), 0.);
}

}  // namespace

SparseRows::SparseRows(int size, const std::function<void(int, Entries&)>& append,
                       const std::stop_token& stop)
    : starts_(size + 1) {
    std::vector<Entries> chunks(divideUp(size, kChunk));
    const auto appendRow = [&](int i) {
        Entries& chunk = chunks[i / kChunk];
        const std::size_t before = chunk.size();
        append(i, chunk);
        return starts_[i + 1] = int(chunk.size() - before);
    };
    entries_.reserve(std::size_t(sumOver(size, appendRow, stop)));
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (const Entries& chunk : chunks) entries_.insert(entries_.end(), chunk.begin(), chunk.end());
}

SparseRows SparseRows::transposed() const {
    SparseRows result;
    result.starts_.resize(starts_.size());
    result.entries_.resize(entries_.size());
    for (const Entry& entry : entries_) ++result.starts_[entry.column + 1];
    std::partial_sum(result.starts_.begin(), result.starts_.end(), result.starts_.begin());
    std::vector<int> next = result.starts_;
    for (int i = 0; i + 1 < std::ssize(starts_); ++i) {
        for (const Entry& entry : row(i)) result.entries_[next[entry.column]++] = {i, entry.weight};
    }
    return result;
}

float SparseRows::rowTimes(int i, const std::vector<float>& vector) const {
    const std::span<const Entry> entries = row(i);
    const auto term = [&](std::size_t k) { return entries[k].weight * vector[entries[k].column]; };
    float even = 0, odd = 0;  // Two sums, so that the processor can overlap the additions.
    for (std::size_t k = 0; k + 1 < entries.size(); k += 2) {
        even += term(k);
        odd += term(k + 1);
    }
    return even + odd + (entries.size() % 2 == 1 ? term(entries.size() - 1) : 0);
}

// The normal equations are (fit' fit + smooth) x = fit' target + rhs. `rho` is the dot product of the
// residual with the preconditioned residual.
void SparseSystem::solve(std::vector<float>& x, int iterations, const std::stop_token& stop) const {
    const int size = int(x.size());
    const SparseRows fitTransposed = fit.transposed();
    std::vector<float> inverseDiagonal(size), residual(size), direction(size), fitted(size), product(size);
    sumOver(
        size, [&](int i) { return fitted[i] = target[i] - fit.rowTimes(i, x); }, stop);
    const auto start = [&](int i) {
        float diagonal = smooth.row(i).front().weight;
        for (const SparseRows::Entry& entry : fitTransposed.row(i)) diagonal += square(entry.weight);
        inverseDiagonal[i] = 1 / diagonal;
        residual[i] = rhs[i] + fitTransposed.rowTimes(i, fitted) - smooth.rowTimes(i, x);
        direction[i] = inverseDiagonal[i] * residual[i];
        return residual[i] * direction[i];
    };
    double rho = sumOver(size, start, stop);
    for (; iterations > 0 && rho > 1e-12; --iterations) {
        sumOver(
            size, [&](int i) { return fitted[i] = fit.rowTimes(i, direction); }, stop);
        const auto multiply = [&](int i) {
            product[i] = fitTransposed.rowTimes(i, fitted) + smooth.rowTimes(i, direction);
            return product[i] * direction[i];
        };
        const double curvature = sumOver(size, multiply, stop);
        if (curvature <= 0) return;
        const auto advance = [&, stepSize = float(rho / curvature)](int i) {
            x[i] += stepSize * direction[i];
            residual[i] -= stepSize * product[i];
            return inverseDiagonal[i] * square(residual[i]);
        };
        const double previousRho = std::exchange(rho, sumOver(size, advance, stop));
        const auto beta = float(rho / previousRho);
        for (int i = 0; i < size; ++i) direction[i] = inverseDiagonal[i] * residual[i] + beta * direction[i];
    }
}

}  // namespace edgewise
