// Alternates a picture x that has only the strong edges, as sharp steps, with the kernel that takes those to
// the photo y (Cho and Lee 2009; Xu, Zheng and Jia 2013):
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

constexpr int kRounds = 8, kKernelSteps = 30;
constexpr float kFirstPull = 0.08F, kLastPull = 100, kPullGrowth = 3;  // Beta; the first is times lambda.
constexpr float kFaintestEdge = 0.15F;  // In standard deviations of the picture.
constexpr double kGamma = 0.02;         // Times the edges' energy.

int sideFor(int length) {
    return int(std::bit_ceil(unsigned(std::max(length, 32))));
}

/// What lies within `radius` of the first element of a square that wraps around.
cv::Mat1f unwrapped(const cv::Mat1f& square, int radius) {
    cv::Mat1f kernel(2 * radius + 1, 2 * radius + 1);
    for (int y = 0; y < kernel.rows; ++y) {
        for (int x = 0; x < kernel.cols; ++x)
            kernel(y, x) = square((y - radius) & (square.rows - 1), (x - radius) & (square.rows - 1));
    }
    return kernel;
}

/// The kernel's problem is to minimise k (correlation * k + gamma k) / 2 - k match.
struct KernelProblem {
    cv::Mat1f correlation, match;
    double gamma;
};

/// Towards the next pixel along `step`, within the square.
cv::Mat1f differences(const cv::Mat1f& plane, cv::Point step) {
    const cv::Rect here(0, 0, plane.cols - 1, plane.rows - 1);
    cv::Mat1f result(plane.size(), 0.F);
    cv::subtract(plane(here + step), plane(here), result(here));
    return result;
}

/// The photo's patch in a square that wraps around, and its sharp edges.
class EdgePredictor {
public:
    EdgePredictor(const cv::Mat1f& light, const cv::Mat1f& seen, int side)
        : convolver_(side), seen_(side, side, 0.F) {
        const cv::Point corner((side - light.cols) / 2, (side - light.rows) / 2);
        cv::Scalar mean, deviation;
        cv::meanStdDev(light, mean, deviation);
        cv::copyMakeBorder((light - mean) / (deviation[0] + 1e-6), observed_, corner.y,
                           side - light.rows - corner.y, corner.x, side - light.cols - corner.x,
                           cv::BORDER_REPLICATE);
        seen.copyTo(seen_(cv::Rect(corner, light.size())));
        // Beyond the patch, it fades to its mean.
        const auto fade = [&](int place, int margin) {
            return smoothStep(0, float(margin), float(std::min(place + 1, side - place)));
        };
        for (int y = 0; y < side; ++y) {
            for (int x = 0; x < side; ++x) observed_(y, x) *= fade(x, corner.x) * fade(y, corner.y);
        }
        roughness_ = convolver_.spectrumOfKernel(cv::Mat1f(cv::Matx33f(0, -1, 0, -1, 4, -1, 0, -1, 0)));
    }

    /// By half-quadratic splitting: differences too small for an edge are pulled to zero, ever harder.
    void predict(const cv::Mat1f& kernel, float lambda) {
        const Image blur = convolver_.spectrumOfKernel(kernel);
        cv::Mat1f target = observed_.clone(), pull(target.size());
        convolver_.convolve(target[0], blur, true);
        observed_.copyTo(sharp_);
        Image inverse = filledImage(blur.bounds(), blur.frame(), 2, 0);
        for (float beta = kFirstPull * lambda; beta < kLastPull; beta *= kPullGrowth) {
            pullAlongEdges(target, beta, lambda / beta, pull);
            for (int y = 0; y < inverse.height(); ++y) {
                const float *re = blur.at(0, 0, y), *im = blur.at(1, 0, y), *rough = roughness_.at(0, 0, y);
                for (float& gain : inverse.row(0, y))
                    gain = 1 / (square(*re++) + square(*im++) + beta * *rough++ + 1e-9F);
            }
            convolver_.convolve(pull[0], inverse);
            std::swap(pull, sharp_);
        }
        // What was not seen is taken to be as predicted.
        sharp_.copyTo(pull);
        convolver_.convolve(pull[0], blur);
        pull.copyTo(observed_, seen_ == 0);
    }

    KernelProblem problem(int radius) {
        cv::Mat1f inner;
        cv::erode(seen_, inner, cv::Mat::ones(3, 3, CV_8U));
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
    /// `target`, plus beta times the transposed gradient of the differences whose square exceeds `least`.
    void pullAlongEdges(const cv::Mat1f& target, float beta, float least, cv::Mat1f& pull) const {
        const int side = target.rows;
        std::vector<float> across(side + 1), down(side), above(side);
        for (int y = -1; y < side; ++y) {
            const float *here = sharp_[y & (side - 1)], *below = sharp_[(y + 1) & (side - 1)];
            const auto keep = [&](int x, int next) {
                const float dx = here[next] - here[x], dy = below[x] - here[x],
                            weight = dx * dx + dy * dy > least ? beta : 0;
                across[x + 1] = weight * dx;
                down[x] = weight * dy;
            };
            for (int x = 0; x < side - 1; ++x) keep(x, x + 1);
            keep(side - 1, 0);
            across[0] = across[side];
            if (y >= 0) {
                const float* from = target[y];
                float* out = pull[y];
                for (int x = 0; x < side; ++x)
                    out[x] = from[x] + across[x] - across[x + 1] + above[x] - down[x];
            }
            std::swap(above, down);
        }
    }

    Convolver convolver_;
    cv::Mat1f observed_, seen_, sharp_;
    Image roughness_;
};

/// By accelerated projected gradients, which keep it from going negative.
cv::Mat1f solveKernel(const KernelProblem& problem, const cv::Mat1f& start) {
    const int side = sideFor(2 * start.rows - 1);
    Convolver convolver(side);
    const Image spectrum = convolver.spectrumOfKernel(problem.correlation);
    const double stiffest = cv::norm(asMat(spectrum), cv::NORM_INF) + problem.gamma + 1e-9;
    const cv::Rect place({}, start.size());
    cv::Mat1f kernel = start.clone(), ahead = start.clone(), pushed(side, side);
    for (int i = 0; i < kKernelSteps; ++i) {
        pushed = 0;
        ahead.copyTo(pushed(place));
        convolver.convolve(pushed[0], spectrum);
        const cv::Mat next =
            cv::max(ahead - (pushed(place) + problem.gamma * ahead - problem.match) / stiffest, 0);
        ahead = next + (next - kernel) * (i / (i + 3.));
        kernel = next;
    }
    const double total = cv::sum(kernel)[0];
    return total > 1e-6 ? cv::Mat1f(kernel / total) : start;
}

}  // namespace

cv::Mat1f fitKernel(const cv::Mat1f& light, const cv::Mat1f& seen, const cv::Mat1f& start, EdgePrices prices,
                    const std::stop_token& stop) {
    EdgePredictor predictor(light, seen, sideFor(std::max(light.rows, light.cols) + start.rows));
    cv::Mat1f kernel = start;
    for (int round = 0; round < kRounds; ++round) {
        throwIfStopped(stop);
        predictor.predict(kernel,
                          prices.first * std::pow(prices.last / prices.first, float(round) / (kRounds - 1)));
        kernel = solveKernel(predictor.problem(start.rows / 2), kernel);
    }
    return kernel;
}

}  // namespace edgewise
