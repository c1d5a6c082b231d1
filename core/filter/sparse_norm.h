#pragma once

#include <functional>
#include <span>
#include <stop_token>

#include "core/image/image.h"

/// The sparse norm filter (Ye, Tao, Song, Jacobs and Wu, equation 7):
///
///     out_i = sum_j m_j w_ij I_j / sum_j m_j w_ij        w_ij = (max(|G_i - G_j|, t) / t)^(p - 2)
///
/// j runs over the square window around i, clipped at the picture's edge. G is the guide and m the
/// mass: how much say a pixel has, 1 unless given. Dividing by t changes no result; it makes the
/// largest weight 1.
///
/// Every function makes `region` from inputs that cover it and the window around it. Results are the
/// same to the bit for any region and any number of threads, and the cost does not grow with the radius.
namespace edgewise {

/// From this radius on, a box window is filtered on a coarse grid.
constexpr int kGridRadius = 64;

enum class Window {
    Box,
    Soft,  ///< Gaussian-like, with the box's variance: it leaves no square footprint. Self-guided form only.
};

struct TileJob;

struct FilterOptions {
    float p = 0.2F;               ///< The norm, up to 2, which is the box filter. Lower keeps edges better.
    int radius = 10;              ///< At least 1. It may exceed the picture.
    float threshold = 0.04F;      ///< t: differences up to this weigh alike. Small ones take more time.
    const Image* mass = nullptr;  ///< One channel in [0, 1], such as alpha.
    std::stop_token stop;
    /// In the self-guided form, stands for G_i: an estimate of what the pixel should be. It covers the
    /// region, and needs a box window below `kGridRadius`.
    const Image* centres = nullptr;
    Window window = Window::Box;
    /// Uses closer knots and, for a box below `kGridRadius`, counts in 32 bits, in two or three times the
    /// time. It is for solvers that make decisions from the result, where a rounding error would move an
    /// outline.
    bool isFine = false;
    /// For retired versions of steps: a kernel to run in place of the usual one, and the side of its grid's
    /// cells.
    struct {
        void (*kernel)(const TileJob&) = nullptr;
        int spacing = 0;
    } grid;
};

/// How far around a region one self-guided pass reads: the radius, or more for a soft or a very large window.
/// The joint forms read just the radius.
int filterMargin(const FilterOptions& options);

/// The soft window's profile along each axis.
double softWindowWeight(double distance, int radius);

/// w_ij for a difference of guide values.
float sparseNormWeight(float difference, float p, float threshold);

/// How many knots the kernels' histograms have for each unit of guide value. For values on them, weights are
/// exact.
float knotsPerUnit(const FilterOptions& options);

/// Called with each finished piece of a row while it is still in cache, from any thread.
using RowHook = std::function<void(int channel, int x, int y, std::span<float> pixels)>;

/// Filters each channel, guided by itself. A pixel whose window has no mass keeps its value.
/// Iterating takes the last output as input and guide, and needs that many margins.
Image sparseNormFilter(const Image& input, Rect region, const FilterOptions& options, int iterations = 1,
                       const RowHook& finish = {});

struct JointInput {
    const Image& values;
    const Image& guide;  ///< One channel, shared by all channels of `values`.
    /// Values are clamped to [-range, range]. They are summed in fixed point, so a tight range is more exact.
    float range = 1;
};

/// The joint form. A pixel whose window has no mass keeps its value.
Image jointFilter(const JointInput& input, Rect region, const FilterOptions& options, int iterations = 1);

/// The joint form before its division: a numerator for each channel, then the denominator. It is always fine.
Image jointSums(const JointInput& input, Rect region, FilterOptions options);

}  // namespace edgewise
