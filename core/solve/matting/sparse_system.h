#pragma once

#include <functional>
#include <span>
#include <stop_token>
#include <vector>

namespace edgewise {

/// A square sparse matrix in compressed sparse row form.
class SparseRows {
public:
    struct Entry {
        int column;
        float weight;
    };
    using Entries = std::vector<Entry>;

    /// `append(row, entries)` is called for each row, on any thread.
    SparseRows(int size, const std::function<void(int, Entries&)>& append, const std::stop_token& stop);

    SparseRows transposed() const;
    std::span<const Entry> row(int i) const {
        return {entries_.data() + starts_[i], entries_.data() + starts_[i + 1]};
    }
    /// The dot product of row `i` with `vector`.
    float rowTimes(int i, const std::vector<float>& vector) const;

private:
    SparseRows() = default;

    std::vector<int> starts_;  ///< Where each row starts in `entries_`, and then where the last ends.
    Entries entries_;
};

/// The problem of finding the x that minimises |fit x - target|^2 + x' smooth x - 2 rhs' x. `smooth` is
/// symmetric, and the first entry of each of its rows is the diagonal.
struct SparseSystem {
    SparseRows fit, smooth;
    std::vector<float> target, rhs;

    /// Improves the given `x` by conjugate gradients with a Jacobi preconditioner. The result does not depend
    /// on the number of threads.
    void solve(std::vector<float>& x, int iterations, const std::stop_token& stop) const;
};

}  // namespace edgewise
