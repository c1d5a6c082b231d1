// Alternately fits a picture x that has only the strong edges, as sharp steps, and the kernel k that blurs it
// into the photo y (Cho and Lee 2009; Xu, Zheng and Jia 2013):
//
//     x = argmin |k * x - y|^2 + lambda |grad x|^0        k = argmin |k * grad x - grad y|^2 + gamma |k|^2
//
// The first is the sparse norm's objective at p = 0. Lambda falls from round to round, and lets finer edges
// in.

#include "core/solve/deblur/kernel_fit.h"

#include <bit>
#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/deblur/fourier.h"

namespace edgewise {
namespace {

// How often the two fits alternate, and the iterations of each fit of the kernel.
constexpr int kRounds = 8, kKernelIterations = 30;
// The penalty beta of half-quadratic splitting: its start as a multiple of lambda, its limit, and its factor
// from one iteration to the next.
constexpr float kFirstBetaPerLambda = 0.08F, kBetaLimit = 100, kBetaGrowth = 3;
// Weaker gradients are left out of the kernel's fit. The unit is the picture's standard deviation.
constexpr float kFaintestEdge = 0.15F;
// The kernel's regularisation gamma, as a share of the sum of the edges' squared gradients.
constexpr double kGamma = 0.02;

/// The smallest side that `Convolver` accepts and that holds `length` pixels.
int sideFor(int length) {
    return int(std::bit_ceil(unsigned(std::max(length, 32))));
}

/// Extracts the kernel of `radius` that is centred on the first element of a periodic square.
cv::Mat1f unwrapped(const cv::Mat1f& square, int radius) {
    cv::Mat1f kernel(2 * radius + 1, 2 * radius + 1);
    for (int y = 0; y < kernel.rows; ++y) {
        for (int x = 0; x < kernel.cols; ++x)
            kernel(y, x) = square((y - radius) & (square.rows - 1), (x - radius) & (square.rows - 1));
    }
    return kernel;
}

/// The least-squares problem for the kernel k: minimise k . (correlation * k + gamma k) / 2 - k . match.
/// `correlation` is the autocorrelation of the sharp gradients, and `match` is their cross-correlation with
/// the photo's.
struct KernelProblem {
    cv::Mat1f correlation, match;
    double gamma;
};

/// Forward differences along `step`. The last row and column are zero.
cv::Mat1f differences(const cv::Mat1f& plane, cv::Point step) {
    const cv::Rect here(0, 0, plane.cols - 1, plane.rows - 1);
    cv::Mat1f result(plane.size(), 0.F);
    cv::subtract(plane(here + step), plane(here), result(here));
    return result;
}

/// Holds the photo's patch, normalised to mean 0 and deviation 1 and padded to a periodic square, and
/// estimates its sharp edges.
class EdgePredictor {
public:
    EdgePredictor(const cv::Mat1f& light, const cv::Mat1f& valid, int side)
        : convolver_(side), valid_(side, side, 0.F) {
        const cv::Point corner((side - light.cols) / 2, (side - light.rows) / 2);
        cv::Scalar mean, deviation;
        cv::meanStdDev(light, mean, deviation);
        cv::copyMakeBorder((light - mean) / (deviation[0] + 1e-6), observed_, corner.y,
                           side - light.rows - corner.y, corner.x, side - light.cols - corner.x,
                           cv::BORDER_REPLICATE);
        valid.copyTo(valid_(cv::Rect(corner, light.size())));
        // The padding fades to the patch's mean, so that the square wraps around without an edge.
        const auto fade = [&](int place, int margin) {
            return smoothStep(0, float(margin), float(std::min(place + 1, side - place)));
        };
        for (int y = 0; y < side; ++y) {
            for (int x = 0; x < side; ++x) observed_(y, x) *= fade(x, corner.x) * fade(y, corner.y);
        }
        laplacian_ = convolver_.spectrumOfKernel(cv::Mat1f(cv::Matx33f(0, -1, 0, -1, 4, -1, 0, -1, 0)));
    }

    /// Solves for the sharp picture x by half-quadratic splitting: gradients too small for an edge are
    /// penalised towards zero, with a weight beta that grows.
    void predict(const cv::Mat1f& kernel, float lambda) {
        const Image blur = convolver_.spectrumOfKernel(kernel);
        cv::Mat1f backProjected = observed_.clone(), rhs(backProjected.size());
        convolver_.convolve(backProjected[0], blur, true);
        observed_.copyTo(sharp_);
        Image inverse = filledImage(blur.bounds(), blur.frame(), 2, 0);
        for (float beta = kFirstBetaPerLambda * lambda; beta < kBetaLimit; beta *= kBetaGrowth) {
            buildRightHandSide(backProjected, beta, lambda / beta, rhs);
            for (int y = 0; y < inverse.height(); ++y) {
                const float *re = blur.at(0, 0, y), *im = blur.at(1, 0, y),
                            *laplacian = laplacian_.at(0, 0, y);
                for (float& gain : inverse.row(0, y))
                    gain = 1 / (square(*re++) + square(*im++) + beta * *laplacian++ + 1e-9F);
            }
            convolver_.convolve(rhs[0], inverse);
            std::swap(rhs, sharp_);
        }
        // Pixels that were not observed take the values that the estimate predicts for them.
        sharp_.copyTo(rhs);
        convolver_.convolve(rhs[0], blur);
        rhs.copyTo(observed_, valid_ == 0);
    }

