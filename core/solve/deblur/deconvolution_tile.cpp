// Preconditioned nonlinear conjugate gradients. Directions are found on encoded values, where the problem is
// nearly the same everywhere, and followed in linear light, where the blur of a step is exact. The prior's
// gradient is the sparse norm filter before its division: sum_j w_ij (x_i - x_j).
//
// Only lightness needs all that. A small difference of colour u carries the light u times the curve's slope,
// so once lightness is known, colour is a linear problem with the same weights, and a few steps solve it.

#include "core/solve/deblur/deconvolution_tile.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/solve/deblur/deconvolution_tile.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/solve/deblur/deconvolution_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

constexpr int kLightnessSteps = 13, kColourSteps = 5, kStepsPerWeighing = 2;
/// Light that is added while solving. The curve is so steep at black that an estimate would stick there.
constexpr float kVeil = 0.04F;
constexpr float kDarkest = 0.1F;  // Of the blurred light. What comes out darker is a wrong kernel's echo.

class TileSolver : TileLoops {
public:
    explicit TileSolver(const DeconvolutionTile& tile) : TileLoops(tile) {}

    void run() {
        solveLightness();
        tile_.output.fill(0);
        write({1, 1, 1});
        // Both stand at right angles to grey and to each other, and differences along them cost as much as
        // the same ones in each channel.
        for (const Rgb& axis :
             {Rgb{1.2247449F, 0, -1.2247449F}, Rgb{0.70710678F, -1.4142136F, 0.70710678F}}) {
            if (solveColour(axis)) write(axis);
        }
    }

private:
    void write(const Rgb& axis) const {
        const Rect part = tile_.output.bounds();
        for (int c = 0; c < 3; ++c) {
            for (int y = part.top; y < part.bottom; ++y) {
                const float* from = value_.data() + indexOf(part.left, y);
                for (float& out : tile_.output.row(c, y)) out += axis[c] * *from++;
            }
        }
    }

    void solveLightness() {
        read([observed = observed_.data(), clipped = clipped_.data()](int i, const Rgb& colour) {
            const auto isWhite = [&](int c) { return int(std::abs(colour[c] - 1) < kClippedWithin); };
            observed[i] = (colour[0] + colour[1] + colour[2]) * (1.F / 3);
            clipped[i] = float(isWhite(0) + isWhite(1) + isWhite(2) > 1);
        });
        markObserved(trust_);
        if (sumOverVectors([&](int i) HWY_ATTR { return clipped_[i]; }) > 0) {
            std::copy_n(clipped_.data(), count_, work_.data());
            distrustGlare(trust_, work_);
        }
        forEachVector([&](int i) HWY_ATTR {
            const VF light = decoded(observed_[i]) + splat(kVeil);
            observed_.set(i, encodedFrom(light));
            value_.set(i, observed_[i]);
            light_.set(i, light);
            smeared_.set(i, light);
            slope_.set(i, slopeAt(light, observed_[i]));
        });
        convolver_.convolve(smeared_.data(), model_.blur);
        const auto prepare = [&](int iteration) HWY_ATTR {
            if (iteration % kStepsPerWeighing == 0) {
                liftTheDarkest();
                weighNeighbours([&, perThreshold = 1 / model_.threshold](int i, int j) HWY_ATTR {
                    const VF distance = (value_[i] - value_[j]) * splat(perThreshold);
                    return hn::MulAdd(distance, distance, splat(1));
                });
            }
            forEachVector([&](int i) HWY_ATTR {
                const VF predicted = encodedFrom(smeared_[i]), misfit = predicted - observed_[i];
                // A clipped highlight says only that there was at least so much light.
                const VF gain = hn::IfThenZeroElse(clipped_[i] * misfit > hn::Zero(kF),
                                                   trust_[i] / slopeAt(smeared_[i], predicted));
                gain_.set(i, gain);
                gradient_.set(i, gain * trust_[i] * misfit);
            });
        };
        descend(kLightnessSteps, model_.lambda, model_.lightnessSteps, prepare,
                [&](int i, VF change) HWY_ATTR {
                    const VF light = hn::MulAdd(change, slope_[i], light_[i]), encoded = encodedFrom(light);
                    light_.set(i, light);
                    value_.set(i, encoded);
                    slope_.set(i, slopeAt(light, encoded));
                });
        forEachVector([&](int i) HWY_ATTR {
            const VF seen = decoded(observed_[i]) - splat(kVeil),
                     light = hn::Max(light_[i] - splat(kVeil), seen * splat(kDarkest));
            value_.set(i, encodedFrom(light));
            slope_.set(i, slopeAt(light, value_[i]));
            // From here on, this takes an observed difference of colour to its light.
            light_.set(i, slopeAt(seen, encodedFrom(seen)));
        });
    }

