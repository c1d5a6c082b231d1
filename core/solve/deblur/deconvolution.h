#pragma once

#include <stop_token>
#include <vector>

#include "core/image/image.h"

namespace edgewise {

struct DeconvolutionTile;

/// Non-blind deconvolution (section 4.4). From the photo y and kernel k, finds the sharp x that minimises
///
///     sum_i (encode(k * linear(x))_i - y_i)^2  +  lambda sum_i sum_j |x_i - x_j|^p
///
/// The blur acts on light; noise and the prior are judged on encoded values. j runs over a square around i.
/// Lightness is solved first, and colour then follows its edges.
///
/// To avoid ringing, transparent pixels and those beyond the frame are unknowns with no data term. A clipped
/// pixel has a one-sided data term: it is only a lower bound, so a darker prediction is penalised and a
/// brighter one is not. The data term is also weakened wherever the kernel spreads a clipped pixel's light.
///
/// It works on overlapping tiles of a grid anchored at the origin, so any region gives the same pixels. A
/// tile takes 5 MB, and 80 MB for the largest kernels; five times as much at the largest radius.
class Deconvolution {
public:
    /// Each neighbour costs a plane of weights, and this radius has 60.
    static constexpr int kLargestRadius = 5;

    struct Options {
        float p = 0.5F;       ///< The prior's exponent.
        float noise = 0.01F;  ///< The standard deviation in y, which sets lambda.
        int radius = 1;       ///< Of the prior's square, up to kLargestRadius.
    };

    /// How the picture is cut into square tiles, and what solves each.
    struct Tiling {
        /// The overlap along each side, in pixels. Its inner half is used to fade into the next tile, and the
        /// rest is discarded.
        int margin;
        int side;  ///< A power of two, margins included.
        void (*solve)(const DeconvolutionTile& tile);
    };

    /// `kernel` is the point spread function: odd sides, sum 1.
    Deconvolution(const Image& kernel, Options options);
    /// For a retired version, which has a tile solver of its own.
    Deconvolution(const Image& kernel, Options options, Tiling tiling);

    /// The pixels that `solve` reads; it may reach beyond the picture.
    Rect sourceOf(Rect region) const;
    /// Returns the sharp `region`. `blurred` is encoded RGB that covers `sourceOf(region)`, and `alpha` is
    /// null if the picture is opaque.
    Image solve(const Image& blurred, const Image* alpha, Rect region, const std::stop_token& stop) const;

    /// The spacing of the tiles in pixels: a tile's side without its margins.
    int step() const { return side_ - 2 * margin_; }

    /// A neighbour in the prior, by its offset. The one opposite has the same weight, and is not listed.
    struct Neighbour {
        int x, y;
        float weight;
    };

    /// What every tile shares.
    struct Model {
        /// The prior's exponent, the encoded difference below which it is quadratic, and its weights for
        /// lightness and for colour.
        float p, threshold, lambda, colourLambda;
        int kernelRadius;
        std::vector<Neighbour> neighbours;
        /// The spectra of the kernel and of the two preconditioners, in `Convolver`'s order.
        Image blur, lightnessPreconditioner, colourPreconditioner;
    };

private:
    /// The columns and rows of the tiles that contribute to `region`.
    Rect gridOf(Rect region) const;

    int margin_, side_;
    void (*solveTile_)(const DeconvolutionTile&);
    Model model_;
};

}  // namespace edgewise
