// Deconvolves one tile by preconditioned nonlinear conjugate gradients (Polak-Ribiere). Search directions are
// found on encoded values, where the problem is nearly the same everywhere, and followed in linear light,
// where the blur of an update is exact. The prior's gradient is the sparse norm filter before its division:
// sum_j w_ij (x_i - x_j).
//
// Only lightness needs all that. A small encoded colour difference u is, in linear light, u times the slope
// of the sRGB decoding. So once lightness is known, colour is a linear problem with the same weights, and a
// few iterations solve it.

#include "core/solve/deblur/deconvolution_tile.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/solve/deblur/deconvolution_tile.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/solve/deblur/deconvolution_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

constexpr int kLightnessIterations = 13, kColourIterations = 5, kIterationsPerReweighting = 2;
/// Linear light that is added while solving. The sRGB curve is so steep at black that an estimate would stick
/// there.
constexpr float kLightOffset = 0.04F;
// The result has at least this share of the blurred pixel's light. Anything darker is ringing from an inexact
// kernel.
constexpr float kLeastLightShare = 0.1F;

/// Solves lightness, which is the mean of the encoded channels, and then two opponent colour axes.
class TileSolver : TileLoops {
public:
    explicit TileSolver(const DeconvolutionTile& tile) : TileLoops(tile) {}

    void run() {
        solveLightness();
        tile_.output.fill(0);
        addToOutput({1, 1, 1});
        // The two axes are orthogonal to grey and to each other. They have the length of (1, 1, 1), so a
        // difference along one costs as much as the same difference in each channel.
        for (const Rgb& axis :
             {Rgb{1.2247449F, 0, -1.2247449F}, Rgb{0.70710678F, -1.4142136F, 0.70710678F}}) {
            if (solveColour(axis)) addToOutput(axis);
        }
    }

private:
    /// Adds `value_` times `axis` to the RGB output.
    void addToOutput(const Rgb& axis) const {
        const Rect part = tile_.output.bounds();
        for (int c = 0; c < 3; ++c) {
            for (int y = part.top; y < part.bottom; ++y) {
                const float* from = value_.data() + indexOf(part.left, y);
                for (float& out : tile_.output.row(c, y)) out += axis[c] * *from++;
            }
        }
    }

    /// Leaves the sharp lightness in `value_`, and the weights, slopes and gains that `solveColour` uses.
    void solveLightness() {
        forEachInputPixel([observed = observed_.data(), clipped = clipped_.data()](int i, const Rgb& colour) {
            const auto isWhite = [&](int c) { return int(std::abs(colour[c] - 1) < kClippedWithin); };
            observed[i] = (colour[0] + colour[1] + colour[2]) * (1.F / 3);
            clipped[i] = float(isWhite(0) + isWhite(1) + isWhite(2) > 1);
        });
        markObserved(confidence_);
        if (sumOverVectors([&](int i) HWY_ATTR { return clipped_[i]; }) > 0) {
            std::copy_n(clipped_.data(), count_, work_.data());
            downweightGlare(confidence_, work_);
        }
        forEachVector([&](int i) HWY_ATTR {
            const VF light = decoded(observed_[i]) + splat(kLightOffset);
            observed_.set(i, encodedFrom(light));
            value_.set(i, observed_[i]);
            light_.set(i, light);
            reblurred_.set(i, light);
            slope_.set(i, slopeAt(light, observed_[i]));
        });
        convolver_.convolve(reblurred_.data(), model_.blur);
        const auto prepare = [&](int iteration) HWY_ATTR {
            if (iteration % kIterationsPerReweighting == 0) {
                raiseDarkPixels();
                weighNeighbours([&, perThreshold = 1 / model_.threshold](int i, int j) HWY_ATTR {
                    const VF distance = (value_[i] - value_[j]) * splat(perThreshold);
                    return hn::MulAdd(distance, distance, splat(1));
                });
            }
            forEachVector([&](int i) HWY_ATTR {
                const VF predicted = encodedFrom(reblurred_[i]), misfit = predicted - observed_[i];
                // A clipped pixel is only a lower bound, so a brighter prediction costs nothing.
                const VF gain = hn::IfThenZeroElse(clipped_[i] * misfit > hn::Zero(kF),
                                                   confidence_[i] / slopeAt(reblurred_[i], predicted));
                gain_.set(i, gain);
                gradient_.set(i, gain * confidence_[i] * misfit);
            });
        };
        conjugateGradients(kLightnessIterations, model_.lambda, model_.lightnessPreconditioner, prepare,
                           [&](int i, VF change) HWY_ATTR {
                               const VF light = hn::MulAdd(change, slope_[i], light_[i]),
                                        encoded = encodedFrom(light);
                               light_.set(i, light);
                               value_.set(i, encoded);
                               slope_.set(i, slopeAt(light, encoded));
                           });
        forEachVector([&](int i) HWY_ATTR {
            const VF observedLight = decoded(observed_[i]) - splat(kLightOffset),
                     light =
                         hn::Max(light_[i] - splat(kLightOffset), observedLight * splat(kLeastLightShare));
            value_.set(i, encodedFrom(light));
            slope_.set(i, slopeAt(light, value_[i]));
            // From here on, `light_` holds the slope that converts an observed colour difference to light.
            light_.set(i, slopeAt(observedLight, encodedFrom(observedLight)));
        });
    }

