// Preconditioned nonlinear conjugate gradients. Directions are found on encoded values, where the problem is
// nearly the same everywhere, and followed in linear light, where the blur of a step is exact. The prior's
// gradient is the sparse norm filter before its division: sum_j w_ij (x_i - x_j).

#include "core/retired/deblur1_solver_tile.h"

#include "core/image/rows.h"
#include "core/retired/deblur1_fourier.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/retired/deblur1_solver_tile.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

constexpr int kIterations = 16;
constexpr float kClippedWithin = 0.015F;  // Of white: noise and compression scatter clipped values so far.
constexpr float kGlareDistrust = 300;  // Trust halves where one part in this many of the light was clipped.

/// Planes of one tile as flat arrays. A neighbour is then a fixed offset, and zeros pad both ends.
class Planes {
public:
    Planes(int side, int count)
        : image_(filledImage({0, -2, side, side + 3}, {side, side}, count, 0)),
          first_(image_.at(0, 0, 0)),
          gap_(std::ptrdiff_t(side) * (side + 5)) {}
    float* operator[](int plane) const { return first_ + plane * gap_; }

private:
    Image image_;
    float* first_;
    std::ptrdiff_t gap_;
};

/// A pixel's three values.
struct Triple {
    VF v[3];

    static HWY_INLINE Triple at(const Planes& planes, int i) {
        return {{load(planes[0] + i), load(planes[1] + i), load(planes[2] + i)}};
    }
    HWY_INLINE Triple operator-(const Triple& other) const {
        return {{v[0] - other.v[0], v[1] - other.v[1], v[2] - other.v[2]}};
    }
    HWY_INLINE VF sum() const { return v[0] + v[1] + v[2]; }
    HWY_INLINE VF squares() const { return hn::MulAdd(v[0], v[0], hn::MulAdd(v[1], v[1], v[2] * v[2])); }
};

/// The slope of the sRGB curve's inverse, from a value in both forms.
HWY_INLINE VF slopeAt(VF linear, VF encoded) {
    constexpr float kGamma = 2.4F, kOffset = 0.055F, kToeSlope = 12.92F;
    return hn::Max(splat(kGamma) * hn::Abs(linear) / (hn::Abs(encoded) + splat(kOffset)),
                   splat(1 / kToeSlope));
}

HWY_INLINE auto isClipped(VF encoded) {
    return hn::Abs(encoded - splat(1)) < splat(kClippedWithin);
}

class TileSolver {
public:
    explicit TileSolver(const Deconvolution1Tile& tile)
        : tile_(tile),
          model_(tile.model),
          side_(tile.square.width()),
          count_(side_ * side_),
          offsets_{1, side_, side_ - 1, side_ + 1},
          convolver_(side_),
          observed_(side_, 3),
          trust_(side_, 3),
          light_(side_, 3),
          smeared_(side_, 3),
          encoded_(side_, 3),
          gain_(side_, 3),
          weights_(side_, 4),
          gradient_(side_, 3),
          steepest_(side_, 3),
          direction_(side_, 3),
          work_(side_, 4) {}

    void run() {
        readTile();
        double energy = INFINITY;
        for (int iteration = 0; iteration < kIterations; ++iteration) {
            throwIfStopped(tile_.stop);
            weighNeighbours();
            const double overlap = findGradient();
            const double before = std::exchange(energy, precondition());
            if (!(energy > 1e-12) || !followDirection(float(std::max((energy - overlap) / before, 0.))))
                break;
        }
        const Rect kept = tile_.output.bounds();
        for (int c = 0; c < 3; ++c) {
            for (int y = kept.top; y < kept.bottom; ++y) {
                std::copy_n(encoded_[c] + (y - tile_.square.top) * side_ + (kept.left - tile_.square.left),
                            kept.width(), tile_.output.at(c, kept.left, y));
            }
        }
    }

private:
    template <class Body>
    HWY_INLINE void forEachVector(const Body& body) const {
        for (int i = 0; i < count_; i += kLanes) body(i);
    }
    template <class Body>
    HWY_INLINE double sumOverVectors(const Body& body) const {
        double sum = 0;
        for (int row = 0; row < count_; row += side_) {
            VF part = hn::Zero(kF);
            for (int i = row; i < row + side_; i += kLanes) part = part + body(i);
            sum += hn::GetLane(hn::SumOfLanes(kF, part));
        }
        return sum;
    }