    /// Sets up the fit of a kernel of `radius` to the edges that `predict` last found.
    KernelProblem problem(int radius) {
        cv::Mat1f inner;
        cv::erode(valid_, inner, cv::Mat::ones(3, 3, CV_8U));
        const std::array edges{differences(sharp_, {1, 0}), differences(sharp_, {0, 1})};
        cv::Mat1f strength;
        cv::magnitude(edges[0], edges[1], strength);
        const cv::Mat unused = (strength < kFaintestEdge) | (inner == 0);
        KernelProblem problem{cv::Mat1f(4 * radius + 1, 4 * radius + 1, 0.F),
                              cv::Mat1f(2 * radius + 1, 2 * radius + 1, 0.F)};
        for (int axis = 0; axis < 2; ++axis) {
            cv::Mat1f correlation = edges[axis].clone().setTo(0, unused),
                      match = differences(observed_, {1 - axis, axis});
            const Image spectrum = convolver_.spectrumOf(correlation[0]);
            convolver_.convolve(match[0], spectrum, true);
            convolver_.convolve(correlation[0], spectrum, true);
            problem.correlation += unwrapped(correlation, 2 * radius);
            problem.match += unwrapped(match, radius);
        }
        problem.gamma = kGamma * problem.correlation(2 * radius, 2 * radius);
        return problem;
    }

private:
    /// Sets `rhs` to the right-hand side of the normal equations for x: `backProjected`, plus beta times the
    /// transposed gradient operator applied to those gradients whose squared length exceeds `least`.
    void buildRightHandSide(const cv::Mat1f& backProjected, float beta, float least, cv::Mat1f& rhs) const {
        const int side = backProjected.rows;
        std::vector<float> across(side + 1), down(side), above(side);
        for (int y = -1; y < side; ++y) {
            const float *here = sharp_[y & (side - 1)], *below = sharp_[(y + 1) & (side - 1)];
            const auto thresholdGradient = [&](int x, int next) {
                const float dx = here[next] - here[x], dy = below[x] - here[x],
                            weight = dx * dx + dy * dy > least ? beta : 0;
                across[x + 1] = weight * dx;
                down[x] = weight * dy;
            };
            for (int x = 0; x < side - 1; ++x) thresholdGradient(x, x + 1);
            thresholdGradient(side - 1, 0);
            across[0] = across[side];
            if (y >= 0) {
                const float* from = backProjected[y];
                float* out = rhs[y];
                for (int x = 0; x < side; ++x)
                    out[x] = from[x] + across[x] - across[x + 1] + above[x] - down[x];
            }
            std::swap(above, down);
        }
    }

    Convolver convolver_;
    cv::Mat1f observed_, valid_, sharp_;
    Image laplacian_;  ///< The spectrum of the five-point Laplacian.
};

/// Solves for a non-negative kernel by accelerated projected gradient descent, and normalises it to sum 1.
/// Returns `start` if the solution is all but zero.
cv::Mat1f solveKernel(const KernelProblem& problem, const cv::Mat1f& start) {
    const int side = sideFor(2 * start.rows - 1);
    Convolver convolver(side);
    const Image spectrum = convolver.spectrumOfKernel(problem.correlation);
    const double lipschitz = cv::norm(asMat(spectrum), cv::NORM_INF) + problem.gamma + 1e-9;
    const cv::Rect place({}, start.size());
    cv::Mat1f kernel = start.clone(), extrapolated = start.clone(), product(side, side);
    for (int i = 0; i < kKernelIterations; ++i) {
        product = 0;
        extrapolated.copyTo(product(place));
        convolver.convolve(product[0], spectrum);
        const cv::Mat next = cv::max(
            extrapolated - (product(place) + problem.gamma * extrapolated - problem.match) / lipschitz, 0);
        extrapolated = next + (next - kernel) * (i / (i + 3.));
        kernel = next;
    }
    const double total = cv::sum(kernel)[0];
    return total > 1e-6 ? cv::Mat1f(kernel / total) : start;
}

}  // namespace

cv::Mat1f fitKernel(const cv::Mat1f& light, const cv::Mat1f& valid, const cv::Mat1f& start,
                    LambdaSchedule lambdas, const std::stop_token& stop) {
    EdgePredictor predictor(light, valid, sideFor(std::max(light.rows, light.cols) + start.rows));
    cv::Mat1f kernel = start;
    for (int round = 0; round < kRounds; ++round) {
        throwIfStopped(stop);
        predictor.predict(
            kernel, lambdas.first * std::pow(lambdas.last / lambdas.first, float(round) / (kRounds - 1)));
        kernel = solveKernel(predictor.problem(start.rows / 2), kernel);
    }
    return kernel;
}

}  // namespace edgewise
