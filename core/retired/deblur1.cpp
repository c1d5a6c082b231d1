// Deblur, version 1. It solves all three channels in full, where version 2 solves lightness first, and it
// cannot find a blur by itself. The method is otherwise that of core/solve/deblur/deconvolution_tile.cpp.

#include <bit>

#include "core/edit/released.h"
#include "core/io/text_matrix.h"
#include "core/steps/deblur.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/retired/deblur1.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/solve/deblur/deconvolution_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

constexpr int kIterations = 16;

/// Red, green and blue.
struct Planes : std::array<Plane, 3> {
    explicit Planes(int side) : array{Plane(side), Plane(side), Plane(side)} {}
};

HWY_INLINE auto isClipped(VF encoded) {
    return hn::Abs(encoded - splat(1)) < splat(kClippedWithin);
}

class RgbTileSolver : TileLoops {
public:
    explicit RgbTileSolver(const DeconvolutionTile& tile) : TileLoops(tile) {}

    void run() {
        start();
        double rho = INFINITY;
        for (int iteration = 0; iteration < kIterations; ++iteration) {
            throwIfStopped(tile_.stop);
            // One weight serves all three channels.
            weighNeighbours([&, scale = 1 / (3 * square(model_.threshold))](int i, int j) HWY_ATTR {
                return hn::MulAdd(differenceOf(encoded_, i, j).squares, splat(scale), splat(1));
            });
            const double crossTerm = findGradient();
            const double lastRho = std::exchange(rho, precondition());
            if (!(rho > 1e-12) || !followDirection(float(std::max((rho - crossTerm) / lastRho, 0.)))) break;
        }
        const Rect part = tile_.output.bounds();
        for (int c = 0; c < 3; ++c) {
            for (int y = part.top; y < part.bottom; ++y)
                std::copy_n(encoded_[c].data() + indexOf(part.left, y), part.width(),
                            tile_.output.row(c, y).data());
        }
    }

private:
    /// The sums over the three channels of the differences between two pixels, and of their squares.
    struct Sums {
        VF plain, squares;
    };
    static HWY_INLINE Sums differenceOf(const Planes& of, int i, int j) {
        const VF r = of[0][i] - of[0][j], g = of[1][i] - of[1][j], b = of[2][i] - of[2][j];
        return {r + g + b, hn::MulAdd(r, r, hn::MulAdd(g, g, b * b))};
    }
    /// The prior weighs a difference of colour by `colourLambda`, and its grey part by this much more.
    HWY_INLINE VF greyLambda() const { return splat((model_.lambda - model_.colourLambda) / 3); }

    void start() {
        for (int c = 0; c < 3; ++c) {
            forEachInputPixel([&](int i, const Rgb& colour) { observed_[c].data()[i] = colour[c]; });
            forEachVector([&](int i) HWY_ATTR {
                encoded_[c].set(i, observed_[c][i]);
                light_[c].set(i, decoded(observed_[c][i]));
                reblurred_[c].set(i, light_[c][i]);
                work_[c].set(i, hn::IfThenElseZero(isClipped(observed_[c][i]), splat(1)));
            });
            convolver_.convolve(reblurred_[c].data(), model_.blur);
            markObserved(confidence_[c]);
            downweightGlare(confidence_[c], work_[c]);
        }
    }

    /// Computes `gradient_`, and leaves its two colour differences and its mean in `work_`. Returns its dot
    /// product with the previous preconditioned gradient.
    double findGradient() {
        for (int c = 0; c < 3; ++c) {
            forEachVector([&](int i) HWY_ATTR {
                const VF predicted = encodedFrom(reblurred_[c][i]), misfit = predicted - observed_[c][i];
                // A clipped pixel is only a lower bound, so a brighter prediction costs nothing.
                const auto isFree = hn::And(isClipped(observed_[c][i]), misfit > hn::Zero(kF));
                gain_[c].set(
                    i, hn::IfThenZeroElse(isFree, confidence_[c][i] / slopeAt(reblurred_[c][i], predicted)));
                gradient_[c].set(i, gain_[c][i] * confidence_[c][i] * misfit);
            });
            convolver_.convolve(gradient_[c].data(), model_.blur, true);
        }
        return sumOverVectors([&](int i) HWY_ATTR {
            VF prior[3], total[3], crossTerm = hn::Zero(kF);
            for (int c = 0; c < 3; ++c) prior[c] = priorGradient(encoded_[c], i);
            const VF grey = (prior[0] + prior[1] + prior[2]) * greyLambda();
            for (int c = 0; c < 3; ++c) {
                total[c] = hn::MulAdd(gradient_[c][i], slopeAt(light_[c][i], encoded_[c][i]),
                                      hn::MulAdd(prior[c], splat(model_.colourLambda), grey));
                gradient_[c].set(i, total[c]);
                crossTerm = hn::MulAdd(total[c], preconditioned_[c][i], crossTerm);
            }
            const VF mean = (total[0] + total[1] + total[2]) * splat(1.F / 3);
            for (int c = 0; c < 3; ++c) work_[c].set(i, c < 2 ? total[c] - mean : mean);
            return crossTerm;
        });
    }