    void blur(const Planes& planes, bool mirrored) {
        convolver_.convolve(planes[0], planes[1], model_.blur, mirrored);
        std::fill_n(work_[3], count_, 0.F);
        convolver_.convolve(planes[2], work_[3], model_.blur, mirrored);
    }

    void readTile() {
        const Rect frame = tile_.blurred.frame().rect();
        const Rect seen =
            tile_.square.grown(-model_.kernelRadius) & frame;  // Farther out the blur would wrap around.
        for (int c = 0; c < 3; ++c) {
            for (int y = tile_.square.top, i = 0; y < tile_.square.bottom; ++y) {
                for (int x = tile_.square.left; x < tile_.square.right; ++x, ++i) {
                    const float value = observed_[c][i] = tile_.blurred(c, std::clamp(x, 0, frame.right - 1),
                                                                        std::clamp(y, 0, frame.bottom - 1));
                    trust_[c][i] =
                        float(seen.contains(x, y) && (!tile_.alpha || (*tile_.alpha)(0, x, y) > 0.5F));
                    encoded_[c][i] = value;
                }
            }
            forEachVector([&](int i) HWY_ATTR { store(decoded(load(encoded_[c] + i)), light_[c] + i); });
            std::copy_n(light_[c], count_, smeared_[c]);
        }
        blur(smeared_, false);
        distrustGlare();
    }

    /// Light from a clipped highlight, of unknown strength, reaches as far as the kernel does. Where it does
    /// the data count for little, or the solver would trade its errors for rings.
    void distrustGlare() {
        for (int c = 0; c < 3; ++c) {
            forEachVector([&](int i) HWY_ATTR {
                store(hn::IfThenElseZero(isClipped(load(observed_[c] + i)), splat(1)), work_[c] + i);
            });
        }
        blur(work_, false);
        for (int c = 0; c < 3; ++c) {
            forEachVector([&](int i) HWY_ATTR {
                store(load(trust_[c] + i) / hn::MulAdd(hn::Max(load(work_[c] + i), hn::Zero(kF)),
                                                       splat(kGlareDistrust), splat(1)),
                      trust_[c] + i);
            });
        }
    }

    /// Colour may change less than lightness, so the prior weighs the two parts of a difference apart.
    HWY_INLINE VF costOf(const Triple& difference) const {
        const VF sum = difference.sum();
        return hn::MulAdd(sum * sum, splat((model_.lambda - model_.colourLambda) / 3),
                          difference.squares() * splat(model_.colourLambda));
    }

    void weighNeighbours() {
        const VF perThreshold = splat(1 / (3 * square(model_.threshold)));
        for (int k = 0; k < 4; ++k) {
            forEachVector([&](int i) HWY_ATTR {
                const VF distance =
                    (Triple::at(encoded_, i) - Triple::at(encoded_, i + offsets_[k])).squares() *
                    perThreshold;
                store(roughPower(distance + splat(1), model_.p / 2 - 1) * splat(k < 2 ? 1 : kDiagonalWeight1),
                      weights_[k] + i);
            });
            std::fill_n(weights_[k] + count_ - offsets_[k], offsets_[k], 0.F);
        }
    }

    /// Returns the new gradient's product with the last preconditioned one.
    double findGradient() {
        for (int c = 0; c < 3; ++c) {
            forEachVector([&](int i) HWY_ATTR {
                const VF smeared = load(smeared_[c] + i);
                const VF predicted = encodedFrom(smeared);
                const VF observed = load(observed_[c] + i);
                const VF misfit = predicted - observed;
                // A clipped highlight says only that there was at least so much light.
                const auto clipped = hn::And(isClipped(observed), misfit > hn::Zero(kF));
                const VF gain =
                    hn::IfThenZeroElse(clipped, load(trust_[c] + i) / slopeAt(smeared, predicted));
                store(gain, gain_[c] + i);
                store(gain * load(trust_[c] + i) * misfit, gradient_[c] + i);
            });
        }
        blur(gradient_, true);
        return sumOverVectors([&](int i) HWY_ATTR {
            const Triple here = Triple::at(encoded_, i);
            Triple pull{{hn::Zero(kF), hn::Zero(kF), hn::Zero(kF)}};
            for (int k = 0; k < 4; ++k) {
                const Triple ahead = here - Triple::at(encoded_, i + offsets_[k]),
                             behind = here - Triple::at(encoded_, i - offsets_[k]);
                const VF aheadWeight = load(weights_[k] + i),
                         behindWeight = load(weights_[k] + i - offsets_[k]);
                for (int c = 0; c < 3; ++c)
                    pull.v[c] =
                        hn::MulAdd(aheadWeight, ahead.v[c], hn::MulAdd(behindWeight, behind.v[c], pull.v[c]));
            }
            const VF shared = pull.sum() * splat((model_.lambda - model_.colourLambda) / 3);
            Triple total;
            VF overlap = hn::Zero(kF);
            for (int c = 0; c < 3; ++c) {
                total.v[c] = hn::MulAdd(load(gradient_[c] + i), slopeAt(load(light_[c] + i), here.v[c]),
                                        hn::MulAdd(pull.v[c], splat(model_.colourLambda), shared));
                store(total.v[c], gradient_[c] + i);
                overlap = hn::MulAdd(total.v[c], load(steepest_[c] + i), overlap);
            }
            const VF mean = total.sum() * splat(1.F / 3);
            store(total.v[0] - mean, work_[0] + i);
            store(total.v[1] - mean, work_[1] + i);
            store(mean, work_[2] + i);
            store(hn::Zero(kF), work_[3] + i);
            return overlap;
        });
    }

