#pragma once

#include <stop_token>
#include <vector>

#include "core/image/image.h"

namespace edgewise {

/// Section 4.8: finds the u that, at each free pixel i with neighbours j that exist, satisfies
///
///     sum_j (u_i - u_j) = force_i        where u_j = 0 if j is fixed.
///
/// Equation 10 asks that u equal its mean over a window. At a fixed radius that never closes the seam, so
/// the wide windows serve as the coarse levels of a multigrid cycle, each twice as wide as the last, and the
/// cycle preconditions conjugate gradients on the four-neighbour equation.
class Membrane {
public:
    static constexpr float kAbsent = -1, kFixed = 0, kFree = 1;

    /// `roles` holds one of the three for each pixel. Any shape will do.
    explicit Membrane(const Image& roles);
    ~Membrane();

    /// Replaces one channel of forces by the solution, at the free pixels.
    void solve(Image& forces, int channel, const std::stop_token& stop);

private:
    class Level;
    void precondition(std::size_t depth);

    std::vector<Level> levels_;
};

}  // namespace edgewise