    /// Preconditions `work_` into `preconditioned_`. Returns the result's dot product with the gradient.
    double precondition() {
        for (int c = 0; c < 3; ++c)
            convolver_.convolve(work_[c].data(),
                                c < 2 ? model_.colourPreconditioner : model_.lightnessPreconditioner);
        return sumOverVectors([&](int i) HWY_ATTR {
            const VF red = work_[0][i], green = work_[1][i], mean = work_[2][i];
            VF rho = hn::Zero(kF);
            for (int c = 0; c < 3; ++c) {
                preconditioned_[c].set(i, c < 2 ? mean + work_[c][i] : mean - red - green);
                rho = hn::MulAdd(preconditioned_[c][i], gradient_[c][i], rho);
            }
            return rho;
        });
    }

    /// Adds the share `beta` of the last direction to the new one, and moves to the lowest point of the local
    /// quadratic model along it. False if there is none.
    bool followDirection(float beta) {
        double slope = 0;
        for (int c = 0; c < 3; ++c) {
            slope += sumOverVectors([&](int i) HWY_ATTR {
                direction_[c].set(i, hn::MulAdd(direction_[c][i], splat(beta), preconditioned_[c][i]));
                work_[c].set(i, direction_[c][i] * slopeAt(light_[c][i], encoded_[c][i]));
                return direction_[c][i] * gradient_[c][i];
            });
            convolver_.convolve(work_[c].data(), model_.blur);
        }
        const double curvature = sumOverVectors([&](int i) HWY_ATTR {
            VF sum = hn::Zero(kF);
            for (int c = 0; c < 3; ++c)
                sum = hn::MulAdd(work_[c][i] * gain_[c][i], work_[c][i] * gain_[c][i], sum);
            for (int k = 0; k < 4; ++k) {
                const auto [plain, squares] = differenceOf(direction_, i, i + offsets_[k]);
                const VF cost = hn::MulAdd(plain * plain, greyLambda(), squares * splat(model_.colourLambda));
                sum = hn::MulAdd(weights_[k][i], cost, sum);
            }
            return sum;
        });
        if (!(curvature > 1e-12)) return false;
        const VF step = splat(float(-slope / curvature));
        for (int c = 0; c < 3; ++c) {
            forEachVector([&](int i) HWY_ATTR {
                light_[c].set(i, hn::MulAdd(step * direction_[c][i], slopeAt(light_[c][i], encoded_[c][i]),
                                            light_[c][i]));
                encoded_[c].set(i, encodedFrom(light_[c][i]));
                reblurred_[c].set(i, hn::MulAdd(step, work_[c][i], reblurred_[c][i]));
            });
        }
        return true;
    }

    Planes observed_{side_}, confidence_{side_};
    Planes encoded_{side_}, light_{side_}, reblurred_{side_};  ///< The estimate: encoded, linear, blurred.
    Planes gain_{side_};  ///< The derivative of the weighted misfit by `reblurred_`.
    Planes gradient_{side_}, preconditioned_{side_}, direction_{side_}, work_{side_};
};

}  // namespace

void solveRgbTile(const DeconvolutionTile& tile) {
    RgbTileSolver(tile).run();
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(solveRgbTile);

StepType deblur1Step() {
    StepType type = releasedStep("deblur", 1);
    Parameter::FileRules& kernelFile = std::ranges::find(type.parameters, "kernel", &Parameter::key)->file;
    kernelFile.decode = decodePictureOrMatrix;
    kernelFile.check = requireKernelFits;
    type.analyse = [](const Step& step, const StepInput& input) {
        const auto solverFor = [](const Image& kernel, Deconvolution::Options options) {
            const int margin = kernel.frame().longSide() + 8;
            return Deconvolution(kernel, options,
                                 {margin, int(std::bit_ceil(unsigned(std::max(256, 6 * margin + 1)))),
                                  [](const DeconvolutionTile& tile) {
                                      HWY_DYNAMIC_DISPATCH(solveRgbTile)
                                      (tile);
                                  }});
        };
        return deblurOperation(share(describedKernel(step, input.size())), step, input,
                               {.kernelError = [](int, int) { return 0.006F; }, .solverFor = solverFor});
    };
    return type;
}

}  // namespace edgewise
#endif