    /// False if the tile has none along this axis.
    bool solveColour(const Rgb& axis) {
        read([axis, value = value_.data()](int i, const Rgb& colour) {
            value[i] = (axis[0] * (colour[0] - colour[1]) + axis[2] * (colour[2] - colour[1])) * (1.F / 3);
        });
        const double amount = sumOverVectors([&](int i) HWY_ATTR {
            observed_.set(i, value_[i] * light_[i]);
            smeared_.set(i, value_[i] * slope_[i]);
            return hn::Abs(value_[i]);
        });
        if (amount == 0) return false;
        convolver_.convolve(smeared_.data(), model_.blur);
        const auto prepare = [&](int) HWY_ATTR {
            forEachVector([&](int i) HWY_ATTR {
                gradient_.set(i, gain_[i] * gain_[i] * (smeared_[i] - observed_[i]));
            });
        };
        descend(kColourSteps, model_.colourLambda, model_.colourSteps, prepare,
                [&](int i, VF change) HWY_ATTR { value_.set(i, value_[i] + change); });
        return true;
    }

    /// A step may overshoot into negative light, from where no later one would return.
    void liftTheDarkest() {
        const double lifted = sumOverVectors([&](int i) HWY_ATTR {
            const VF lift = hn::ZeroIfNegative(hn::Min(smeared_[i], splat(kVeil)) - light_[i]);
            if (const auto stays = lift == hn::Zero(kF); !hn::AllTrue(kF, stays)) {
                const VF light = light_[i] + lift, encoded = encodedFrom(light);
                light_.set(i, light);
                value_.set(i, hn::IfThenElse(stays, value_[i], encoded));
                slope_.set(i, hn::IfThenElse(stays, slope_[i], slopeAt(light, encoded)));
            }
            return lift;
        });
        if (lifted == 0) return;
        std::copy_n(light_.data(), count_, smeared_.data());
        convolver_.convolve(smeared_.data(), model_.blur);
    }

    /// `prepare` leaves the weighed misfit in `gradient_`, and `move` takes a change of some values.
    template <class Prepare, class Move>
    void descend(int iterations, float lambda, const Image& preconditioner, const Prepare& prepare,
                 const Move& move) {
        double energy = INFINITY;
        for (int iteration = 0; iteration < iterations; ++iteration) {
            throwIfStopped(tile_.stop);
            prepare(iteration);
            const double overlap = findGradient(lambda);
            convolver_.convolve(steepest_.data(), preconditioner);
            const double before = std::exchange(
                energy, sumOverVectors([&](int i) HWY_ATTR { return steepest_[i] * gradient_[i]; }));
            if (!(energy > 1e-12)) return;
            const VF stride = splat(findStride(float(std::max((energy - overlap) / before, 0.)), lambda));
            forEachVector([&](int i) HWY_ATTR {
                move(i, stride * direction_[i]);
                smeared_.set(i, hn::MulAdd(stride, work_[i], smeared_[i]));
            });
        }
    }

    /// Into `gradient_` and `steepest_`. Returns its product with the last preconditioned one.
    double findGradient(float lambda) {
        convolver_.convolve(gradient_.data(), model_.blur, true);
        return sumOverVectors([&](int i) HWY_ATTR {
            const VF last = steepest_[i];
            const VF total = hn::MulAdd(gradient_[i], slope_[i], priorGradient(value_, i) * splat(lambda));
            gradient_.set(i, total);
            steepest_.set(i, total);
            return total * last;
        });
    }

    /// Turns the direction, of which a share is `kept`, and leaves its blurred light in `work_`. Returns how
    /// far along it the local quadratic model is lowest.
    float findStride(float kept, float lambda) {
        const double slope = sumOverVectors([&](int i) HWY_ATTR {
            const VF direction = hn::MulAdd(direction_[i], splat(kept), steepest_[i]);
            direction_.set(i, direction);
            work_.set(i, direction * slope_[i]);
            return direction * gradient_[i];
        });
        convolver_.convolve(work_.data(), model_.blur);
        const double curvature = sumOverVectors([&](int i) HWY_ATTR {
            const VF change = work_[i] * gain_[i];
            VF roughness = hn::Zero(kF);
            for (int k = 0; k < 4; ++k) {
                const VF step = direction_[i] - direction_[i + offsets_[k]];
                roughness = hn::MulAdd(weights_[k][i] * step, step, roughness);
            }
            return hn::MulAdd(change, change, roughness * splat(lambda));
        });
        return curvature > 1e-12 ? float(-slope / curvature) : 0;
    }

    Plane observed_{side_}, clipped_{side_}, trust_{side_};
    Plane value_{side_}, light_{side_},
        smeared_{side_};  ///< The estimate: encoded, as light, and that blurred.
    Plane slope_{side_};  ///< From a change in `value_` to one in light,
    Plane gain_{side_};   ///< and from one in `smeared_` to one in misfit.
    Plane gradient_{side_}, steepest_{side_}, direction_{side_}, work_{side_};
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