    /// Takes the gradient's colour and lightness from `work_`. Returns the result's product with the
    /// gradient.
    double precondition() {
        convolver_.convolve(work_[0], work_[1], model_.colourSteps);
        convolver_.convolve(work_[2], work_[3], model_.lightnessSteps);
        return sumOverVectors([&](int i) HWY_ATTR {
            const auto [red, green, mean] = Triple::at(work_, i).v;
            const Triple step{{mean + red, mean + green, mean - red - green}};
            VF energy = hn::Zero(kF);
            for (int c = 0; c < 3; ++c) {
                store(step.v[c], steepest_[c] + i);
                energy = hn::MulAdd(step.v[c], load(gradient_[c] + i), energy);
            }
            return energy;
        });
    }

    /// To the lowest point of the local quadratic model. False if there is none.
    bool followDirection(float kept) {
        double slope = 0;
        for (int c = 0; c < 3; ++c) {
            slope += sumOverVectors([&](int i) HWY_ATTR {
                const VF direction = hn::MulAdd(load(direction_[c] + i), splat(kept), load(steepest_[c] + i));
                store(direction, direction_[c] + i);
                store(direction * slopeAt(load(light_[c] + i), load(encoded_[c] + i)), work_[c] + i);
                return direction * load(gradient_[c] + i);
            });
        }
        blur(work_, false);
        const double curvature = sumOverVectors([&](int i) HWY_ATTR {
            Triple change = Triple::at(work_, i);
            for (int c = 0; c < 3; ++c) change.v[c] = change.v[c] * load(gain_[c] + i);
            VF sum = change.squares();
            const Triple here = Triple::at(direction_, i);
            for (int k = 0; k < 4; ++k)
                sum = hn::MulAdd(load(weights_[k] + i),
                                 costOf(here - Triple::at(direction_, i + offsets_[k])), sum);
            return sum;
        });
        if (!(curvature > 1e-12)) return false;
        const VF stride = splat(float(-slope / curvature));
        for (int c = 0; c < 3; ++c) {
            forEachVector([&](int i) HWY_ATTR {
                const VF light =
                    hn::MulAdd(stride * load(direction_[c] + i),
                               slopeAt(load(light_[c] + i), load(encoded_[c] + i)), load(light_[c] + i));
                store(light, light_[c] + i);
                store(encodedFrom(light), encoded_[c] + i);
                store(hn::MulAdd(stride, load(work_[c] + i), load(smeared_[c] + i)), smeared_[c] + i);
            });
        }
        return true;
    }

    const Deconvolution1Tile& tile_;
    const Deconvolution1::Model& model_;
    int side_, count_;
    std::array<int, 4> offsets_;
    Convolver1 convolver_;
    Planes observed_, trust_;
    Planes light_, smeared_, encoded_;  ///< The estimate in linear light, its blur, and its encoded form.
    Planes gain_, weights_;  ///< From a change in `smeared_` to one in misfit; towards each later neighbour.
    Planes gradient_, steepest_, direction_, work_;
};

}  // namespace

void solve1Tile(const Deconvolution1Tile& tile) {
    TileSolver(tile).run();
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(solve1Tile);

void deconvolve1Tile(const Deconvolution1Tile& tile) {
    HWY_DYNAMIC_DISPATCH(solve1Tile)(tile);
}

}  // namespace edgewise
#endif