    /// Leaves the sharp colour along `axis` in `value_`. Returns false if the tile has no colour along it.
    bool solveColour(const Rgb& axis) {
        forEachInputPixel([axis, value = value_.data()](int i, const Rgb& colour) {
            value[i] = (axis[0] * (colour[0] - colour[1]) + axis[2] * (colour[2] - colour[1])) * (1.F / 3);
        });
        const double amount = sumOverVectors([&](int i) HWY_ATTR {
            observed_.set(i, value_[i] * light_[i]);
            reblurred_.set(i, value_[i] * slope_[i]);
            return hn::Abs(value_[i]);
        });
        if (amount == 0) return false;
        convolver_.convolve(reblurred_.data(), model_.blur);
        const auto prepare = [&](int) HWY_ATTR {
            forEachVector([&](int i) HWY_ATTR {
                gradient_.set(i, gain_[i] * gain_[i] * (reblurred_[i] - observed_[i]));
            });
        };
        conjugateGradients(kColourIterations, model_.colourLambda, model_.colourPreconditioner, prepare,
                           [&](int i, VF change) HWY_ATTR { value_.set(i, value_[i] + change); });
        return true;
    }

    /// Raises each pixel's light to at least the lesser of `kLightOffset` and its blurred light. An update
    /// may overshoot into negative light, from where no later one would return.
    void raiseDarkPixels() {
        const double lifted = sumOverVectors([&](int i) HWY_ATTR {
            const VF lift = hn::ZeroIfNegative(hn::Min(reblurred_[i], splat(kLightOffset)) - light_[i]);
            if (const auto stays = lift == hn::Zero(kF); !hn::AllTrue(kF, stays)) {
                const VF light = light_[i] + lift, encoded = encodedFrom(light);
                light_.set(i, light);
                value_.set(i, hn::IfThenElse(stays, value_[i], encoded));
                slope_.set(i, hn::IfThenElse(stays, slope_[i], slopeAt(light, encoded)));
            }
            return lift;
        });
        if (lifted == 0) return;
        std::copy_n(light_.data(), count_, reblurred_.data());
        convolver_.convolve(reblurred_.data(), model_.blur);
    }

    /// Runs the iterations. `prepare(iteration)` must leave the weighted misfit in `gradient_`, and `move(i,
    /// change)` must apply a change of encoded values to the vector of pixels at index i.
    template <class Prepare, class Move>
    void conjugateGradients(int iterations, float lambda, const Image& preconditioner, const Prepare& prepare,
                            const Move& move) {
        // rho is the dot product of the gradient with the preconditioned gradient.
        double rho = INFINITY;
        for (int iteration = 0; iteration < iterations; ++iteration) {
            throwIfStopped(tile_.stop);
            prepare(iteration);
            const double crossTerm = findGradient(lambda);
            convolver_.convolve(preconditioned_.data(), preconditioner);
            const double lastRho = std::exchange(
                rho, sumOverVectors([&](int i) HWY_ATTR { return preconditioned_[i] * gradient_[i]; }));
            if (!(rho > 1e-12)) return;
            const VF stepLength = splat(lineSearch(float(std::max((rho - crossTerm) / lastRho, 0.)), lambda));
            forEachVector([&](int i) HWY_ATTR {
                move(i, stepLength * direction_[i]);
                reblurred_.set(i, hn::MulAdd(stepLength, work_[i], reblurred_[i]));
            });
        }
    }

    /// Turns the weighted misfit in `gradient_` into the objective's gradient, and copies that to
    /// `preconditioned_`. Returns its dot product with the previous preconditioned gradient.
    double findGradient(float lambda) {
        convolver_.convolve(gradient_.data(), model_.blur, true);
        return sumOverVectors([&](int i) HWY_ATTR {
            const VF last = preconditioned_[i];
            const VF total = hn::MulAdd(gradient_[i], slope_[i], priorGradient(value_, i) * splat(lambda));
            gradient_.set(i, total);
            preconditioned_.set(i, total);
            return total * last;
        });
    }

    /// Sets the search direction to the preconditioned gradient plus `beta` times the last direction, and
    /// leaves its blurred light in `work_`. Returns the step length that minimises the local quadratic model.
    float lineSearch(float beta, float lambda) {
        const double slope = sumOverVectors([&](int i) HWY_ATTR {
            const VF direction = hn::MulAdd(direction_[i], splat(beta), preconditioned_[i]);
            direction_.set(i, direction);
            work_.set(i, direction * slope_[i]);
            return direction * gradient_[i];
        });
        convolver_.convolve(work_.data(), model_.blur);
        const double curvature = sumOverVectors([&](int i) HWY_ATTR {
            const VF change = work_[i] * gain_[i];
            VF priorCurvature = hn::Zero(kF);
            for (std::size_t k = 0; k < offsets_.size(); ++k) {
                const VF step = direction_[i] - direction_[i + offsets_[k]];
                priorCurvature = hn::MulAdd(weights_[k][i] * step, step, priorCurvature);
            }
            return hn::MulAdd(change, change, priorCurvature * splat(lambda));
        });
        return curvature > 1e-12 ? float(-slope / curvature) : 0;
    }

    /// The data: the blurred photo (encoded for lightness, linear for colour), 1 where at least two channels
    /// are clipped, and the weight of each pixel's misfit.
    Plane observed_{side_}, clipped_{side_}, confidence_{side_};
    /// The estimate: encoded, in linear light, and that light convolved with the kernel.
    Plane value_{side_}, light_{side_}, reblurred_{side_};
    Plane slope_{side_};  ///< The derivative of linear light by `value_`.
    Plane gain_{side_};   ///< The derivative of the weighted misfit by `reblurred_`.
    Plane gradient_{side_}, preconditioned_{side_}, direction_{side_}, work_{side_};
};

}  // namespace

void solveTile(const DeconvolutionTile& tile) {
    TileSolver(tile).run();
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(solveTile);

void deconvolveTile(const DeconvolutionTile& tile) {
    HWY_DYNAMIC_DISPATCH(solveTile)(tile);
}

}  // namespace edgewise
#endif
