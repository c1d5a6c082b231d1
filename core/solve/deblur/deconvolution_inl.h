// Vector code that the tile solvers of every version of Deblur share. As with core/image/vector_inl.h,
// include it after <hwy/highway.h>, and it is compiled once for each instruction set.

#if defined(EDGEWISE_DECONVOLUTION_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EDGEWISE_DECONVOLUTION_INL
#undef EDGEWISE_DECONVOLUTION_INL
#else
#define EDGEWISE_DECONVOLUTION_INL
#endif

#include "core/image/primaries.h"
#include "core/image/rows.h"
#include "core/image/vector_inl.h"
#include "core/solve/deblur/deconvolution_tile.h"
#include "core/solve/deblur/fourier.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

// Encoded values this close to white count as clipped. Noise and compression scatter them so far.
constexpr float kClippedWithin = 0.015F;

/// One value for each pixel of a tile, in a flat array. A neighbour is then a fixed offset, and zeros pad
/// both ends.
class Plane {
public:
    explicit Plane(int side)
        : image_(filledImage({0, -kPadding, side, side + kPadding}, {side, side}, 1, 0)),
          first_(image_.at(0, 0, 0)) {}

    HWY_INLINE VF operator[](int i) const { return load(first_ + i); }
    HWY_INLINE void set(int i, VF value) const { store(value, first_ + i); }
    float* data() const { return first_; }

private:
    static constexpr int kPadding = Deconvolution::kLargestRadius + 2;  ///< In rows.

    Image image_;
    float* first_;
};

/// The derivative of linear light by encoded value under the sRGB curve, given the same value in both forms.
HWY_INLINE VF slopeAt(VF linear, VF encoded) {
    constexpr float kGamma = 2.4F, kOffset = 0.055F, kToeSlope = 12.92F;
    return hn::Max(splat(kGamma) * hn::Abs(linear) / (hn::Abs(encoded) + splat(kOffset)),
                   splat(1 / kToeSlope));
}

/// The base of every tile solver: a tile's geometry, the prior's weights, and the loops over its planes.
class TileLoops {
protected:
    explicit TileLoops(const DeconvolutionTile& tile)
        : tile_(tile),
          model_(tile.model),
          side_(tile.square.width()),
          count_(side_ * side_),
          convolver_(side_) {
        for (const Deconvolution::Neighbour& neighbour : model_.neighbours) {
            offsets_.push_back(neighbour.y * side_ + neighbour.x);
            weights_.emplace_back(side_);
        }
    }

    template <class Body>
    HWY_INLINE void forEachVector(const Body& body) const {
        for (int i = 0; i < count_; i += kLanes) body(i);
    }
    /// Sums `body(i)` over the tile. The order of addition is the same for any width of vector, because the
    /// solver would magnify a difference in rounding.
    template <class Body>
    HWY_INLINE double sumOverVectors(const Body& body) const {
        constexpr int kWidest = Image::kSlack, kParts = kWidest / kLanes;
        double sum = 0;
        for (int row = 0; row < count_; row += side_) {
            VF parts[kParts];
            for (VF& part : parts) part = hn::Zero(kF);
            for (int i = row; i < row + side_; i += kWidest) {
                for (int j = 0; j < kParts; ++j) parts[j] = parts[j] + body(i + j * kLanes);
            }
            std::array<float, kWidest> lanes{};
            for (int j = 0; j < kParts; ++j) store(parts[j], &lanes[j * kLanes]);
            for (const float lane : lanes) sum += lane;
        }
        return sum;
    }

    /// Calls `visit(i, colour)` with the blurred picture's colour at each pixel of the tile. Beyond the
    /// frame, its edge repeats.
    template <class Visit>
    void forEachInputPixel(const Visit& visit) const {
        const Rect frame = tile_.blurred.frame().rect(), square = tile_.square, inside = square & frame;
        for (int y = square.top, i = 0; y < square.bottom; ++y) {
            const auto row = [&](int c) {
                return tile_.blurred.at(c, inside.left, std::clamp(y, 0, frame.bottom - 1));
            };
            const float *red = row(0), *green = row(1), *blue = row(2);
            const auto at = [=](int x) { return Rgb{red[x], green[x], blue[x]}; };
            for (int x = square.left; x < inside.left; ++x) visit(i++, at(0));
            for (int x = 0, width = inside.width(); x < width; ++x) visit(i++, at(x));
            for (int x = inside.right; x < square.right; ++x) visit(i++, at(inside.width() - 1));
        }
    }

    /// Sets `confidence` to 1 where a pixel was observed: it is opaque, lies in the frame, and is far enough
    /// from the tile's edge for the circular convolution not to wrap around.
    void markObserved(const Plane& confidence) const {
        const Rect observed = tile_.square.grown(-model_.kernelRadius) & tile_.blurred.frame().rect();
        for (int y = observed.top; y < observed.bottom; ++y) {
            float* row = confidence.data() + indexOf(observed.left, y);
            for (int x = observed.left; x < observed.right; ++x)
                *row++ = float(!tile_.alpha || (*tile_.alpha)(0, x, y) > 0.5F);
        }
    }

    /// Light from a clipped highlight, of unknown strength, reaches as far as the kernel does. This lowers
    /// `confidence` there, or the solver would explain that light by ringing. `clipped` is 1 on such
    /// highlights, and is overwritten.
    void downweightGlare(const Plane& confidence, const Plane& clipped) {
        // Confidence halves where one part in this many of a pixel's light comes from clipped pixels.
        constexpr float kGlarePenalty = 300;
        convolver_.convolve(clipped.data(), model_.blur);
        forEachVector([&](int i) HWY_ATTR {
            confidence.set(i, confidence[i] /
                                  hn::MulAdd(hn::ZeroIfNegative(clipped[i]), splat(kGlarePenalty), splat(1)));
        });
    }

    /// Sets the prior's weights w_ij between neighbours, for iteratively reweighted least squares.
    /// `distance(i, j)` is 1 plus the square of their difference, measured in thresholds.
    template <class Distance>
    HWY_INLINE void weighNeighbours(const Distance& distance) const {
        for (std::size_t k = 0; k < offsets_.size(); ++k) {
            forEachVector([&, offset = offsets_[k], weight = model_.neighbours[k].weight,
                           exponent = model_.p / 2 - 1](int i) HWY_ATTR {
                weights_[k].set(i, roughPower(distance(i, i + offset), exponent) * splat(weight));
            });
            std::fill_n(weights_[k].data() + count_ - offsets_[k], offsets_[k], 0.F);
        }
    }

    /// The gradient of the prior: the weighted sum of a pixel's differences from its neighbours.
    HWY_INLINE VF priorGradient(const Plane& value, int i) const {
        const VF here = value[i];
        VF sum = hn::Zero(kF);
        for (std::size_t k = 0; k < offsets_.size(); ++k) {
            const int ahead = i + offsets_[k], behind = i - offsets_[k];
            sum = sum + hn::MulAdd(weights_[k][i], here - value[ahead],
                                   weights_[k][behind] * (here - value[behind]));
        }
        return sum;
    }

    int indexOf(int x, int y) const { return (y - tile_.square.top) * side_ + (x - tile_.square.left); }

    const DeconvolutionTile& tile_;
    const Deconvolution::Model& model_;
    int side_, count_;
    /// The index offsets of `Model::neighbours`.
    std::vector<int> offsets_;
    Convolver convolver_;
    /// The prior's weight between each pixel and each of those neighbours.
    std::vector<Plane> weights_;
};

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
