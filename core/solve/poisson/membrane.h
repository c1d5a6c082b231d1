#pragma once

#include <stop_token>
#include <vector>

#include "core/image/image.h"

namespace edgewise {

/// Section 4.8: a solver of the Poisson equation on a region of any shape. It finds the u that satisfies, at
/// each free pixel i and over those of its four neighbours j that are not absent,
///
///     sum_j (u_i - u_j) = force_i        where u_j = 0 if j is fixed.
///
/// Equation 10 asks that u equal its mean over a window. At a fixed radius that never closes the seam, so the
/// wide windows serve as the coarse levels of a multigrid cycle, each twice as wide as the last, and the
/// cycle preconditions conjugate gradients on the four-neighbour equation.
class Membrane {
public:
    /// A pixel's role: absent (a Neumann boundary), fixed (a Dirichlet boundary), or free (an unknown).
    static constexpr float kAbsent = -1, kFixed = 0, kFree = 1;

    /// `roles` holds kAbsent, kFixed or kFree for each pixel. Pixels beyond its bounds are absent.
    explicit Membrane(const Image& roles);
    ~Membrane();

    /// Replaces one channel of `forces`, which has the bounds of the roles, by the solution at the free
    /// pixels.
    void solve(Image& forces, int channel, const std::stop_token& stop);

private:
    class Level;
    /// One multigrid V-cycle, from the level at `depth` down to the coarsest and back.
    void precondition(std::size_t depth);

    std::vector<Level> levels_;  ///< From the finest to a single cell.
};

}  // namespace edgewise
