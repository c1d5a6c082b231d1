#pragma once

#include <stop_token>

#include "core/image/image.h"

namespace edgewise {

struct DeconvolutionTile;

/// Section 4.4. Finds the sharp picture x that minimises
///
///     sum_i (encode(k * linear(x))_i - y_i)^2  +  lambda sum_i sum_j |x_i - x_j|^p
///
/// The blur acts on light; noise and the prior are judged on encoded values. j runs over the 8 neighbours.
/// Lightness is solved first, and colour then follows its edges. Clipped and transparent pixels, and those
/// beyond the frame, are unknowns with no data term, which is why nothing rings there.
///
/// It works on overlapping tiles of a grid anchored at the origin, so any region gives the same pixels. A
/// tile takes 5 MB, and 80 MB for the largest kernels.
class Deconvolution {
public:
    struct Options {
        float p = 0.5F;
        float noise = 0.01F;  ///< The standard deviation in y, which sets lambda.
    };

    /// How the picture is cut into square tiles, and what solves each.
    struct Tiling {
        int margin;  ///< Pixels along each side that are solved but not used.
        int side;    ///< A power of two, margins included.
        void (*solve)(const DeconvolutionTile& tile);
    };

    /// `kernel` is how one point was smeared: odd sides, sum 1.
    Deconvolution(const Image& kernel, Options options);
    /// For a retired version, which has a tile solver of its own.
    Deconvolution(const Image& kernel, Options options, Tiling tiling);

    /// The pixels that `solve` reads; it may reach beyond the picture.
    Rect sourceOf(Rect region) const;
    Image solve(const Image& blurred, const Image* alpha, Rect region, const std::stop_token& stop) const;

    /// How many pixels a side each tile contributes.
    int step() const { return side_ - 2 * margin_; }

    /// What every tile shares.
    struct Model {
        float p, threshold, lambda, colourLambda;
        int kernelRadius;
        Image blur, lightnessSteps, colourSteps;  ///< Spectra: of the kernel, and of the two preconditioners.
    };

private:
    /// The tiles that have a share in `region`.
    Rect gridOf(Rect region) const;

    int margin_, side_;
    void (*solveTile_)(const DeconvolutionTile&);
    Model model_;
};

}  // namespace edgewise
